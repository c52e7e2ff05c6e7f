"""The Prefect server that a command talks to: the user's own, or a private one on loopback."""

import contextlib
import os
import secrets
import shutil
import socket
import sqlite3
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

import httpx

from flows.children import Child
from flows.errors import UserError
from flows.user_cache import cache_folder, store

START_SECONDS = 300
_NO_REPORTING = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}


@contextlib.contextmanager
def prefect_server(folder: Path, log: Path) -> Iterator[None]:
    """Point Prefect at a server. A private one keeps its files in ``folder``.

    Enter this before importing Prefect, which reads its logging and reporting settings on import.
    """
    os.environ.update(_NO_REPORTING)
    os.environ.setdefault("PREFECT_LOGGING_LEVEL", "CRITICAL")
    os.environ.setdefault("PREFECT_LOGGING_INTERNAL_LEVEL", "CRITICAL")
    password = f"undercount:{secrets.token_hex(16)}"
    child = Child(log, _server_environment(folder, password))
    with contextlib.ExitStack() as stack:
        stack.callback(child.stop)
        # Started before we know that it is needed, so that it loads while Prefect does here.
        with socket.create_server(("127.0.0.1", 0)) as listener:
            url = f"http://127.0.0.1:{listener.getsockname()[1]}/api"
            serving = child.submit(_serve, listener, folder)
            from prefect.settings import get_current_settings, temporary_settings

            if get_current_settings().api.url:
                child.stop()
            else:
                for _ in range(START_SECONDS):
                    if serving.done() or _answers(url):
                        break
                if serving.done() or not _answers(url):
                    raise UserError(f"The Prefect server did not start. See {log}.")
                _bypass_proxies()
                private = {
                    "PREFECT_API_URL": url,
                    "PREFECT_API_AUTH_STRING": password,
                    "PREFECT_CLIENT_MAX_RETRIES": 1,
                }
                stack.enter_context(temporary_settings(updates=private))
        try:
            yield
        finally:
            _flush_events()


def _server_environment(folder: Path, password: str) -> dict[str, str]:
    return {
        "PREFECT_HOME": str(folder),
        "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{folder / 'prefect.db'}",
        "PREFECT_SERVER_API_AUTH_STRING": password,
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
        "PREFECT_SERVER_UI_ENABLED": "false",
        "PREFECT_SERVER_LOGGING_LEVEL": "ERROR",
    }


def _answers(url: str) -> bool:
    try:
        return httpx.get(f"{url}/health", timeout=1, trust_env=False, verify=False).is_success
    except httpx.TransportError:
        return False


def _bypass_proxies() -> None:
    for name in ("NO_PROXY", "no_proxy"):
        os.environ[name] = ",".join(filter(None, [os.environ.get(name), "127.0.0.1"]))


def _flush_events() -> None:
    """Send what Prefect still holds while the server is there: later it would wait, and print a trace."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    EventsWorker.drain_all(timeout=10)
    APILogWorker.drain_all(timeout=10)


def _serve(listener: socket.socket, folder: Path) -> None:
    import asyncio

    import uvicorn
    from prefect.server.api.server import create_app
    from prefect.server.database import provide_database_interface

    # Migrating an empty database takes longer than all the rest of the start, so it is done once.
    empty, database = cache_folder() / f"prefect-{version('prefect')}.db", folder / "prefect.db"
    try:
        shutil.copyfile(empty, database)
    except OSError:
        asyncio.run(provide_database_interface().create_db())
        with contextlib.closing(sqlite3.connect(database)) as connection:
            connection.execute("vacuum into ?", [str(folder / "empty.db")])
        store(folder / "empty.db", empty)
    application = create_app(ephemeral=True, final=True)
    uvicorn.Server(uvicorn.Config(application, log_level="error", lifespan="on")).run([listener])
