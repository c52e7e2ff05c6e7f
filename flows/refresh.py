"""Set up what a refresh needs, run its flow, and take everything down again."""

import dataclasses
from contextlib import ExitStack

import duckdb

from flows.catalogue import methods_named
from flows.dbt import Dbt
from flows.errors import UserError
from flows.machine import memory
from flows.machine.children import lasting_objects, termination_as_interrupt
from flows.orchestration.prefect_server import prefect_server, quiet_prefect
from flows.outcome import Outcome
from flows.progress import Progress
from flows.settings import Settings
from flows.warehouse import counties, raw, runs
from flows.warehouse.draft import NoRoom, draft_of

_WINDOWS_FILE_IN_USE = (5, 32, 33)


def refresh(settings: Settings, flow_run_id: str | None = None) -> Outcome:
    """Publish a new warehouse, or raise and leave the last one as it was.

    Its tasks belong to a flow run of their own, unless ``flow_run_id`` names one that waits for them.
    """
    methods_named(settings.methods)
    raw.require_inputs(settings)
    progress, run_id = Progress(), None
    try:
        with ExitStack() as stack:
            stack.enter_context(termination_as_interrupt())
            stack.enter_context(progress.shown())
            draft = stack.enter_context(draft_of(settings.warehouse, progress.note))
            with draft.connect() as connection:
                settings = dataclasses.replace(settings, counties=counties.are_wanted(connection, settings))
            run_id = stack.enter_context(runs.recorded(draft, settings))
            dbt = Dbt(draft.path, draft.log)
            stack.callback(dbt.stop)
            is_recorded = True
            with progress.stage("Start Prefect"), lasting_objects():
                quiet_prefect()
                if not flow_run_id:
                    is_recorded = not stack.enter_context(prefect_server(draft.folder, draft.log))
                from flows.execution.workers import start_workers
                from flows.orchestration.artifact import report_results
                from flows.orchestration.flow_run import flow_logger, run_as_flow
                from flows.pipeline import Pipeline

            def steps() -> Outcome:
                progress.also_log_to(flow_logger())
                workers = start_workers(settings, draft.log)
                stack.callback(workers.stop)
                outcome = Pipeline(settings, draft, dbt, workers, progress, run_id).run()
                if is_recorded:
                    report_results(draft.published, progress.notes, outcome)
                return outcome

            outcome = run_as_flow(steps, settings, flow_run_id)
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
