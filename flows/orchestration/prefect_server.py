"""The Prefect server that a command talks to: the user's own, or a private one on loopback."""

import contextlib
import gc
import logging
import os
import secrets
import shutil
import socket
import sqlite3
import sys
from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from importlib.metadata import version
from pathlib import Path

import httpx

from flows.download.proxies import route_libraries_to
from flows.errors import UserError
from flows.machine.children import Child
from flows.machine.user_cache import cache_folder, store

START_SECONDS = 300
ANSWER_SECONDS = 5
_NO_REPORTING = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
# These look after work pools, automations, pauses and concurrency leases, and a schedule has none.
_UNUSED_SERVICES = (
    "CANCELLATION_CLEANUP",
    "CLEANUP_RECONCILER",
    "FOREMAN",
    "LATE_RUNS",
    "PAUSE_EXPIRATIONS",
    "REPOSSESSOR",
    "TRIGGERS",
)


@dataclass(frozen=True)
class PrivateServer:
    """``environment`` points another process at it. ``serving`` is done once it has died."""

    environment: dict[str, str]
    serving: Future[None]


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


@contextlib.contextmanager
def prefect_server(folder: Path, log: Path, *, scheduling: bool = False) -> Iterator[PrivateServer | None]:
    """Point Prefect at the user's server and yield None, or at a private one with its files in ``folder``.

    Enter this before importing Prefect. A refresh can do without a configured server that does not
    answer. A schedule cannot, for its owner would look there in vain.
    """
    quiet_prefect()
    password = f"undercount:{secrets.token_hex(16)}"
    child = Child(log, _server_environment(password))
    private = None
    with contextlib.ExitStack() as stack:
        stack.callback(child.stop)
        with socket.create_server(("127.0.0.1", 0)) as listener:
            url = f"http://127.0.0.1:{listener.getsockname()[1]}/api"
            start = partial(child.submit, _serve, listener, folder, scheduling)
            # Started before we know that it is needed, so that it loads while Prefect does here.
            serving = None if os.environ.get("PREFECT_API_URL") else start()
            if _has_own_server(is_required=scheduling):
                child.stop()
            else:
                environment = {
                    "PREFECT_API_URL": url,
                    "PREFECT_API_AUTH_STRING": password,
                    "PREFECT_CLIENT_MAX_RETRIES": "1",
                    "PREFECT_LOGGING_TO_API_ENABLED": str(scheduling).lower(),
                }
                private = PrivateServer(environment, serving or start())
                stack.enter_context(_connected(private, log))
        try:
            yield private
        finally:
            flush_events()


def _has_own_server(*, is_required: bool) -> bool:
    from prefect.settings import get_current_settings

    if not (url := get_current_settings().api.url):
        return False
    if not (problem := _problem_with_own_server(url)):
        return True
    text = f"The Prefect server at {without_password(url)} does not answer ({problem})."
    if is_required:
        raise UserError(
            f"{text} Start it, or unset PREFECT_API_URL in the environment and in your Prefect profile "
            "to use a private one."
        )
    print(f"  {text} Using a private one, so this run will not show there.", file=sys.stderr)
    return False


def _problem_with_own_server(url: str) -> str | None:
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


@contextlib.contextmanager
def _connected(server: PrivateServer, log: Path) -> Iterator[None]:
    from prefect.settings import temporary_settings

    url = server.environment["PREFECT_API_URL"]
    for _ in range(START_SECONDS):
        if server.serving.done() or _answers(url):
            break
    if server.serving.done() or not _answers(url):
        raise UserError(f"The Prefect server did not start. See {log}.")
    route_libraries_to(None)
    with temporary_settings(updates=dict(server.environment)):
        yield


def _server_environment(password: str) -> dict[str, str]:
    """The paths start from the server's folder, whose own name may not survive being put in a URL."""
    return {
        "PREFECT_HOME": ".",
        "PREFECT_SERVER_DATABASE_CONNECTION_URL": "sqlite+aiosqlite:///prefect.db",
        "PREFECT_LOGGING_LEVEL": "CRITICAL",
        "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "ERROR",
        "PREFECT_SERVER_API_AUTH_STRING": password,
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
        "PREFECT_SERVER_UI_ENABLED": "false",
        "PREFECT_SERVER_LOGGING_LEVEL": "ERROR",
        "PREFECT_SERVER_SERVICES_SCHEDULER_ENABLED": "true",
        "PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED": "events,flow_runs",
    } | {f"PREFECT_SERVER_SERVICES_{name}_ENABLED": "false" for name in _UNUSED_SERVICES}


def _answers(url: str) -> bool:
    try:
        return httpx.get(f"{url}/health", timeout=1, trust_env=False, verify=False).is_success
    except httpx.TransportError:
        return False


def flush_events() -> None:
    """Send what Prefect still holds while the server is there: later it would wait, and print a trace."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for worker in (EventsWorker, APILogWorker):
        # Their count of what is left ignores Prefect's logging level.
        logging.getLogger(worker.__name__).setLevel(logging.ERROR)
        worker.drain_all(timeout=10)


def _serve(listener: socket.socket, folder: Path, scheduling: bool) -> None:
    # Loading Prefect makes many objects and almost no garbage.
    gc.disable()
    os.chdir(folder)
    import uvicorn
    from docket import Worker
    from prefect.server.api import background_workers
    from prefect.server.api.server import create_app

    _create_database(folder)
    application = create_app(ephemeral=not scheduling)
    # The services' queue is polled several times a second, and Prefect has no setting for it.
    pause = timedelta(seconds=2)
    unhurried = partial(Worker, minimum_check_interval=pause, scheduling_resolution=pause)
    background_workers.Worker = unhurried  # type: ignore[assignment, misc]
    gc.freeze()
    gc.enable()
    # The lifespan runs the background services. After a single refresh nobody reads what they would store.
    config = uvicorn.Config(application, log_level="error", lifespan="on" if scheduling else "off")
    uvicorn.Server(config).run([listener])


def _create_database(folder: Path) -> None:
    """Migrating an empty database takes longer than all the rest of the start, so it is done once."""
    import asyncio

    from prefect.server.database import provide_database_interface

    empty, database = cache_folder() / f"prefect-{version('prefect')}.db", folder / "prefect.db"
    try:
        shutil.copyfile(empty, database)
    except OSError:
        asyncio.run(provide_database_interface().create_db())
        with contextlib.closing(sqlite3.connect(database)) as connection:
            connection.execute("vacuum into ?", [str(folder / "empty.db")])
        store(folder / "empty.db", empty)
