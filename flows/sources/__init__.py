"""The sources that fill the ``raw`` schema, one module each. They parse and type; dbt cleans."""

from flows.errors import UserError
from flows.sources import (
    ages,
    cdc_serology,
    census,
    covariants,
    covid_tracking,
    covidcast,
    forecast_hub,
    hhs,
    hub_releases,
    jhu,
    jhu_tests,
    life_tables,
    line_lists,
    nssp,
    nytimes,
    owid,
    regions,
    reports,
    scenario_hub,
    serotracker,
    simulated_truth,
    surveys,
    wastewater,
    who,
    who_excess,
)
from flows.sources.base import RawTable, Reading, Source

__all__ = ["SOURCES", "RawTable", "Reading", "Source", "source_named"]

SOURCES: dict[str, Source] = {
    source.name: source
    for source in (
        covid_tracking.SOURCE,
        jhu.SOURCE,
        jhu_tests.SOURCE,
        covidcast.SOURCE,
        cdc_serology.SOURCE,
        line_lists.SOURCE,
        covariants.SOURCE,
        hhs.SOURCE,
        scenario_hub.SOURCE,
        hub_releases.SOURCE,
        forecast_hub.SOURCE,
        nssp.SOURCE,
        owid.SOURCE,
        nytimes.SOURCE,
        census.SOURCE,
        life_tables.SOURCE,
        who.SOURCE,
        serotracker.SOURCE,
        who_excess.SOURCE,
        regions.SOURCE,
        reports.SOURCE,
        ages.SOURCE,
        surveys.SOURCE,
        wastewater.SOURCE,
        simulated_truth.SOURCE,
    )
}


def source_named(name: str) -> Source:
    if name not in SOURCES:
        raise UserError(f"There is no source named {name!r}; choose from {', '.join(sorted(SOURCES))}.")
    return SOURCES[name]
