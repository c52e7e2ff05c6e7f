"""The SIR method: regions with surveys in turn, then the rest together, then totals and projections."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from flows.methods import bases, checks, regions, sir_projection
from flows.methods.base import Fitting, Pending, Run, doubles, fit_or_failure
from flows.methods.regions import named_in_setting, populations, wanted_regions, wanted_totals
from models_py.checks.evidence import NO_OMICRON, NO_VACCINATION, Assumptions
from models_py.results import Check, Fit, no_estimates
from models_py.sir.chain import LEVEL_CHECK, Chain, first_chain
from models_py.sir.data import SirData, death_delay_pmf, from_frames
from models_py.sir.fit import fit_region
from models_py.sir.settings import SirSettings
from models_py.sir.totals import Member, fit_total


def observations(run: Run) -> dict[str, SirData]:
    """The data of every region with reports."""
    population, delay_pmf = populations(run), death_delay_pmf(run.settings.sir.death_delay_mean_days)
    return {
        region: from_frames(
            population.get(region, np.nan),
            run.rows("days", region),
            run.rows("periods", region),
            run.rows("surveys", region),
            delay_pmf,
        )
        for region in run.inputs["days"]["region"].unique()
    }


def chain_links(run: Run, data: Mapping[str, SirData], wanted: list[str]) -> list[str]:
    """The regions with surveys on which the wanted ones depend, in survey_order and then by date."""
    order = named_in_setting(run, run.settings.sir.survey_order, SirSettings.survey_order)

    def place(region: str) -> tuple[int, pd.Timestamp, str]:
        first_survey = data[region].dates[int(data[region].surveys[:, 0].min()) - 1]
        return order.index(region) if region in order else len(order), first_survey, region

    links = sorted((region for region in data if len(data[region].surveys)), key=place)
    needed = [
        links.index(region) + 1 if region in links else len(links) for region in wanted if region in data
    ]
    return links[: max(needed, default=0)]


def starting_chain(run: Run, data: Mapping[str, SirData]) -> Chain:
    return first_chain(run.settings.sir, has_surveys=any(len(each.surveys) for each in data.values()))


def with_caveat(total: Fit, caveat: str | None) -> Fit:
    """A total names its members with warnings, but a doubt that all of them share is its own too."""
    return total.with_checks(Check(LEVEL_CHECK, False, caveat)) if caveat and total.has_estimates else total


def region_fits(run: Run, data: Mapping[str, SirData]) -> Iterator[Fit]:
    settings, wanted = run.settings.sir, wanted_regions(run, data)
    links = chain_links(run, data, wanted)
    last_date = run.inputs["days"]["report_date"].max()

    def start(region: str, chain: Chain) -> Pending[Fit]:
        return run.submit(
            region, fit_region, region, data[region], chain, settings, run.settings.seed, last_date
        )

    chain = starting_chain(run, data)
    for region in links:
        fit = fit_or_failure(region, start(region, chain))
        chain = chain.after(fit)
        yield fit

    pending = {region: start(region, chain) for region in wanted if region in data and region not in links}
    for region in wanted:
        if region in pending:
            yield fit_or_failure(region, pending.pop(region))
        elif region not in data:
            reason = "It has no reports of cases, deaths and tests up to the run's last date."
            yield no_estimates(region, "skipped", reason)


def estimate(run: Run) -> list[Fit]:
    data = observations(run)
    fits, totals = {fit.region: fit for fit in region_fits(run, data)}, []
    for total in wanted_totals(run, fits):
        members = [Member(fits[region], data[region]) for region in total.members]
        summed = fit_total(total.region, total.population, members, total.lacking)
        totals.append(with_caveat(summed, starting_chain(run, data).stored_caveat))
    return sir_projection.with_projections(run, [*fits.values(), *totals])


FITTING = Fitting(
    queries={
        **regions.QUERIES,
        "days": """
            select region, report_date, new_deaths, cumulative_cases
            from intermediate.int_sir_days order by all
        """,
        "periods": "select * from intermediate.int_sir_periods order by region, period_number",
        "surveys": """
            select region, kind, start_date, end_date, positive_share, sample_size
            from intermediate.int_surveys
            where is_fitted
            order by all
        """,
        bases.SURVEYS: """
            select region, kind, survey_date, is_random_sample
            from intermediate.int_surveys
            where is_fitted
            order by all
        """,
        **sir_projection.QUERIES,
        checks.REPORTS: checks.cleaned_reports("reports", "covid_tracking"),
    },
    estimate=estimate,
    assumes=Assumptions(reads=("cases", "tests", "deaths"), limits=(NO_VACCINATION, NO_OMICRON)),
    preload=(fit_region.__module__,),
    tables={
        "draws": {
            "draw": "smallint",
            "date": "date",
            **dict.fromkeys(["infections", "cumulative_infections", "infectious"], "float"),
        },
        "parameter_draws": {
            "draw": "smallint",
            **doubles("ifr", "infectious_days", "phi", "eta", "sigma", "seed_infections"),
        },
        **sir_projection.TABLES,
    },
)
