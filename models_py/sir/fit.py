"""Fit one region, and say how far the result can be trusted."""

import time
from dataclasses import asdict, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from models_py.results import Check, Diagnostics, Fit, no_estimates, ratio
from models_py.seeds import generator
from models_py.sir.chain import Chain, RegionFit, learned_priors
from models_py.sir.coordinates import Epidemics, expected_deaths
from models_py.sir.data import BOUNDS, SirData
from models_py.sir.draws import draw_tables, paired_rows, projected
from models_py.sir.estimates import estimate_tables, weekly_estimates
from models_py.sir.settings import CHAINS, SirSettings

if TYPE_CHECKING:
    from models_py.sir.posterior import Posterior

# Deaths follow infections by over three weeks, so a shorter series says nothing of its own days.
MIN_DAYS = 28
# A median this share of the way to the cap has half the draws in the last tenth of the prior's range.
NEAR_CAP = 0.9


def reason_not_to_fit(data: SirData) -> str | None:
    deaths = np.nansum(data.new_deaths)
    if not data.population > 0:
        return "It has no population. Add it to the census_population source."
    if data.days < MIN_DAYS:
        return f"It has {data.days} days of reports, and the model needs {MIN_DAYS}. Supply a longer series."
    if deaths < 1:
        return f"It has no deaths by {data.dates[-1]:%Y-%m-%d}, and the model works back from deaths."
    if deaths >= BOUNDS["ifr"][1] * data.population:
        return (
            f"Its {deaths:,.0f} deaths are {BOUNDS['ifr'][1]:.0%} or more of its population of "
            f"{data.population:,.0f}, above the highest fatality rate that the model allows. "
            "Check the population and the deaths."
        )
    return None


def diagnosed(region: str, posterior: "Posterior", settings: SirSettings, seconds: float) -> Fit:
    """A fit without tables as yet, whose status says how the sampler fared."""
    out_of_time = (
        f"The time budget of {settings.time_budget_seconds:g} s ran out in attempt {posterior.attempts}. "
        "Raise sir.time_budget_seconds."
    )
    diagnostics = Diagnostics("failed", attempts=posterior.attempts, seconds=seconds)
    if posterior.best is None:
        return Fit(region, diagnostics).with_checks(Check("converged", False, out_of_time))
    convergence = posterior.best.convergence
    if convergence.is_ok:
        detail = (
            f"The sampler converged: R-hat {convergence.max_r_hat:.3f}, "
            f"{int(convergence.min_ess)} effective draws."
        )
    else:
        if posterior.ran_out_of_time:
            remedy = out_of_time
        elif convergence.is_stuck:
            remedy = "The model may be unable to explain these reports. Try an earlier --through."
        else:
            remedy = "Raise sir.max_attempts or sir.draws, or look for a backlog in marts.reports_daily."
        detail = f"The sampler did not converge: {', '.join(convergence.faults())}. {remedy}"
    diagnostics = replace(
        diagnostics, status="failed" if convergence.is_hopeless else "ok", **asdict(convergence)
    )
    return Fit(region, diagnostics).with_checks(Check("converged", convergence.is_ok, detail))


def reaches_last_date(data: SirData, last_date: pd.Timestamp) -> Check:
    ending = f"Its reports end on {data.dates[-1]:%Y-%m-%d}"
    if data.dates[-1] >= last_date:
        return Check("reaches_last_date", True, f"{ending}, as the run does.")
    return Check(
        "reaches_last_date",
        False,
        f"{ending}; its draws, and the weeks and totals made from them, are projected from there to "
        f"{last_date:%Y-%m-%d}. Use --through to end all regions together.",
    )


def ifr_below_cap(ifr: np.ndarray) -> Check:
    """Draws that crowd against the end of the prior leave a narrow interval, which the data did not earn."""
    median, cap = float(np.median(ifr)), BOUNDS["ifr"][1]
    rate = f"Its fatality rate, {median:.2%},"
    if median < NEAR_CAP * cap:
        return Check("ifr_below_cap", True, f"{rate} is clear of the cap of {cap:.0%}.")
    effect = "its infections may be too many and their interval too narrow"
    return Check("ifr_below_cap", False, f"{rate} sits against the method's cap of {cap:.0%}, so {effect}.")


def stored_tables(
    region: str,
    epidemics: Epidemics,
    data: SirData,
    settings: SirSettings,
    seed: int,
    last_date: pd.Timestamp,
) -> dict[str, pd.DataFrame]:
    # The count must not depend on retries: a draw with no partner would be missing from a sum of regions.
    count = min(settings.stored_draws, CHAINS * settings.draws)
    phi = epidemics.parameters.get("phi") if settings.pair_draws_by == "phi" else None
    stored = epidemics.take(paired_rows(phi, len(epidemics.infections), count, seed, region))
    dates = pd.date_range(data.dates[0], last_date)
    rng = generator(seed, "sir", "projection", region)
    stored = projected(stored, data.population, len(dates) - data.days, rng)
    cases = np.pad(data.cumulative_cases, (0, len(dates) - data.days))
    undercount = ratio(stored.cumulative_infections, cases)
    return {
        **draw_tables(stored, dates),
        "weekly": weekly_estimates(stored, dates, data.population, undercount),
    }


def fit_region(
    region: str, data: SirData, chain: Chain, settings: SirSettings, seed: int, last_date: pd.Timestamp
) -> Fit:
    """Fit a region under the chain's priors.

    Parameters
    ----------
    last_date
        The last day of any region. Stored draws run to it, so that no region drops out of a sum.
    """
    if reason := reason_not_to_fit(data):
        return no_estimates(region, "failed", reason)
    if not settings.use_cases:
        data = replace(data, periods=data.periods[:0])

    # The sampler takes seconds to import, and the process that hands out fits never needs it.
    from models_py.sir.posterior import sample_posterior

    started = time.perf_counter()
    posterior = sample_posterior(data, chain.priors, settings, generator(seed, "sir", region))
    fit = diagnosed(region, posterior, settings, time.perf_counter() - started)
    if posterior.best is None or not fit.has_estimates:
        return fit
    fit = fit.with_checks(chain.check(data, settings.use_cases), reaches_last_date(data, last_date))

    epidemics = posterior.best.epidemics
    fit = fit.with_checks(ifr_below_cap(epidemics.parameters["ifr"]))
    deaths = expected_deaths(epidemics.infections, epidemics.parameters, data.delay_pmf)
    undercount = ratio(epidemics.cumulative_infections, data.cumulative_cases)
    tables = {
        **estimate_tables(epidemics, data.dates, data.population, deaths, undercount),
        **stored_tables(region, epidemics, data, settings, seed, last_date),
    }
    learned = learned_priors(epidemics.parameters, chain.priors) if len(data.surveys) else None
    return RegionFit(region, fit.diagnostics, tables, learned, checks=fit.checks, taught_by=chain.taught_by)
