"""Bring the cache up to date with the sources' publishers, or say why not."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.pool import ThreadPool
from pathlib import Path
from urllib.parse import unquote, urlsplit

import httpx

from flows.download import mirror, plan
from flows.download.cache import Entry
from flows.download.plan import Failure, Wanted
from flows.download.proxies import EnvironmentTransport
from flows.download.transfer import DownloadFailed, NotFound, ServerUnavailable, Transfer, size_text
from flows.download.vetting import vet
from flows.machine.user_cache import cache_folder
from flows.progress import Progress
from flows.settings import Settings
from flows.sources.given import has_own_regions
from undercount import __version__

STAGE = "Download the sources"


def download_folder(settings: Settings) -> Path:
    """The cache, which is laid out like --data."""
    folder = (settings.download.cache or cache_folder() / "downloads").expanduser()
    # A folder that is never made: US files that other refreshes cached must not mix with the user's regions.
    return folder / ".nothing" if has_own_regions(settings) else folder


def sources_to_fetch(settings: Settings) -> list[str]:
    if settings.data or has_own_regions(settings):
        return []
    return list(dict.fromkeys(file.source.name for file in plan.wanted_files(settings)))


def download_sources(
    settings: Settings, progress: Progress, fetch: Callable[[str], list[Failure]] | None = None
) -> list[Failure]:
    """Fetch what the chosen methods can use, side by side. ``fetch`` may wrap `fetch_source`."""
    if not (names := sources_to_fetch(settings)):
        return []
    # This pool's threads are daemons, so that Ctrl-C does not wait for a slow server.
    with progress.stage(STAGE), ThreadPool(len(names)) as pool:
        results = pool.map(fetch or (lambda name: fetch_source(name, settings, progress)), names)
    return [failure for failures in results for failure in failures]


def fetch_source(name: str, settings: Settings, progress: Progress) -> list[Failure]:
    """Fetch one source's files in turn. `flows.warehouse.downloads` decides what a failure means."""
    files = [file for file in plan.wanted_files(settings) if file.source.name == name]
    headers = {"User-Agent": f"undercount/{__version__}", "Accept-Encoding": "gzip"}
    with httpx.Client(headers=headers, follow_redirects=True, transport=EnvironmentTransport()) as client:
        fetcher = _Fetcher(Transfer(client, settings.download, progress.note), settings, progress)
        failures = [failure for file in files if (failure := fetcher.fetch(file))]
    progress.show(STAGE, "; ".join(fetcher.outcomes))
    return failures


@dataclass(frozen=True)
class _Fetcher:
    transfer: Transfer
    settings: Settings
    progress: Progress
    unavailable: dict[str, ServerUnavailable] = field(default_factory=dict)
    outcomes: list[str] = field(default_factory=list)

    def fetch(self, file: Wanted) -> Failure | None:
        folder = download_folder(self.settings)
        entry, outcome, reason = Entry(folder / file.label), "failed", None
        waiting = f"Waiting for another refresh to fetch {file.label}."
        try:
            with entry.held(lambda: self.progress.note(waiting)):
                outcome = self._update_from_any(file, entry)
        except DownloadFailed as failure:
            reason = str(failure)
        except OSError as error:
            reason = f"{folder} cannot be written ({error.strerror}; free some space, or set download.cache)"
        self.outcomes.append(f"{file.label}, {outcome}")
        return Failure(file, reason, entry.copy()) if reason else None

    def _update_from_any(self, file: Wanted, entry: Entry) -> str:
        first, *others = file.addresses
        try:
            return self._update(file, entry, first)
        except DownloadFailed as failure:
            if self.settings.download.mirror and isinstance(failure, NotFound):
                others = mirror.stand_ins(self.transfer, file, entry.incoming)
            for address in others:
                with suppress(DownloadFailed):
                    place = address.rpartition("/")[2] if self.settings.download.mirror else address
                    return f"{self._update(file, entry, address)}, from {unquote(place)}"
            raise

    def _update(self, file: Wanted, entry: Entry, address: str) -> str:
        server, conditions = urlsplit(address).netloc, entry.conditions(address)
        if server in self.unavailable:
            raise self.unavailable[server]
        try:
            body = self.transfer.get(address, entry.incoming, conditions)
        except ServerUnavailable as failure:
            self.unavailable[server] = failure
            raise
        outcome = "unchanged"
        if body and not entry.is_same_as_incoming():
            vet(file, entry.incoming, entry.path, self.settings.read_options, is_framed=body.is_framed)
            entry.replace_with_incoming()
            outcome = size_text(entry.path.stat().st_size)
        entry.confirm(address, body.conditions if body else conditions)
        return outcome
