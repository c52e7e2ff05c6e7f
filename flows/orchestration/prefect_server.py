"""The user's own Prefect server: whether there is one, and what to say when it does not answer."""

import logging
import os
from pathlib import Path

import httpx

from flows.download.proxies import route_libraries_to

ANSWER_SECONDS = 5
_NO_REPORTING = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
# Where Prefect looks for its settings, apart from the environment.
_SETTINGS_FILES = ("~/.prefect/profiles.toml", ".env", "prefect.toml", "pyproject.toml")


def quiet_prefect() -> None:
    """Call this before importing Prefect, which reads its logging and reporting settings on import."""
    os.environ.update(_NO_REPORTING)
    if "PREFECT_LOGGING_LEVEL" not in os.environ:
        # The terminal has our own lines. The server still gets the logs.
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    if not logging.root.handlers:
        # A library's stray `logging.debug` would otherwise add a handler that prints all of Prefect's logs.
        logging.root.addHandler(logging.NullHandler())
    os.environ.setdefault("PREFECT_LOGGING_INTERNAL_LEVEL", "CRITICAL")


def own_server() -> tuple[bool, str | None]:
    """Whether the user has a server that answers, and what is wrong if one is named but does not."""
    if not _may_be_named():
        return False, None
    quiet_prefect()
    from prefect.settings import get_current_settings

    if not (url := get_current_settings().api.url):
        return False, None
    if problem := _problem_with(url):
        return False, f"The Prefect server at {without_password(url)} does not answer ({problem})."
    return True, None


def _may_be_named() -> bool:
    """Asking Prefect takes over a second, a fifth of a refresh in which nothing has changed."""
    if any(name.upper().startswith("PREFECT_") for name in os.environ):
        return True
    for name in _SETTINGS_FILES:
        try:
            content = Path(name).expanduser().read_bytes().lower()
        except (OSError, RuntimeError):
            continue
        if "prefect" in name or b"prefect_" in content or b"tool.prefect" in content:
            return True
    return False


def _problem_with(url: str) -> str | None:
    """Read from it, because its health check answers even to a wrong password."""
    from prefect.client.orchestration import get_client
    from prefect.settings import temporary_settings

    once = {"PREFECT_CLIENT_MAX_RETRIES": 0, "PREFECT_API_REQUEST_TIMEOUT": ANSWER_SECONDS}
    try:
        route_libraries_to(url)
        with temporary_settings(once), get_client({"timeout": ANSWER_SECONDS}, sync_client=True) as client:
            client.read_flows(limit=1)
    except Exception as error:
        return describe(error)
    return None


def describe(error: BaseException) -> str:
    """Why a request to Prefect failed, in a few words that hold no address."""
    while error.__cause__ and not isinstance(error, httpx.HTTPError):
        error = error.__cause__
    if isinstance(error, httpx.HTTPStatusError):
        return f"HTTP {error.response.status_code} {error.response.reason_phrase}"
    return str(error).partition("\n")[0] or type(error).__name__


def without_password(url: str) -> str:
    scheme, separator, rest = url.partition("://")
    return scheme + separator + rest.rpartition("@")[2]


def flush_events() -> None:
    """Send what Prefect still holds while the server is there: later it would wait, and print a trace."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for worker in (EventsWorker, APILogWorker):
        # Their count of what is left ignores Prefect's logging level.
        logging.getLogger(worker.__name__).setLevel(logging.ERROR)
        worker.drain_all(timeout=10)
