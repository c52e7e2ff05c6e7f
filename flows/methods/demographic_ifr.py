"""The demographic IFR method: every region at once, then the IFR of their totals."""

from collections.abc import Iterator

from flows.methods import checks, regions
from flows.methods.base import Fitting, Pending, Run, bounded, doubles, fit_or_failure
from flows.methods.regions import wanted_regions, wanted_totals
from models_py.checks.evidence import Assumptions
from models_py.demographic_ifr.fatality import Ages, death_rates
from models_py.demographic_ifr.fit import fit_region, fit_total
from models_py.demographic_ifr.indirect import SUFFIXES
from models_py.results import Fit, no_estimates


def ages_of(run: Run, region: str) -> Ages:
    people = run.rows("ages", region)["population"].to_numpy(float)
    life_table = run.inputs["life_table"]["death_probability"].to_numpy(float)
    used = life_table if run.settings.demographic_ifr.use_life_table else life_table[:0]
    return Ages(people, death_rates(used, len(people)))


def region_fits(run: Run) -> Iterator[Fit]:
    settings, seed = run.settings.demographic_ifr, run.settings.seed
    reporting, with_ages = set(run.inputs["reports"]["region"]), set(run.inputs["ages"]["region"])
    pending: dict[str, Pending[Fit]] = {}
    for region in wanted_regions(run, reporting):
        if region not in reporting:
            reason = "Neither the jhu nor the reports source has deaths for it up to the run's last date."
            yield no_estimates(region, "skipped", reason)
        elif region not in with_ages:
            yield no_estimates(region, "skipped", "It has no population by age. Add it to the ages source.")
        else:
            ages, reports = ages_of(run, region), run.rows("reports", region)
            pending[region] = run.submit(region, fit_region, region, ages, reports, settings, seed)
    for region, job in pending.items():
        yield fit_or_failure(region, job)


def estimate(run: Run) -> Iterator[Fit]:
    fits = {fit.region: fit for fit in region_fits(run)}
    yield from fits.values()
    if all(fit.diagnostics.status == "skipped" for fit in fits.values()):
        return
    for total in wanted_totals(run, fits):
        yield fit_total(total.region, total.population, [fits[one] for one in total.members], total.lacking)


def _with_inner(name: str) -> dict[str, str]:
    return doubles(*(name + suffix for suffix in SUFFIXES))


_SHARES = {
    "is_eligible": "boolean",
    **_with_inner("ever_infected_share"),
    **_with_inner("detected_share"),
    "is_ever_infected_capped": "boolean",
    "is_detected_capped": "boolean",
    "cumulative_deaths": "bigint",
    "cumulative_cases": "bigint",
    "daily_death_growth": "double",
    "interval_level": "double",
}

FITTING = Fitting(
    queries={
        **regions.QUERIES,
        "reports": "select * from intermediate.int_demographic_reports order by region, report_date",
        "ages": "select * from intermediate.int_joint_ages order by region, age",
        "life_table": "select death_probability from raw.life_table order by age",
        checks.REPORTS: checks.counts_in(
            "select region, report_date as date, cumulative_cases, cumulative_deaths "
            "from intermediate.int_demographic_reports"
        ),
    },
    estimate=estimate,
    assumes=Assumptions(takes_opening_total=True),
    preload=(fit_region.__module__,),
    tables={
        "regions": {
            "as_of": "date",
            "population": "bigint",
            **_with_inner("ifr"),
            **_SHARES,
            "exclusion": "varchar",
            "exclusion_reason": "varchar",
            "reported_death_ratio": "double",
            "uses_life_table": "boolean",
            "fitted_through": "date",
            "prior_ifr": "double",
            "fitted_deaths_ratio": "double",
            "outlying_week_share": "double",
            "distinct_run_share": "double",
            "acceptance_rate": "double",
            "tempering_rounds": "integer",
        },
        "days": {
            "date": "date",
            **_SHARES,
            "reported_new_deaths": "bigint",
            **bounded("expected_deaths", "expected_cumulative_deaths"),
        },
        "ages": {"age": "integer", "population": "bigint", **bounded("ifr"), "interval_level": "double"},
    },
)
