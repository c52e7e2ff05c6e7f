"""The deconvolution method: each region's cases, then the parameters that all share, then infections."""

import contextlib
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from flows.methods import checks
from flows.methods.base import Fitting, JobFailed, Pending, Run
from flows.methods.deconvolution_tables import QUERIES, TABLES
from flows.methods.regions import (
    default_regions,
    named_in_setting,
    populations,
    wanted_regions,
    wanted_totals,
)
from models_py.checks.evidence import Assumptions
from models_py.deconvolution.antibodies import PUBLISHED, Pooled, pool
from models_py.deconvolution.delays import ONSET, REPORT
from models_py.deconvolution.fit import RegionData, RegionFit, fit_region, own_parameters, reason_to_skip
from models_py.deconvolution.incubation import MAX_INCUBATION_DAYS
from models_py.deconvolution.settings import DeconvolutionSettings
from models_py.deconvolution.stages import Stages, deconvolve_region
from models_py.deconvolution.totals import fit_total
from models_py.results import Fit, no_estimates

# One region's surveys fix the weekly waning only to about 2 points, and 1 point moves totals by a quarter.
MIN_POOLED_REGIONS = 20
# The longest way from infection to report. No later report holds an infection of the days with results.
FOLLOW_UP = pd.Timedelta(days=MAX_INCUBATION_DAYS + ONSET.last_day + REPORT.last_day)


def by_date(rows: pd.DataFrame, column: str) -> pd.Series:
    return pd.Series(rows[column].to_numpy(float, na_value=np.nan), pd.DatetimeIndex(rows["date"])).dropna()


def reported_cases(run: Run, region: str) -> pd.Series:
    """Every day from the region's first report to its last, within the settings' dates."""
    settings, cases = run.settings.deconvolution, by_date(run.rows("cases", region), "new_cases")
    window = cases[pd.Timestamp(settings.cases_from) : pd.Timestamp(settings.cases_through)]
    last = pd.Timestamp(settings.results_through) + FOLLOW_UP if settings.follow_up else None
    return window.asfreq("D", fill_value=0.0)[:last]


def region_data(run: Run, region: str, reported: pd.Series) -> RegionData:
    settings = run.settings.deconvolution
    window = reported[pd.Timestamp(settings.results_from) : pd.Timestamp(settings.results_through)]
    return RegionData(
        dates=pd.DatetimeIndex(window.index),
        population=populations(run).get(region, np.nan),
        ascertainment=run.rows("regions", region)["ascertainment"].astype(float).max(),
        observations=run.rows("surveys", region),
        reinfection_share=by_date(run.inputs["reinfections"], "reinfection_share"),
        admissions=by_date(run.rows("admissions", region), "admissions"),
        surveys_through=reported.index.max() if settings.follow_up else None,
    )


def delay_inputs(run: Run, region: str) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The ``own``, ``national`` and ``published`` arguments of `delay_distributions`."""
    return run.rows("regional_delays", region), run.inputs["national_delays"], run.inputs["fallback_delays"]


def start_deconvolution(run: Run, region: str, reported: pd.Series) -> Pending[Stages]:
    settings = run.settings.deconvolution
    return run.submit(
        region,
        deconvolve_region,
        reported,
        delay_inputs(run, region),
        run.rows("sequences", region),
        run.inputs["incubation"],
        settings.min_line_list_rows,
        settings.conserve_cases,
        settings.score_on,
        settings.with_onset,
        settings.solver,
        settings.case_noise,
        dict(run.inputs["emergence"].to_numpy()) if settings.variants_emerge else {},
    )


def reporting_regions(run: Run) -> set[str]:
    return set(run.inputs["cases"]["region"].unique())


def omitted_regions(run: Run) -> list[str]:
    named = run.settings.deconvolution.omitted_regions
    return named_in_setting(run, named, DeconvolutionSettings.omitted_regions)


def are_all_run(run: Run) -> bool:
    """Whether the run covers every region, apart from those that the settings omit."""
    everyone = set(default_regions(run, reporting_regions(run)))
    everyone -= set(omitted_regions(run))
    return bool(everyone) and everyone.issubset(wanted_regions(run, reporting_regions(run)))


def pooled_parameters(run: Run, stages: Mapping[str, Stages], data: Mapping[str, RegionData]) -> Pooled:
    """Pool when all regions are run and they are many. Means over a few would depend on which they were."""
    settings = run.settings.deconvolution
    can_pool = are_all_run(run) and len(stages) >= MIN_POOLED_REGIONS
    if settings.pooling == "published" or (settings.pooling == "auto" and not can_pool):
        return PUBLISHED
    jobs = [
        run.submit(region, own_parameters, stages[region], data[region], settings.survey_weights)
        for region in stages
    ]
    estimates = []
    for job in jobs:
        # The region's own fit runs the same model next, and reports the failure.
        with contextlib.suppress(JobFailed):
            estimates.append(job.result())
    return pool(estimates)


def region_fits(run: Run) -> Iterator[RegionFit]:
    settings = run.settings.deconvolution
    data, deconvolutions, stages = {}, {}, {}
    omitted = omitted_regions(run) if are_all_run(run) else ()
    for region in wanted_regions(run, reporting_regions(run)):
        reported = reported_cases(run, region)
        data[region] = region_data(run, region, reported)
        if region in omitted:
            yield RegionFit(no_estimates(region, "skipped", "The setting omitted_regions leaves it out."))
        elif reason := reason_to_skip(reported, data[region]):
            yield RegionFit(no_estimates(region, "skipped", reason))
        else:
            deconvolutions[region] = start_deconvolution(run, region, reported)

    for region, deconvolution in deconvolutions.items():
        try:
            stages[region] = deconvolution.result()
        except JobFailed as failure:
            yield RegionFit(no_estimates(region, "failed", str(failure)))

    pooled = pooled_parameters(run, stages, data)
    shared = (
        pooled,
        settings.survey_weights,
        settings.ratio_beyond_surveys,
        settings.headline,
        settings.count_first_wave,
    )
    fits = {each: run.submit(each, fit_region, each, stages[each], data[each], *shared) for each in stages}
    for region, fit in fits.items():
        try:
            yield fit.result()
        except JobFailed as failure:
            yield RegionFit(no_estimates(region, "failed", str(failure)))


def estimate(run: Run) -> Iterator[Fit]:
    results = {result.fit.region: result for result in region_fits(run)}
    fits = {region: result.fit for region, result in results.items()}
    yield from fits.values()
    for total in wanted_totals(run, fits):
        members = [results[region] for region in total.members]
        yield fit_total(
            total.region, total.population, members, total.lacking, run.settings.deconvolution.headline
        )


FITTING = Fitting(
    queries={
        **QUERIES,
        checks.REPORTS: """
            select region, 'cases' as stream, report_date as date, 1 as days, new_cases as count
            from intermediate.int_case_counts
            order by all
        """,
    },
    assumes=Assumptions(reads=("cases",)),
    estimate=estimate,
    preload=(fit_region.__module__,),
    short_lived=(fit_region,),
    tables=TABLES,
)
