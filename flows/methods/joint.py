"""The joint model: one job for all regions, and one for each fold of its cross-validation."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import chain

import numpy as np
import pandas as pd

from flows.methods import checks, joint_counties, joint_world
from flows.methods.base import Fitting, JobFailed, Pending, Run, bounded, doubles
from flows.methods.regions import QUERIES as REGION_QUERIES
from flows.methods.regions import (
    Total,
    default_regions,
    nesting,
    populations,
    wanted_regions,
    wanted_totals,
)
from models_py.checks.evidence import Assumptions
from models_py.joint import validation
from models_py.joint.ages.data import AgeData
from models_py.joint.assumptions import REVISED_WEEKS, VISITS_A_HEAD, age_ifrs, rough_age_ifrs
from models_py.joint.calendar import Calendar
from models_py.joint.calibration import Calibration
from models_py.joint.counties import fit_counties
from models_py.joint.data import JointData
from models_py.joint.fit import JointFit, fit_together
from models_py.joint.revisions import with_completeness
from models_py.results import Check, Fit, no_estimates
from models_py.streams import STREAMS
from models_py.totals import total_diagnostics
from models_py.wastewater import weekly_index
from models_py.world.fit import fit_countries

# A region needs this many reports above zero, of any streams.
LEAST_REPORTS = 3
Folds = list[tuple[list[str], Pending[dict[str, pd.DataFrame]]]]

QUERIES = {
    **REGION_QUERIES,
    **joint_counties.QUERIES,
    **joint_world.QUERIES,
    "counts": """
        select region, stream, week_ending, weeks, count, is_by_report_date is true as is_by_report_date,
            looks_incomplete
        from intermediate.int_joint_counts order by all
    """,
    "releases": f"""
        select region, stream, week_ending, as_of, value from intermediate.int_joint_releases
        qualify week_ending >= max(week_ending) over (partition by stream, as_of) - {7 * REVISED_WEEKS}
        order by all
    """,
    "wastewater": """
        select region, site, method, date, concentration, population_served
        from staging.stg_wastewater__samples cross join staging.stg_run__settings
        where through_date is null or date + (6 - dayofweek(date))::integer <= through_date
        order by all
    """,
    "covariates": "select * from intermediate.int_joint_covariates order by all",
    "surveys": "select * from intermediate.int_joint_surveys order by all",
    "age_surveys": "select * from intermediate.int_age_surveys order by all",
    "calendar": "select kind, name, first_date, last_date from seeds.epidemic_calendar order by all",
    "ages": "select * from intermediate.int_joint_ages order by all",
    checks.STEPS: checks.QUERIES[checks.STEPS],
    "on_request": "select region from raw.regions where is_on_request order by region",
    "older": "select region, share_over_65 from raw.regions order by region",
    "calibrations": """
        select regions.region, countries.name, calibrations.*
        from raw.regions
        inner join seeds.country_calibrations as calibrations using (country)
        inner join seeds.countries on iso3 = country
        order by region, middle_date
    """,
    "calibrated_ages": """
        select country as region, age, population from intermediate.int_own_country_ages order by all
    """,
    # The checks take a share of visits as the count that the model takes it for.
    checks.REPORTS: f"""
        select
            region, stream, week_ending as date, 7 * weeks as days,
            count * if(stream = 'visits', {VISITS_A_HEAD} * population, 1) as count
        from intermediate.int_joint_counts
        left join intermediate.int_regions using (region)
        where stream <> 'visits' or population is not null
        union all
        select region, stream, week_ending, 7 * weeks, count from intermediate.int_county_counts
        union all
        select region, stream, week_ending, 7 * weeks, count from intermediate.int_country_counts
        anti join intermediate.int_joint_counts using (region)
        order by all
    """,
    checks.SURVEYS: f"""
        ({checks.QUERIES[checks.SURVEYS]})
        union all
        select region, 'antibody', survey_date, positive_share, sample_size
        from intermediate.int_country_surveys
        anti join (select unnest([region, parent]) as region from intermediate.int_regions
            semi join intermediate.int_joint_counts using (region)) using (region)
        where is_scored
        order by all
    """,
}
TABLES = {
    "draws": {
        "draw": "smallint",
        "week_ending": "date",
        **dict.fromkeys(("infections", "first_infections", "days_positive"), "float"),
    },
    "county_draws": {"week_ending": "date", "departures": "tinyint[]"},
    "ages": {
        "age_group": "varchar",
        "week_ending": "date",
        **doubles("population", *bounded("people_infected")),
        "caveat": "varchar",
        "is_converged": "boolean",
    },
    "age_draws": {"age_group": "varchar", "week_ending": "date", "people_infected": "integer[]"},
    "age_predictions": {
        **dict.fromkeys(("series", "site", "age_group"), "varchar"),
        "survey_date": "date",
        **dict.fromkeys(("youngest", "oldest", "fold"), "integer"),
        **doubles("positive_share", *bounded("predicted_share"), "all_ages_share", "interval_level"),
    },
    "streams": {
        "stream": "varchar",
        "week_ending": "date",
        "weeks": "integer",
        **doubles("reported", *bounded("expected"), "weight", "interval_level"),
    },
    "forecasts": {
        "stream": "varchar",
        "week_ending": "date",
        "horizon": "integer",
        **doubles("quantile_level", "value"),
    },
    "parameters": {
        **dict.fromkeys(("parameter", "kind", "description", "term", "subject", "detail"), "varchar"),
        **doubles("estimate", "lower", "upper", "interval_level"),
    },
    "survey_predictions": {
        "series": "varchar",
        "site": "varchar",
        "survey_date": "date",
        "positive_share": "double",
        "is_fitted": "boolean",
        "fold": "integer",
        **bounded("predicted_share"),
        "interval_level": "double",
        "is_held_out": "boolean",
    },
    "country_predictions": {
        "method": "varchar",
        "survey": "varchar",
        "survey_date": "date",
        "fold": "integer",
        **doubles("positive_share", *bounded("predicted_share"), "interval_level"),
    },
}


def prepared(run: Run) -> Run:
    """Its counts gain their completeness, and the index of wastewater with that index's steps."""
    counts, steps = with_completeness(run.inputs["counts"], run.inputs["releases"]), run.inputs[checks.STEPS]
    index, unlinked = weekly_index(run.inputs["wastewater"])
    if len(index):
        counts = pd.concat([counts, index.assign(stream="wastewater", weeks=1, is_by_report_date=False)])
    if len(unlinked):
        steps = pd.concat([steps, unlinked.assign(stream="wastewater")], ignore_index=True)
    return replace(run, inputs={**run.inputs, "counts": counts.reset_index(drop=True), checks.STEPS: steps})


def joint_data(run: Run, regions: Collection[str]) -> JointData:
    table = pd.DataFrame({"population": populations(run)}).loc[sorted(regions)]
    rough = rough_age_ifrs(run.inputs["older"].set_index("region")["share_over_65"])
    table["age_ifr"] = age_ifrs(run.inputs["ages"]).combine_first(rough)
    counts, covariates, surveys = (run.inputs[name] for name in ("counts", "covariates", "surveys"))
    data = JointData.of(table, counts, covariates, surveys, calendar=Calendar.of(run.inputs["calendar"]))
    of_countries = age_ifrs(run.inputs["calibrated_ages"])
    calibrations = {
        str(region): Calibration.of(rows, of_countries[rows["country"].iloc[0]], data.weeks[-1])
        for region, rows in run.inputs["calibrations"].groupby("region")
    }
    ages = AgeData.of(run.inputs["age_surveys"], run.inputs["ages"], table.index)
    return data.with_steps(run.inputs[checks.STEPS]).with_calibrations(calibrations).with_ages(ages)


def fitted_together(run: Run, reporting: Collection[str]) -> list[str]:
    return default_regions(run, set(reporting) - set(run.inputs["on_request"]["region"]))


def refusals(run: Run, regions: Collection[str]) -> dict[str, str]:
    """Why each region that cannot be fitted is skipped."""
    counts, population, reasons = run.inputs["counts"], populations(run), {}
    reports = counts.loc[counts["count"] > 0, "region"].value_counts()
    any_stream = " or ".join(", ".join(STREAMS).rsplit(", ", 1))
    for region in regions:
        if (found := reports.get(region, 0)) < LEAST_REPORTS:
            reasons[region] = (
                f"It has {found} weekly reports above zero of {any_stream}, and needs {LEAST_REPORTS}."
            )
        elif not population.get(region, np.nan) > 0:
            reasons[region] = "Its population is unknown. " + (
                "Give it with --population, or in the regions file."
                if run.has_own_regions
                else "The Census's file lacks it, so estimate it from your own reports, in another warehouse."
            )
    return reasons


def outside_totals(run: Run) -> set[str]:
    """The user's regions that no total would report as lacking, and so must answer for themselves."""
    regions, nested = run.inputs["regions"], nesting(run)
    totals = nested.holding(set(run.inputs["counts"]["region"]))
    known = set(regions.loc[regions["population"].notna(), "region"]) - totals
    return {each for each in known if run.has_own_regions and totals.isdisjoint(nested.above(each))}


def submit_folds(run: Run, data: JointData) -> Folds:
    settings, seed = run.settings.joint, run.settings.seed
    if not (folds := validation.folds(data, settings.folds)):
        return []
    early = validation.up_to_surveys(data)
    return [
        (fold, run.submit(f"fold {number}", validation.predict_fold, early, fold, settings, seed))
        for number, fold in enumerate(folds, start=1)
    ]


def with_predictions(whole: JointFit, folds: Folds) -> dict[str, Fit]:
    fits, parts = dict(whole.fits), defaultdict(list)
    if whole.predictions is not None:
        parts["survey_predictions"].append(whole.predictions)
    for number, (regions, job) in enumerate(folds, start=1):
        try:
            for name, rows in job.result().items():
                parts[name].append(rows.assign(fold=number))
        except JobFailed as failure:
            check = Check(
                "cross_validated", False, f"Its surveys could not be predicted without them. {failure}"
            )
            fits |= {region: fits[region].with_checks(check) for region in regions}
    for name, frames in parts.items():
        for region, rows in pd.concat(frames, ignore_index=True).groupby("region"):
            if fit := fits.get(str(region)):
                rows = rows.drop(columns="region").reset_index(drop=True)
                fits[fit.region] = replace(fit, tables={**fit.tables, name: rows})
    return fits


def total_fit(run: Run, total: Total, fits: Mapping[str, Fit], sums: Mapping[str, Fit]) -> Fit:
    population = populations(run)
    people = sum(population[member] for member in total.members)
    coverage = total_diagnostics(
        total.population, [fits[each] for each in total.members], people, total.lacking
    )
    if coverage.status == "failed":
        return Fit(total.region, coverage)
    own = sums[total.region].diagnostics
    diagnostics = replace(coverage, status=own.status, reason=own.reason, draws=own.draws)
    return replace(sums[total.region], diagnostics=diagnostics)


def submit_usual(run: Run, regions: Collection[str], skipped: Mapping[str, Fit]) -> Iterator[Fit]:
    """The jobs start at once, and the fits wait for them."""
    data, nested = joint_data(run, regions), nesting(run)
    members = {
        total: [region for region in sorted(regions) if total in nested.above(region)]
        for total in sorted(nested.holding(regions))
    }
    job = run.submit("all regions", fit_together, data, members, run.settings.joint, run.settings.seed)
    return usual_fits(run, job, submit_folds(run, data), {*regions, *members}, skipped)


def usual_fits(
    run: Run, job: Pending[JointFit], folds: Folds, regions: Collection[str], skipped: Mapping[str, Fit]
) -> Iterator[Fit]:
    try:
        whole = job.result()
    except JobFailed as failure:
        yield from (no_estimates(region, "failed", str(failure)) for region in sorted(regions))
        return
    counties, fits = joint_counties.submit(run, whole), with_predictions(whole, folds)
    yield from fits.values()
    yield from (
        total_fit(run, total, fits, whole.totals) for total in wanted_totals(run, {**fits, **skipped})
    )
    yield from joint_counties.fits(counties)


def submit_added(run: Run, added: Collection[str], usual: Collection[str]) -> Pending[JointFit]:
    data = joint_data(run, {*added, *usual})
    settings, seed = run.settings.joint, run.settings.seed
    return run.submit("added regions", fit_together, data, {}, settings, seed, sorted(added))


def added_fits(added: Collection[str], job: Pending[JointFit]) -> Iterator[Fit]:
    try:
        yield from with_predictions(job.result(), []).values()
    except JobFailed as failure:
        yield from (no_estimates(region, "failed", str(failure)) for region in sorted(added))


def submit_regions(run: Run) -> Iterator[Fit]:
    """A US territory, or a province that only ``--regions`` brings in, is *added* in a second fit.

    So it learns from the usual regions, and changes none of their numbers.
    """
    run = prepared(run)
    counted, parents = set(run.inputs["counts"]["region"]), set(nesting(run).families)
    reporting = counted or set(populations(run)) - parents
    usual = set(fitted_together(run, reporting))
    wanted = wanted_regions(run, reporting) if run.settings.regions else counted - parents
    added = set(wanted).intersection(populations(run)) - usual
    refused = refusals(run, sorted(usual | added | outside_totals(run)))
    skipped = {name: no_estimates(name, "skipped", why) for name, why in refused.items()}
    usual, added = usual - set(skipped), added - set(skipped)
    later = added_fits(added, submit_added(run, added, usual)) if added else ()
    return chain(skipped.values(), submit_usual(run, usual, skipped) if usual else (), later)


def estimate(run: Run) -> Iterator[Fit]:
    """Countries are fitted apart from the US sources' regions, so neither can change the other's numbers."""
    if run.inputs["countries"].empty:
        yield from submit_regions(run)
        return
    reporting = set(run.inputs["counts"]["region"])
    wanted = (reporting | nesting(run).holding(reporting)).intersection(run.chosen(reporting))
    regions = submit_regions(run) if wanted else ()
    world = joint_world.fit_world(run)
    yield from joint_world.with_world(run, world, list(regions))


FITTING = Fitting(
    queries=QUERIES,
    estimate=estimate,
    tables=TABLES,
    preload=(fit_counties.__module__,),
    short_lived=(fit_counties, fit_countries),
    assumes=Assumptions(reads=tuple(STREAMS), copes_with_ended_streams=True, fits_declared_steps=True),
)
