"""The Prefect server on loopback that a schedule uses when the user has none."""

import contextlib
import os
import secrets
import shutil
import socket
import sqlite3
from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import httpx

from flows.download.proxies import route_libraries_to
from flows.errors import UserError
from flows.machine.children import Child, lasting_objects
from flows.machine.user_cache import cache_folder, store
from flows.orchestration.prefect_server import flush_events, own_server, quiet_prefect

START_SECONDS = 300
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


@contextlib.contextmanager
def server_for_schedule(folder: Path, log: Path) -> Iterator[PrivateServer | None]:
    """Point Prefect at the user's server and yield None, or at a private one with its files in ``folder``.

    A server that is named but does not answer is an error, for its owner would look there in vain.
    """
    quiet_prefect()
    has_own, problem = own_server()
    if problem:
        raise UserError(
            f"{problem} Start it, or unset PREFECT_API_URL in the environment and in your Prefect profile "
            "to use a private one."
        )
    with contextlib.nullcontext() if has_own else _private_server(folder, log) as private:
        try:
            yield private
        finally:
            flush_events()


@contextlib.contextmanager
def _private_server(folder: Path, log: Path) -> Iterator[PrivateServer]:
    from prefect.settings import temporary_settings

    password = f"undercount:{secrets.token_hex(16)}"
    child = Child(log, _server_environment(password))
    try:
        with socket.create_server(("127.0.0.1", 0)) as listener:
            url = f"http://127.0.0.1:{listener.getsockname()[1]}/api"
            serving = child.submit(_serve, listener, folder)
            for _ in range(START_SECONDS):
                if serving.done() or _answers(url):
                    break
        if serving.done() or not _answers(url):
            raise UserError(f"The Prefect server did not start. See {log}.")
        environment = {
            "PREFECT_API_URL": url,
            "PREFECT_API_AUTH_STRING": password,
            "PREFECT_CLIENT_MAX_RETRIES": "1",
            "PREFECT_LOGGING_TO_API_ENABLED": "true",
        }
        route_libraries_to(None)
        with temporary_settings(updates=dict(environment)):
            yield PrivateServer(environment, serving)
    finally:
        child.stop()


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


def _serve(listener: socket.socket, folder: Path) -> None:
    os.chdir(folder)
    with lasting_objects():
        import uvicorn
        from prefect.server.api.server import create_app

        _create_database(folder)
        application = create_app()
    uvicorn.Server(uvicorn.Config(application, log_level="error", lifespan="on")).run([listener])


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
        store((folder / "empty.db").read_bytes(), empty)
