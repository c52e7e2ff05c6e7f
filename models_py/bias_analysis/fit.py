"""The method's jobs: meld a scenario, fit a region, fit a total."""

import dataclasses
import datetime
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.bias_analysis.data import RegionData, reaches_last_date
from models_py.bias_analysis.draws import LEVEL, Draws, region_draws, total_draws
from models_py.bias_analysis.melding import Melded, meld
from models_py.bias_analysis.priors import Prior
from models_py.bias_analysis.sampling_error import enough_cases, first_sound_day, sampling_variance
from models_py.bias_analysis.scenarios import Scenario
from models_py.bias_analysis.settings import Totals
from models_py.bias_analysis.tables import estimate_tables, interval, pooled_interval
from models_py.results import Check, Diagnostics, Fit, with_bounds

MIN_EFFECTIVE_DRAWS = 400


@dataclass(frozen=True)
class MeldedScenario:
    """A scenario with its draws, or with None and the reason. Beside draws, a reason is a warning."""

    scenario: Scenario
    melded: Melded | None
    reason: str | None = None


def meld_scenario(
    scenario: Scenario, priors: Mapping[str, Prior], prior_draws: int, draws: int, seed: int
) -> MeldedScenario:
    try:
        melded = meld(priors, scenario.correlation, prior_draws, draws, seed)
    except ValueError as error:
        return MeldedScenario(scenario, None, str(error))
    warning = (
        f"The priors barely agree: melding leaves {melded.effective_draws:.0f} effective draws, where "
        f"{MIN_EFFECTIVE_DRAWS} are needed. Widen them, or raise bias_analysis.prior_draws."
    )
    return MeldedScenario(scenario, melded, warning if melded.effective_draws < MIN_EFFECTIVE_DRAWS else None)


def _with_draws(scenarios: Sequence[MeldedScenario]) -> list[Melded]:
    return [each.melded for each in scenarios if each.melded]


def _scenario_table(draws: Draws, scenarios: Sequence[MeldedScenario]) -> pd.DataFrame:
    estimates = np.full((3, len(scenarios)), np.nan)
    estimates[:, [each.melded is not None for each in scenarios]] = interval(draws.scenarios)
    return pd.DataFrame(
        {
            "scenario": [each.scenario.name for each in scenarios],
            "position": range(len(scenarios)),
            "changes": [each.scenario.changes for each in scenarios],
            **with_bounds("cumulative_infections", estimates),
            "interval_level": LEVEL,
            "effective_draws": [each.melded.effective_draws if each.melded else np.nan for each in scenarios],
            "reason": [each.reason for each in scenarios],
        }
    )


def _fit(
    region: str,
    draws: Draws,
    tables: Mapping[str, pd.DataFrame],
    scenarios: Sequence[MeldedScenario],
    diagnostics: Diagnostics,
    started: float,
) -> Fit:
    base = _with_draws(scenarios)[0]
    tables = {**tables, "scenarios": _scenario_table(draws, scenarios), "priors": base.densities}
    diagnostics = dataclasses.replace(
        diagnostics,
        min_ess=base.effective_draws,
        draws=len(base.sensitivity),
        seconds=time.process_time() - started,
    )
    warning = scenarios[0].reason
    melded = Check(
        "converged", not warning, warning or f"Melding leaves {base.effective_draws:.0f} effective draws."
    )
    return Fit(region, diagnostics, tables).with_checks(melded)


def _unclipped(draws: Draws) -> Check:
    is_clipped, day = bool(draws.days["is_clipped"].iloc[-1]), f"{draws.days.index[-1]:%Y-%m-%d}"
    if is_clipped:
        detail = f"The estimate or a bound for {day} was clipped to lie between the cases and the population."
    else:
        detail = f"The estimate for {day} lies between the cases and the population without clipping."
    return Check("unclipped", not is_clipped, detail)


def fit_region(
    region: str, data: RegionData, as_of: datetime.date, scenarios: Sequence[MeldedScenario]
) -> Fit:
    """Correct a region that ``refusal`` lets through. The first scenario is the base case, and has draws."""
    started = time.process_time()
    draws = region_draws(data, data.last_date, _with_draws(scenarios))
    first_day = first_sound_day([sampling_variance(draws)])
    tables = estimate_tables(draws.since(first_day), interval(draws.accuracy_share), [region])
    fit = _fit(region, draws, tables, scenarios, Diagnostics(), started)
    return fit.with_checks(
        reaches_last_date(data.last_date, as_of), enough_cases(draws, first_day), _unclipped(draws)
    )


def fit_total(
    region: str,
    members: Mapping[str, RegionData],
    coverage: Diagnostics,
    as_of: datetime.date,
    scenarios: Sequence[MeldedScenario],
    totals: Totals,
) -> Fit:
    """Sum regions, which all use the same draws. ``coverage`` says what the total lacks."""
    started, melded = time.process_time(), _with_draws(scenarios)
    last_date = max(data.last_date for data in members.values())
    shares, variances = [], []

    def member_draws(data: RegionData) -> Draws:
        member = region_draws(data, last_date, melded)
        shares.append(member.accuracy_share)
        variances.append(sampling_variance(member))
        return member

    draws = total_draws(map(member_draws, members.values()), totals)
    if totals == "from_regions":
        accuracy = pooled_interval(shares, [data.population for data in members.values()])
    else:
        accuracy = interval(draws.accuracy_share)
    first_day = first_sound_day(variances)
    tables = estimate_tables(draws.since(first_day), accuracy, list(members))
    return _fit(region, draws, tables, scenarios, coverage, started).with_checks(
        reaches_last_date(last_date, as_of), enough_cases(draws, first_day)
    )
