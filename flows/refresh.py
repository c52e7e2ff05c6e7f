"""Set up what a refresh needs, run its flow, and take everything down again."""

from contextlib import ExitStack

import duckdb

from flows.dbt import Dbt
from flows.errors import UserError
from flows.methods import methods_named
from flows.prefect_server import prefect_server
from flows.progress import Progress
from flows.settings import Settings
from flows.warehouse import raw, runs
from flows.warehouse.draft import draft_of
from flows.workers import Workers, default_worker_count


def refresh(settings: Settings) -> None:
    """Publish a new warehouse, or raise and leave the last one as it was."""
    methods_named(settings.methods)
    raw.require_inputs(settings)
    progress = Progress()
    try:
        with ExitStack() as stack:
            stack.enter_context(progress.shown())
            draft = stack.enter_context(draft_of(settings.warehouse))
            run_id = stack.enter_context(runs.recorded(draft, settings))
            dbt = Dbt(draft.path, draft.log)
            stack.callback(dbt.stop)
            with progress.stage("Start Prefect"):
                stack.enter_context(prefect_server(draft.folder, draft.log))
                from flows.pipeline import Pipeline, refresh_flow
            workers = Workers(settings.workers or default_worker_count(), draft.log)
            stack.callback(workers.stop)
            refresh_flow(Pipeline(settings, draft, dbt, workers, progress, run_id))
    except (OSError, duckdb.IOException) as error:
        raise UserError(
            f"{settings.warehouse} could not be refreshed, and is as it was: {error}. "
            "Check the folder's permissions and free space."
        ) from None
