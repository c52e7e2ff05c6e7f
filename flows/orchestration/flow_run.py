"""The Prefect flow run that a refresh's tasks, logs and artifact belong to."""

import contextvars
from collections.abc import Callable
from typing import Any, cast
from uuid import UUID

from prefect import flow, get_client, get_run_logger
from prefect.context import hydrated_context
from prefect.results import ResultStore

from flows.orchestration.prefect_server import flush_events
from flows.outcome import Outcome
from flows.settings import ADAPTER, Settings
from undercount._states import finished

FLOW_NAME = "undercount-refresh"


def run_as_flow(steps: Callable[[], Outcome], settings: Settings, flow_run_id: str | None) -> Outcome:
    """Run the steps in a new flow run, or in one of `undercount.flow.refresh` that waits for this process."""

    # The steps hold processes and so cannot be a parameter, which Prefect would store.
    @flow(name=FLOW_NAME, persist_result=False)
    def refresh(settings: dict[str, Any]) -> Any:
        outcome = steps()
        return finished(outcome, outcome.failure)

    if not flow_run_id:
        return cast(Outcome, refresh(ADAPTER.dump_python(settings, mode="json", exclude_defaults=True)))
    with get_client(sync_client=True) as client:
        run = {"flow": refresh, "flow_run": client.read_flow_run(UUID(flow_run_id))}
        try:
            with hydrated_context({"flow_run_context": {**run, "result_store": ResultStore()}}, client):
                return steps()
        finally:
            flush_events()


def flow_logger() -> Callable[[str], None]:
    """Logs a text to the current flow run, from any thread."""
    logger, context = get_run_logger(), contextvars.copy_context()
    return lambda text: context.copy().run(logger.info, "%s", text)
