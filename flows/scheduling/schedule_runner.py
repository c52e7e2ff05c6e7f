"""Carry out a deployment's runs, one at a time.

Prefect's own runner will not do: its processes outlive a command that is killed, and it works through every
run that was missed where we carry out only the latest.
"""

import os
import signal
import sys
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NoReturn, TextIO, TypeVar
from uuid import UUID

import httpx
from prefect.exceptions import ObjectNotFound, PrefectException
from prefect.states import Cancelled, Crashed

from flows.errors import UserError
from flows.machine.children import Child
from flows.orchestration.prefect_server import describe
from flows.outcome import Outcome
from flows.scheduling.cron import Cron
from flows.scheduling.deployment import Deployment
from flows.scheduling.private_server import PrivateServer
from flows.scheduling.scheduled_run import execute
from flows.settings import Settings

T = TypeVar("T")

POLL_SECONDS = 3
STOP_SECONDS = 20
SERVER_ERRORS = (httpx.HTTPError, PrefectException)


class Runner:
    """``log`` holds what the latest run printed. ``private`` is None on the user's own server."""

    def __init__(
        self,
        deployment: Deployment,
        cron: Cron,
        read_settings: Callable[[], Settings],
        log: Path,
        private: PrivateServer | None,
    ) -> None:
        self._deployment, self._cron, self._read_settings = deployment, cron, read_settings
        self._log, self._private = log, private
        self._is_connected = True

    def serve(self) -> NoReturn:
        try:
            while True:
                if self._private and self._private.serving.done():
                    raise UserError("The private Prefect server died. Start the schedule again.")
                if run_id := self._ask(self._deployment.claim_due_run):
                    self._carry_out(run_id)
                else:
                    time.sleep(POLL_SECONDS)
        finally:
            if not self._private:
                self._ask(self._deployment.pause)

    def _carry_out(self, run_id: UUID) -> None:
        self._say("Refresh started.")
        start = time.monotonic()
        try:
            result = self._run_in_child(run_id)
        except KeyboardInterrupt:
            self._ask(self._deployment.end, run_id, Cancelled(message="The schedule was stopped."))
            self._say("Refresh stopped. Its finished fits are kept for the next.")
            raise
        except BrokenExecutor:
            result = "Its process died, perhaps for lack of memory."
        except OSError as error:
            result = f"{error}. Check the folder's permissions and free space."
        took = f"{time.monotonic() - start:.0f} s"
        if isinstance(result, Outcome):
            for line in [f"Refresh published in {took}.", *result.lines]:
                self._say(line)
        elif self._ask(self._deployment.is_cancelled, run_id):
            self._ask(self._deployment.end, run_id, Cancelled())
            self._say(f"Refresh cancelled in Prefect after {took}.")
        else:
            self._ask(self._deployment.end, run_id, Crashed(message=result))
            self._say(f"Refresh failed after {took}: {result}")
        for upcoming in self._cron.next_times(1):
            self._say(f"Next run: {self._cron.show(upcoming)}")

    def _run_in_child(self, run_id: UUID) -> Outcome | str:
        self._log.write_text("")
        child = Child(self._log, self._private.environment if self._private else {})
        with self._log.open(encoding="utf-8", errors="replace") as output:
            try:
                pid = child.submit(os.getpid).result()
                running = child.submit(execute, run_id, self._read_settings)
                try:
                    self._follow(run_id, running, output)
                finally:
                    _wind_down(pid, running)
                return running.result() if running.done() else "It was stopped."
            finally:
                child.stop()
                sys.stderr.write(output.read())

    def _follow(self, run_id: UUID, running: Future[Any], output: TextIO) -> None:
        """Pass on what the run prints, until it ends or is cancelled in Prefect."""
        while not wait([running], POLL_SECONDS).done:
            sys.stderr.write(output.read())
            if self._ask(self._deployment.is_cancelled, run_id):
                return

    def _ask(self, request: Callable[..., T], *arguments: Any) -> T | None:
        """A server that restarts must not end the schedule."""
        try:
            answer = request(*arguments)
        except ObjectNotFound:
            return None
        except SERVER_ERRORS as error:
            if self._is_connected:
                self._say(
                    f"The Prefect server does not answer ({describe(error)}). No run starts until it does."
                )
            self._is_connected = False
            return None
        if not self._is_connected:
            self._say("The Prefect server answers again.")
        self._is_connected = True
        return answer

    def _say(self, text: str) -> None:
        print(f"{self._cron.show(datetime.now(UTC))}  {text}", flush=True)


def _wind_down(pid: int, running: Future[Any]) -> None:
    """Give an unfinished run the time to record that it was stopped, and to remove its draft."""
    if not running.done():
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGTERM)
        wait([running], STOP_SECONDS)
