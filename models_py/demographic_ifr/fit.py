"""Fit one region, or combine the IFRs of several."""

import dataclasses
import time
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from models_py.demographic_ifr import checks, indirect
from models_py.demographic_ifr.fatality import Ages
from models_py.demographic_ifr.indirect import LEVEL, SUFFIXES, mean_and_bounds, with_suffixes
from models_py.demographic_ifr.model import Model
from models_py.demographic_ifr.settings import MIN_DAYS, DemographicIfrSettings
from models_py.demographic_ifr.tables import shared_tables
from models_py.demographic_ifr.tempering import meld
from models_py.results import Check, Diagnostics, Fit, median_and_interval, no_estimates, summary_table
from models_py.seeds import generator
from models_py.totals import total_diagnostics

TOTAL_REASON = "the rules are for single regions, and the eligible ones are no sample of the whole"


def fit_region(
    region: str, ages: Ages, reports: pd.DataFrame, settings: DemographicIfrSettings, seed: int
) -> Fit:
    """Meld the model to a region's deaths, and apply the indirect estimators.

    Parameters
    ----------
    reports
        ``report_date``, ``cumulative_deaths`` and ``cumulative_cases`` as published. Days may be missing.
    """
    started = time.perf_counter()
    reports = on_calendar(reports, settings)
    if len(reports) <= MIN_DAYS:
        first = pd.Timestamp(settings.start_date) + pd.Timedelta(days=MIN_DAYS)
        reason = f"It needs a death toll for a day from {first:%Y-%m-%d} to {settings.as_of}, and has none."
        return no_estimates(region, "skipped", reason)

    model = Model(ages, reports["cumulative_deaths"], settings)
    rng = generator(seed, "demographic_ifr", region)
    prior = rng.standard_normal((settings.runs, model.dimensions))
    melded = meld(model.log_likelihood, prior, settings.max_rounds, rng)
    if failure := checks.failure(melded):
        failed = Fit(region, Diagnostics("failed", seconds=time.perf_counter() - started))
        return failed.with_checks(Check("converged", False, failure))

    runs = model.parameters(melded.normals)
    ifr = mean_and_bounds(model.ifr(runs))
    totals, _ = model.expected_deaths(runs, np.arange(len(reports)))
    days = reports.join(indirect.eligibility(model.deaths, settings)).join(
        indirect.shares(reports, ages.population, ifr, settings.reported_death_ratio)
    )
    measures, own_checks = checks.judge(model, melded, totals)
    evaluated = _evaluated_day(days, settings)
    estimates = evaluated.assign(
        **with_suffixes("ifr", ifr),
        **measures,
        population=round(ages.population),
        prior_ifr=model.ifr(model.parameters(prior)).mean(),
        reported_death_ratio=settings.reported_death_ratio,
        uses_life_table=bool(ages.other_death_rates.any()),
        tempering_rounds=melded.rounds,
        acceptance_rate=melded.acceptance_rate,
        interval_level=LEVEL,
    )
    tables = shared_tables(days, ages.population, ifr) | {
        "regions": estimates,
        "days": days.assign(**_fitted_deaths(model, totals), interval_level=LEVEL).reset_index(),
        "ages": _by_age(ages, model.fatality(runs)),
    }

    diagnostics = Diagnostics(
        reason=" ".join(checks.remarks(evaluated.iloc[0])) or None,
        draws=settings.runs,
        seconds=time.perf_counter() - started,
    )
    return Fit(region, diagnostics, tables).with_checks(*own_checks)


def on_calendar(reports: pd.DataFrame, settings: DemographicIfrSettings) -> pd.DataFrame:
    """One row a day from the start date to the last death toll known by the as-of date."""
    totals = reports.set_index("report_date")[["cumulative_deaths", "cumulative_cases"]].astype(float)
    totals = totals.reindex(pd.date_range(settings.start_date, settings.as_of, name="date"))
    return totals[totals["cumulative_deaths"].bfill().notna()]


def fit_total(region: str, population: float, members: Sequence[Fit], lacking: Mapping[str, float]) -> Fit:
    """The members' IFRs weighted by population. A total has no shares.

    Nearly all the uncertainty is in the age schedule and its scale, which regions share. So their runs
    are paired by rank, and each bound of the total is the weighted mean of the members' bounds.
    """
    rows = [fit.tables["regions"] for fit in members]
    included = float(sum(row["population"].item() for row in rows))
    diagnostics = total_diagnostics(population, members, included, lacking)
    if diagnostics.status == "failed":
        return Fit(region, diagnostics)

    parts = pd.concat(rows)
    columns = [*(f"ifr{suffix}" for suffix in SUFFIXES), "prior_ifr"]
    means = np.average(parts[columns], axis=0, weights=parts["population"])
    last_date = parts["fitted_through"].max()
    row = (
        parts[["reported_death_ratio", "uses_life_table", "interval_level"]]
        .head(1)
        .assign(
            **dict(zip(columns, means, strict=True)),
            as_of=last_date,
            fitted_through=last_date,
            population=round(included),
            is_eligible=False,
            exclusion="total",
            exclusion_reason=TOTAL_REASON,
        )
    )
    reason = f"It has an IFR but no shares: {TOTAL_REASON}."
    tables = {"regions": row, "summary": summary_table(last_date, included, {"ifr": means[:3]}, LEVEL)}
    return Fit(region, dataclasses.replace(diagnostics, reason=reason), tables)


def _evaluated_day(days: pd.DataFrame, settings: DemographicIfrSettings) -> pd.DataFrame:
    """The row of the latest eligible day or, failing one, of the last day without its shares."""
    rule, reason = indirect.exclusion(days, settings)
    without_shares = ["cumulative_deaths", "cumulative_cases", "daily_death_growth", "is_eligible"]
    row = (days[without_shares] if rule else days[days["is_eligible"]]).tail(1)
    row = row.assign(exclusion=rule, exclusion_reason=reason, fitted_through=days.index[-1])
    return row.rename_axis("as_of").reset_index()


def _fitted_deaths(model: Model, totals: np.ndarray) -> dict[str, np.ndarray]:
    daily = np.diff(totals, axis=0, prepend=0)
    return {
        "reported_new_deaths": model.deaths.dropna().diff().reindex(model.deaths.index).to_numpy(),
        **with_suffixes("expected_deaths", median_and_interval(daily.T, LEVEL)),
        **with_suffixes("expected_cumulative_deaths", median_and_interval(totals.T, LEVEL)),
    }


def _by_age(ages: Ages, fatality: np.ndarray) -> pd.DataFrame:
    columns = with_suffixes("ifr", mean_and_bounds(fatality)[:3])
    return pd.DataFrame(
        {"age": np.arange(len(ages.people)), "population": ages.people, **columns, "interval_level": LEVEL}
    )
