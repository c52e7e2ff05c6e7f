"""Get one address into one file, with time-outs, retries and a cap on its size."""

import gzip
import random
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from time import monotonic, sleep

import httpx

from flows.settings import DownloadSettings

# Both the time allowed for one connection and the time after which none is tried again.
CONNECT_SECONDS = 5.0
FIRST_PAUSE_SECONDS = 0.5
LONGEST_PAUSE_SECONDS = 120.0
REPORT_EVERY_SECONDS = 5.0
_PASSING_STATUSES = {408, 425, 429, 500, 502, 503, 504}
_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


class DownloadFailed(Exception):
    """No acceptable body came. The text says why."""


class NotFound(DownloadFailed):
    """The server has no such file."""


class Passing(DownloadFailed):
    """A failure that another attempt may not meet. ``wait_seconds`` is what the server asked for."""

    def __init__(self, reason: str, wait_seconds: float = 0) -> None:
        super().__init__(reason)
        self.wait_seconds = wait_seconds


class NotReady(Passing):
    """The server is still preparing the file."""


class ServerUnavailable(Passing):
    """A failure that the server's other files would meet too."""


class NoConnection(ServerUnavailable):
    """The server cannot be reached at all."""


@dataclass(frozen=True)
class Body:
    """What is known of a body that was written to disk.

    Parameters
    ----------
    conditions
        The request headers that ask for it again only if it has changed.
    is_framed
        False when only the closing of the connection marked its end, so that a cut cannot be seen.
    """

    conditions: dict[str, str]
    is_framed: bool


@dataclass(frozen=True)
class Transfer:
    client: httpx.Client
    settings: DownloadSettings
    note: Callable[[str], None]

    def get(self, address: str, path: Path, conditions: Mapping[str, str]) -> Body | None:
        """Write the body to ``path``. Return None if ``conditions`` show that it has not changed."""
        start, waited, attempt = monotonic(), 0.0, 0
        while True:
            attempt += 1
            try:
                return self._attempt(address, path, conditions)
            except Passing as failure:
                # A large export takes longer to prepare than a few attempts do.
                is_awaited = isinstance(failure, NotReady) and waited < self.settings.timeout_seconds
                if attempt >= self.settings.attempts and not is_awaited:
                    raise
                pause = _pause_seconds(attempt, failure)
                if not isinstance(failure, NoConnection):
                    self.note(f"{path.name}: {failure}; trying again in {pause:.1f} s.")
                elif monotonic() + pause - start > CONNECT_SECONDS:
                    raise
                sleep(pause)
                waited += pause

    def _attempt(self, address: str, path: Path, conditions: Mapping[str, str]) -> Body | None:
        seconds = self.settings.timeout_seconds
        timeout = httpx.Timeout(seconds, connect=min(seconds, CONNECT_SECONDS))
        response = None
        try:
            with self.client.stream("GET", address, headers=conditions, timeout=timeout) as response:
                if response.status_code == httpx.codes.NOT_MODIFIED and conditions:
                    return None
                _require_success(response)
                self._save(response, path)
            self._decode(path, response.headers.get("Content-Encoding", "identity").strip().lower())
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
            raise NoConnection(f"no connection to {httpx.URL(address).host} ({error})") from None
        except httpx.TimeoutException:
            kind = ServerUnavailable if response is None else Passing
            raise kind(f"the server sent nothing for {seconds:g} s") from None
        except (httpx.TransportError, EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise Passing(f"the transfer was cut off ({error})") from None
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise DownloadFailed(f"the request failed ({error})") from None
        headers = response.headers
        validators = {ask: headers.get(name, "") for name, ask in _VALIDATORS.items()}
        return Body(
            {ask: value for ask, value in validators.items() if value and value.isascii()},
            is_framed="Content-Length" in headers or "Transfer-Encoding" in headers,
        )

    def _save(self, response: httpx.Response, path: Path) -> None:
        declared = response.headers.get("Content-Length", "")
        self._require_size(int(declared) if declared.isdecimal() else 0)
        start = reported = monotonic()
        with path.open("wb") as file:
            for chunk in response.iter_raw():
                self._require_size(file.tell() + len(chunk))
                file.write(chunk)
                now = monotonic()
                if now - start > self.settings.deadline_seconds:
                    raise DownloadFailed(
                        f"it took over {self.settings.deadline_seconds:g} s (download.deadline_seconds)"
                    )
                if now - reported >= REPORT_EVERY_SECONDS:
                    total = f" of {size_text(int(declared))}" if declared.isdecimal() else " so far"
                    self.note(f"{path.name}: {size_text(response.num_bytes_downloaded)}{total}")
                    reported = now

    def _decode(self, path: Path, encoding: str) -> None:
        """Undo compression in transit. httpx would take a gzip stream that stops short for a whole one."""
        if encoding not in ("gzip", "x-gzip"):
            return
        packed = path.replace(path.with_name("packed"))
        with gzip.open(packed) as stream, path.open("wb") as file:
            while chunk := stream.read(2**20):
                self._require_size(file.tell() + len(chunk))
                file.write(chunk)

    def _require_size(self, size_bytes: int) -> None:
        if size_bytes > self.settings.max_megabytes * 1e6:
            raise DownloadFailed(f"it is over {self.settings.max_megabytes:g} MB (download.max_megabytes)")


def size_text(size_bytes: int) -> str:
    return f"{size_bytes / 1e6:.1f} MB" if size_bytes >= 1e6 else f"{size_bytes / 1e3:.1f} kB"


def _pause_seconds(attempt: int, failure: Passing) -> float:
    """Double the pause each time. Jitter keeps refreshes on one schedule from coming back together."""
    if failure.wait_seconds > LONGEST_PAUSE_SECONDS:
        raise ServerUnavailable(f"{failure}, and asks for a wait of {failure.wait_seconds:.0f} s")
    doubled = FIRST_PAUSE_SECONDS * 2 ** min(attempt - 1, 10) * random.uniform(1, 1.25)
    return max(failure.wait_seconds, min(doubled, LONGEST_PAUSE_SECONDS))


def _require_success(response: httpx.Response) -> None:
    if response.status_code == httpx.codes.OK:
        return
    reason = (
        f"the server answered {response.status_code} {httpx.codes.get_reason_phrase(response.status_code)}"
    )
    wait_seconds = _retry_after_seconds(response.headers.get("Retry-After", ""))
    if response.status_code == httpx.codes.ACCEPTED:
        raise NotReady(reason, wait_seconds)
    # GitHub sends its rate limit as 403, with Retry-After.
    if response.status_code in _PASSING_STATUSES or "Retry-After" in response.headers:
        raise Passing(reason, wait_seconds)
    raise (NotFound if response.status_code == httpx.codes.NOT_FOUND else DownloadFailed)(reason)


def _retry_after_seconds(header: str) -> float:
    """The header holds seconds or a date."""
    if header.isdecimal():
        return float(header)
    try:
        moment = parsedate_to_datetime(header)
    except ValueError:
        return 0
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
