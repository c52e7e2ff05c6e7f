"""`undercount schedule`: serve the refresh as a Prefect deployment, until stopped."""

import argparse
import re
import shlex
import shutil
import signal
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import filelock

from flows.catalogue import methods_named
from flows.cli.arguments import settings_of
from flows.errors import UserError
from flows.execution.cluster import require_dask
from flows.fingerprints import fingerprint
from flows.orchestration.prefect_server import describe, quiet_prefect, without_password
from flows.scheduling.private_server import PrivateServer, server_for_schedule
from flows.settings import Settings
from flows.warehouse import raw
from flows.warehouse.journal import workspace_of

if TYPE_CHECKING:
    from flows.scheduling.cron import Cron


def run(settings: Settings, arguments: argparse.Namespace) -> None:
    _check(settings)
    quiet_prefect()
    from flows.scheduling.cron import Cron

    cron = Cron(arguments.cron.strip(), arguments.timezone or "UTC")
    name = deployment_name(settings)
    flags = argparse.Namespace(**{key: _absolute(value) for key, value in vars(arguments).items()})
    try:
        with (
            _until_terminated(),
            _own_folder(settings.warehouse, name) as folder,
            server_for_schedule(folder, folder.with_suffix(".log")) as private,
        ):
            _serve(name, cron, settings.warehouse.resolve(), flags, folder, private)
    except OSError as error:
        raise UserError(
            f"The schedule of {settings.warehouse} cannot go on: {error}. "
            "Check the folder's permissions and free space."
        ) from None


def _check(settings: Settings) -> None:
    """Refuse now what would otherwise fail at the first run, when nobody is watching."""
    methods_named(settings.methods)
    raw.require_inputs(settings)
    if settings.dask:
        require_dask()
    if settings.warehouse.is_dir():
        raise UserError(f"{settings.warehouse} is a folder; give --warehouse a file name.")


def deployment_name(settings: Settings) -> str:
    """One name for each machine, file and choice of fits, whatever the times."""
    work = (socket.gethostname(), settings.warehouse.resolve(), settings.methods, settings.regions)
    return re.sub(r"[^\w-]+", "-", settings.warehouse.stem) + f"-{fingerprint(work)[:8]}"


def _absolute(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(map(_absolute, value))
    return value.absolute() if isinstance(value, Path) else value


@contextmanager
def _until_terminated() -> Iterator[None]:
    """SIGTERM stops the schedule as Ctrl-C does, but with status 0: it is how a service is meant to end."""
    received = []

    def interrupt(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGTERM, interrupt)
    try:
        yield
    except KeyboardInterrupt:
        if not received:
            raise
        print("Stopped.", flush=True)
    finally:
        signal.signal(signal.SIGTERM, before)


@contextmanager
def _own_folder(warehouse: Path, name: str) -> Iterator[Path]:
    folder = workspace_of(warehouse) / f"schedule-{name}"
    folder.parent.mkdir(parents=True, exist_ok=True)
    try:
        lock = filelock.FileLock(folder.with_suffix(".lock")).acquire(blocking=False)
    except filelock.Timeout:
        raise UserError(
            f"Another schedule already refreshes these methods and regions of {warehouse}; stop it first."
        ) from None
    with lock:
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(mode=0o700)
        folder.with_suffix(".log").write_text("")
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)


def _serve(
    name: str,
    cron: "Cron",
    warehouse: Path,
    flags: argparse.Namespace,
    folder: Path,
    private: PrivateServer | None,
) -> None:
    from prefect.client.orchestration import get_client
    from prefect.settings import temporary_settings

    from flows.scheduling.deployment import Deployment
    from flows.scheduling.schedule_runner import SERVER_ERRORS, Runner
    from flows.scheduling.scheduled_run import FLOW_NAME

    # The next poll is the retry, and Prefect's own would keep a stop waiting for a minute.
    with (
        temporary_settings(updates={"PREFECT_CLIENT_MAX_RETRIES": 1}),
        get_client({"timeout": 15}, sync_client=True) as client,
    ):
        address = without_password(str(client.api_url))
        try:
            deployment = Deployment(client, name, cron, f"Refreshes {warehouse} on {socket.gethostname()}.")
        except SERVER_ERRORS as error:
            raise UserError(
                f"The Prefect server at {address} refused the deployment ({describe(error)}). "
                "Check that your account may create one."
            ) from None
        print(f"Serving the deployment {FLOW_NAME}/{name}, which refreshes {warehouse}.")
        print(f"Prefect server: {address}" + (" (private)" if private else ""))
        if private:
            print(f"To point `prefect` at it: . {shlex.quote(str(_write_access(folder, private)))}")
        if deployment.is_paused:
            print("It was paused in Prefect, and runs on its schedule once you resume it there.")
        else:
            print("Next runs:", *map(cron.show, cron.next_times(3)), sep="\n  ")
        print("Press Ctrl-C to stop.", flush=True)
        Runner(deployment, cron, partial(settings_of, flags), folder / "run.log", private).serve()


def _write_access(folder: Path, private: PrivateServer) -> Path:
    """The password stays in a folder that only its owner can read, and out of the service's log."""
    path = folder / "prefect.env"
    path.write_text("".join(f"export {name}={value}\n" for name, value in private.environment.items()))
    return path
