"""The refresh as a Prefect flow: ``prefect deploy undercount.flow.refresh``. See docs/scheduling.md."""

import datetime
from pathlib import Path
from typing import Any, Literal

from prefect import flow
from prefect.context import FlowRunContext
from prefect.settings import get_current_settings

from undercount._launch import refresh_in_child
from undercount._states import finished

__all__ = ["refresh"]


@flow(name="undercount-refresh", persist_result=False)
def refresh(
    warehouse: Path | None = None,
    config: Path | None = None,
    data: Path | None = None,
    sources: dict[str, Path] | None = None,
    methods: list[str] | None = None,
    regions: list[str] | None = None,
    counties: bool | None = None,
    through: datetime.date | None = None,
    preset: Literal["default", "paper"] | None = None,
    seed: int | None = None,
    workers: int | None = None,
    dask: str | None = None,
    from_scratch: bool | None = None,
    settings: dict[str, Any] | None = None,
    as_of: datetime.date | None = None,
    world: bool | None = None,
) -> Path:
    """Load the sources, fit the methods and publish the warehouse.

    A parameter that is left empty takes its value from the settings file or the environment.

    Args:
        warehouse: The file to publish, on a disk that outlasts the run.
        config: The settings file. By default undercount.toml, if there is one.
        data: A folder of files to read. With it, nothing is downloaded.
        sources: Where to read single sources from, by their names.
        methods: The methods to run. By default all.
        regions: The codes or names of the regions to fit. By default all.
        counties: Whether the joint model has US counties. By default as in the last refresh.
        through: Use no report after this day.
        preset: With paper, each method follows its paper exactly.
        seed: The same seed gives the same numbers.
        workers: The number of processes to fit in. By default one a core.
        dask: The address of a Dask scheduler to fit on.
        from_scratch: Whether to reuse no earlier work.
        settings: Any other entries of the settings file.
        as_of: Use sources with releases as they stood on this day, and cut the others at it.
        world: Whether the joint model has every country. By default as in the last refresh.
    """
    named = {name: value for name, value in locals().items() if value is not None}
    given = {**named.pop("settings", {}), **named}
    given.pop("config", None)
    context = FlowRunContext.get()
    if not (context and context.flow_run):
        return refresh_in_child(config, given)[0]
    environment = get_current_settings().to_environment_variables(exclude_unset=True)
    environment["PREFECT_API_URL"] = str(context.client.api_url)
    return finished(*refresh_in_child(config, given, str(context.flow_run.id), environment))
