"""One run of a schedule, in a process of its own, so that nothing of it is left for the next."""

import signal
import traceback
from collections.abc import Callable
from typing import Any, cast
from uuid import UUID

from flows.orchestration.prefect_server import flush_events
from flows.outcome import Outcome
from flows.refresh import explanation, refresh
from flows.settings import Settings

FLOW_NAME = "undercount-schedule"


def execute(flow_run_id: UUID, read_settings: Callable[[], Settings]) -> Outcome | str:
    """Carry out a flow run of the deployment. Return its outcome, or why it did not publish."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _run_flow(flow_run_id, read_settings)
    except KeyboardInterrupt:
        return "It was stopped."
    except Exception as error:
        if text := explanation(error):
            return text
        traceback.print_exc()
        return f"{type(error).__name__}: {error}"
    finally:
        flush_events()


def _run_flow(flow_run_id: UUID, read_settings: Callable[[], Settings]) -> Outcome:
    from prefect import flow, get_run_logger
    from prefect.flow_engine import load_flow_run, run_flow

    from undercount._states import finished

    # The flags come from the command that serves, never from the server: no parameter can name a path.
    @flow(name=FLOW_NAME, persist_result=False)
    def scheduled_refresh() -> Any:
        settings, logger = read_settings(), get_run_logger()
        logger.info("Refreshing %s. The subflow has its settings, steps and results.", settings.warehouse)
        outcome = refresh(settings)
        logger.info("Published %s.", settings.warehouse)
        return finished(outcome, outcome.failure)

    return cast(Outcome, run_flow(scheduled_refresh, load_flow_run(flow_run_id)))
