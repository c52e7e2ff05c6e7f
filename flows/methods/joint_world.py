"""The joint model's countries: each one's waves, then the calibration and its folds, then their levels."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from flows.methods.base import JobFailed, Run
from models_py.joint.assumptions import age_ifrs
from models_py.joint.calendar import Calendar
from models_py.results import Fit, no_estimates
from models_py.totals import total_diagnostics
from models_py.world import validation
from models_py.world.calibration import calibrate
from models_py.world.country import Reports, excess_ratio, own_calendar
from models_py.world.fit import fit_countries
from models_py.world.level import Country
from models_py.world.shape import Shape, fit_shape
from models_py.world.total import world_tables

# A job gives so many countries their level. Each takes too little time to be worth a job of its own.
COUNTRIES_A_JOB = 12

# All are empty without --world.
QUERIES = {
    "world": "select region, population from intermediate.int_countries where parent is null",
    "countries": """
        select
            region, population, coalesce(income_group, '') as income_group, reason,
            expected_deaths, excess_deaths,
            (
                select sum(count) from intermediate.int_country_counts as counts
                where counts.region = countries.region and stream = 'deaths' and week_ending <= end_date
            ) as reported_deaths
        from intermediate.int_countries as countries
        left join intermediate.int_country_excess using (region)
        where parent is not null
        order by region
    """,
    "country_ages": "select region, age, population from intermediate.int_country_ages order by all",
    "country_counts": """
        select region, stream, week_ending, weeks, count, true as is_by_report_date
        from intermediate.int_country_counts order by all
    """,
    "country_vaccinations": """
        select region, date, vaccinated_share from intermediate.int_country_vaccinations
        where vaccinated_share is not null order by all
    """,
    "country_variants": """
        select region, variant, majority_date from intermediate.int_country_variants order by all
    """,
    # Those who die of an infection are reported about a week after it has given others antibodies.
    "country_surveys": """
        select
            region, survey, scope, survey_date, positive_share, sample_size::double as sample_size, is_scored,
            is_test_adjusted is true as is_test_adjusted, is_random_sample is true as is_random_sample,
            'antibody' as kind,
            (
                select coalesce(sum(count), 0) from intermediate.int_country_counts as counts
                where counts.region = surveys.region and stream = 'deaths' and week_ending <= survey_date + 10
            ) as reported_deaths
        from intermediate.int_country_surveys as surveys
        where is_used
        order by all
    """,
}


@dataclass(frozen=True)
class World:
    """Every place as a country, even if the US sources have it too, and its held-out predictions."""

    fits: Mapping[str, Fit]
    predictions: pd.DataFrame


def reports_of(run: Run) -> Iterator[Reports]:
    """Of each country that can be fitted."""
    places, fatality = run.inputs["countries"], age_ifrs(run.inputs["country_ages"])
    usual = Calendar.of(run.inputs["calendar"])
    for region, people in places[places["reason"].isna()].set_index("region")["population"].items():
        counts, doses, variants = (
            run.rows(f"country_{name}", str(region)) for name in ("counts", "vaccinations", "variants")
        )
        calendar = own_calendar(usual, dict(zip(variants["variant"], variants["majority_date"], strict=True)))
        vaccinated = doses.set_index("date")["vaccinated_share"]
        yield Reports(str(region), float(people), float(fatality[region]), counts, vaccinated, calendar)


def with_shapes(run: Run) -> tuple[list[Country], dict[str, Fit]]:
    """The countries whose waves were found, and the fit of each other place, which says why not."""
    places = run.inputs["countries"].set_index("region")
    unfitted = {name: no_estimates(name, "skipped", why) for name, why in places["reason"].dropna().items()}
    settings, seed = run.settings.joint, run.settings.seed
    jobs = [(each, run.submit(each.region, fit_shape, each, settings, seed)) for each in reports_of(run)]
    countries, last_week = [], run.inputs["country_counts"]["week_ending"].max()
    for reports, job in jobs:
        try:
            countries.append(_country(run, reports, job.result(), places.loc[reports.region], last_week))
        except JobFailed as failure:
            unfitted[reports.region] = no_estimates(reports.region, "failed", str(failure))
    return countries, unfitted


def _country(run: Run, reports: Reports, shape: Shape, place: pd.Series, last_week: pd.Timestamp) -> Country:
    surveys = run.rows("country_surveys", reports.region)
    surveys = surveys[surveys["survey_date"] <= shape.weeks[-1] + pd.Timedelta(weeks=3)]
    surveys = surveys.assign(
        implied_by_deaths=validation.implied_by_deaths(surveys["reported_deaths"], reports)
    )
    ratio = excess_ratio(*place[["excess_deaths", "expected_deaths", "reported_deaths"]].astype(float))
    is_long_after = last_week > shape.calendar.days["nearly all infected"]
    return Country(
        reports.region, reports.population, place["income_group"], ratio, shape, surveys, is_long_after
    )


def fit_world(run: Run) -> World:
    countries, fits = with_shapes(run)
    settings, seed = run.settings.joint, run.settings.seed
    surveyed = [each for each in countries if len(each.surveys)]
    whole = run.submit("calibration", calibrate, surveyed, settings)
    folds = [
        run.submit(f"countries' fold {number}", validation.predict_fold, surveyed, fold, settings, seed)
        for number, fold in enumerate(validation.folds(surveyed, settings.folds), start=1)
    ]
    try:
        calibration = whole.result()
        parts = [job.result().assign(fold=number) for number, job in enumerate(folds, start=1)]
    except JobFailed as failure:
        why = f"The calibration of all countries failed. {failure}"
        fits |= {each.region: no_estimates(each.region, "failed", why) for each in countries}
        return World(fits, validation.NO_PREDICTIONS)

    predictions = pd.concat(parts, ignore_index=True) if parts else validation.NO_PREDICTIONS
    groups = run.inputs["countries"].set_index("region")["income_group"]
    misses = {group: validation.typical_miss(predictions, groups, group) for group in sorted(set(groups))}
    wanted = [each for each in countries if each.region in run.chosen([each.region])]
    batches = [wanted[start : start + COUNTRIES_A_JOB] for start in range(0, len(wanted), COUNTRIES_A_JOB)]
    arguments = calibration, _national(run), misses, settings, seed
    jobs = [
        run.submit(f"levels of {batch[0].region} to {batch[-1].region}", fit_countries, batch, *arguments)
        for batch in batches
    ]
    for batch, job in zip(batches, jobs, strict=True):
        try:
            fits |= {fit.region: fit for fit in job.result()}
        except JobFailed as failure:
            fits |= {each.region: no_estimates(each.region, "failed", str(failure)) for each in batch}
    return World(fits, predictions)


def _national(run: Run) -> pd.DataFrame:
    surveys = run.inputs["country_surveys"]
    return surveys.loc[surveys["scope"] == "national", ["region", "kind", "survey_date", "is_random_sample"]]


def with_world(run: Run, world: World, us_fits: Sequence[Fit]) -> Iterator[Fit]:
    """What the US sources gave stands. Only a place that they skipped is taken from the world's fit."""
    fits = {fit.region: fit for fit in us_fits}
    fits |= {
        region: fit
        for region, fit in world.fits.items()
        if region not in fits or fits[region].diagnostics.status == "skipped"
    }
    for region, rows in world.predictions.groupby("region"):
        if (fit := fits.get(str(region))) and fit.has_estimates:
            rows = rows.drop(columns="region").reset_index(drop=True)
            fits[fit.region] = replace(fit, tables={**fit.tables, "country_predictions": rows})
    yield from fits.values()
    for region, population in run.inputs["world"].itertuples(index=False):
        if region in run.chosen([region]):
            yield _total(run, region, float(population), fits)


def _total(run: Run, region: str, population: float, fits: Mapping[str, Fit]) -> Fit:
    people = run.inputs["countries"].set_index("region")["population"].dropna().astype(float)
    members = [fits[each] for each in people.index if each in fits and fits[each].has_estimates]
    lacking = people.drop([fit.region for fit in members])
    diagnostics = total_diagnostics(population, members, people.sum() - lacking.sum(), lacking.to_dict())
    if diagnostics.status == "failed":
        return Fit(region, diagnostics)
    calendar = Calendar.of(run.inputs["calendar"])
    tables, why = world_tables(members, _national(run), calendar, run.settings.joint, run.settings.seed, fits)
    diagnostics = replace(diagnostics, reason=why, draws=members[0].diagnostics.draws)
    return Fit(region, diagnostics, tables, expects_undercount=True, allows_for_steps=True)
