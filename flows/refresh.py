"""Set up what a refresh needs, run its steps, and take everything down again."""

import dataclasses
from collections.abc import Callable
from contextlib import ExitStack

import duckdb

from flows.catalogue import methods_named
from flows.dbt import Dbt
from flows.errors import UserError
from flows.machine import memory
from flows.machine.children import lasting_objects, termination_as_interrupt
from flows.orchestration.prefect_server import own_server, quiet_prefect
from flows.outcome import Outcome
from flows.progress import Progress
from flows.settings import Settings
from flows.tasks import RunTask, run_plainly
from flows.warehouse import counties, raw, runs, world
from flows.warehouse.draft import NoRoom, draft_of
from undercount._answers.warehouse import WarehouseError

_WINDOWS_FILE_IN_USE = (5, 32, 33)


def refresh(settings: Settings, flow_run_id: str | None = None) -> Outcome:
    """Publish a new warehouse, or raise and leave the last one as it was.

    ``flow_run_id`` names a Prefect flow run that waits for its tasks.
    """
    methods_named(settings.methods)
    raw.require_inputs(settings)
    progress, run_id = Progress(), None
    try:
        with ExitStack() as stack:
            stack.enter_context(termination_as_interrupt())
            stack.enter_context(progress.shown())
            draft = stack.enter_context(draft_of(settings.warehouse, progress.note, begins=False))
            # dbt takes longest to start, so it goes first.
            dbt = Dbt(draft.path, draft.log)
            stack.callback(dbt.stop)
            draft.begin()
            with draft.connect() as connection:
                settings = dataclasses.replace(
                    settings,
                    counties=counties.are_wanted(connection, settings),
                    world=world.is_wanted(connection, settings),
                )
            run_id = stack.enter_context(runs.recorded(draft, settings))
            from flows.execution.workers import start_workers
            from flows.pipeline import Pipeline

            def steps(run_task: RunTask) -> Outcome:
                workers = start_workers(settings, draft.log)
                stack.callback(workers.stop)
                return Pipeline(settings, draft, dbt, workers, progress, run_id, run_task).run()

            outcome = _carry_out(steps, settings, progress, flow_run_id)
            if not outcome.failure:
                draft.log_of(run_id).unlink(missing_ok=True)
            return outcome
    except NoRoom as error:
        if run_id is None:
            runs.record_unbegun(settings, error)
        raise
    except (OSError, duckdb.IOException) as error:
        if memory.is_exhausted(error):
            raise
        remedy = "Check the folder's permissions and free space."
        if getattr(error, "winerror", None) in _WINDOWS_FILE_IN_USE:
            remedy = "Windows cannot replace a file that is open: close the programs that use it."
        raise UserError(
            f"{settings.warehouse} could not be refreshed, and is as it was: {error}. {remedy}"
        ) from None


def explanation(error: Exception) -> str | None:
    """What to tell the user in place of a trace, if a refresh failed for a reason that they can mend."""
    if isinstance(error, UserError | WarehouseError):
        return str(error)
    return memory.message() if memory.is_exhausted(error) else None


def _carry_out(
    steps: Callable[[RunTask], Outcome], settings: Settings, progress: Progress, flow_run_id: str | None
) -> Outcome:
    """Prefect takes seconds to start, so it is left out where it has no server to record the run."""
    has_server, problem = (True, None) if flow_run_id else own_server()
    if problem:
        progress.note(f"{problem} The refresh goes on, and will not show there.")
    if not has_server:
        return steps(run_plainly)
    with progress.stage("Start Prefect"), lasting_objects():
        quiet_prefect()
        from flows.orchestration.flow_run import run_as_flow
    return run_as_flow(steps, settings, progress, flow_run_id)
