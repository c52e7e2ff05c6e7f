"""Check a method's fits against these inputs, which it may replace by giving queries of the same names."""

from collections.abc import Collection, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pandas as pd

from flows.catalogue.method import Method
from flows.methods import fitting_of, input_faults
from models_py.checks.evidence import evidence_by_region, with_surroundings
from models_py.checks.step_search import find_steps
from models_py.checks.steps import searched_streams
from models_py.checks.verdict import check_fits
from models_py.results import Fit

REPORTS, SURVEYS, REGIONS, STEPS = "checked_reports", "checked_surveys", "checked_regions", "checked_steps"


def counts_in(totals: str) -> str:
    """The SQL for `REPORTS`, from that for ``region``, ``date`` and ``cumulative_<stream>`` columns."""
    return f"""
        select
            region, replace(name, 'cumulative_', '') as stream, date,
            coalesce(date - lag(date) over series, 1) as days,
            (total - lag(total, 1, 0) over series)::double as count
        from (unpivot ({totals}) on columns('^cumulative_') into name name value total)
        window series as (partition by region, name order by date)
        order by all
    """


def cleaned_reports(*sources: str) -> str:
    """The SQL for `REPORTS`, from the first of these sources that has the region."""
    return counts_in(
        f"""
        select
            region, report_date as date,
            if(new_cases is not null, cumulative_cases, null) as cumulative_cases,
            if(new_deaths is not null, cumulative_deaths, null) as cumulative_deaths,
            if(new_tests is not null, cumulative_tests, null) as cumulative_tests,
            if(new_admissions is not null, cumulative_admissions, null) as cumulative_admissions
        from intermediate.int_reports_daily
        where list_contains({list(sources)}, source)
        qualify rank() over (partition by region order by list_position({list(sources)}, source)) = 1
        """
    )


# The columns are those that `models_py.checks.evidence` describes.
QUERIES = {
    **input_faults.QUERIES,
    REGIONS: "select region, parent from intermediate.int_regions order by region",
    STEPS: "select distinct region, stream, date from intermediate.int_steps order by all",
    REPORTS: cleaned_reports("reports", "jhu", "covid_tracking"),
    SURVEYS: """
        select region, 'antibody' as kind, date, positive_share, sample_size::double as sample_size
        from intermediate.int_antibody_observations
        union all
        select region, kind, survey_date, positive_share, sample_size
        from intermediate.int_joint_surveys
        where series = 'donor_2022'
        union all
        select
            region, kind, survey_date, positive_share,
            -- The size of a simple random sample whose 95% interval is as wide.
            coalesce(
                sample_size,
                nullif(positive_share * (1 - positive_share), 0)
                / nullif((positive_share_upper - positive_share_lower) / 3.92, 0) ** 2,
                500 -- As joint assumes of a survey with neither.
            )
        from intermediate.int_surveys
        order by all
    """,
}


def checked(
    method: Method, fits: Iterable[Fit], inputs: Mapping[str, pd.DataFrame], regions: Collection[str] = ()
) -> list[Fit]:
    """``fits`` may still be running. ``regions`` are those that were asked for, or none for all."""
    assumes = replace(
        fitting_of(method).assumes,
        counts_from_start=not method.about.counts_from_first_estimate,
        dates_infections=method.about.is_by_infection_date,
    )
    evidence = evidence_by_region(inputs[REPORTS], inputs[SURVEYS])
    evidence = with_surroundings(evidence, inputs[REGIONS], inputs[STEPS])
    # The search for steps is the slow part and needs no fit, so it gets as far as it can while they run.
    ahead = ThreadPoolExecutor(1)
    try:
        for region in filter(evidence.__contains__, regions or inputs[REGIONS]["region"]):
            for stream in searched_streams(evidence[region], assumes):
                ahead.submit(find_steps, stream, evidence[region])
        fits = input_faults.marked(method, fits, inputs)
    finally:
        ahead.shutdown(cancel_futures=True)
    return check_fits(fits, evidence, assumes)
