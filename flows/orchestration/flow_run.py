"""The Prefect flow run that a refresh's tasks, logs and artifact belong to."""

import contextvars
from collections.abc import Callable
from typing import Any, TypeVar, cast
from uuid import UUID

from prefect import flow, get_client, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.context import hydrated_context
from prefect.results import ResultStore

from flows.orchestration.artifact import report_results
from flows.orchestration.prefect_server import flush_events
from flows.outcome import Outcome
from flows.progress import Progress
from flows.settings import ADAPTER, Settings
from flows.tasks import RunTask
from undercount._states import finished

T = TypeVar("T")

FLOW_NAME = "undercount-refresh"


def run_as_flow(
    steps: Callable[[RunTask], Outcome], settings: Settings, progress: Progress, flow_run_id: str | None
) -> Outcome:
    """Run the steps in a new flow run, or in one of `undercount.flow.refresh` that waits for this process."""

    def recorded() -> Outcome:
        # Each thread of the refresh gets a copy of the flow's context.
        logger, context = get_run_logger(), contextvars.copy_context()
        progress.also_log_to(lambda text: context.copy().run(logger.info, "%s", text))
        outcome = steps(lambda *arguments, **named: context.copy().run(_run_task, *arguments, **named))
        report_results(settings.warehouse.resolve(), progress.notes, outcome)
        return outcome

    # The steps hold processes and so cannot be a parameter, which Prefect would store.
    @flow(name=FLOW_NAME, persist_result=False)
    def refresh(settings: dict[str, Any]) -> Any:
        outcome = recorded()
        return finished(outcome, outcome.failure)

    try:
        if not flow_run_id:
            return cast(Outcome, refresh(ADAPTER.dump_python(settings, mode="json", exclude_defaults=True)))
        with get_client(sync_client=True) as client:
            run = {"flow": refresh, "flow_run": client.read_flow_run(UUID(flow_run_id))}
            with hydrated_context({"flow_run_context": {**run, "result_store": ResultStore()}}, client):
                return recorded()
    finally:
        flush_events()


def _run_task(name: str, function: Callable[[], T], label: str | None = None) -> T:
    run_name = (lambda: f"{name}: {label}") if label else None

    @task(name=name, task_run_name=run_name, cache_policy=NO_CACHE, persist_result=False)
    def run() -> Callable[[], T]:
        result = function()
        return lambda: result  # opaque, so that Prefect does not walk through the result

    return run()()
