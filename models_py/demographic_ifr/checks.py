"""Whether a melded model can be trusted, and what a reader should be told about its shares."""

import datetime

import numpy as np
import pandas as pd
from scipy import stats

from models_py.demographic_ifr.model import Model, squared_scale
from models_py.demographic_ifr.tempering import Melded
from models_py.results import Check

MIN_DEATHS_TO_JUDGE = 50
# Of the median M / D on the last day.
FITTED_RATIO_RANGE = (0.75, 1 / 0.75)
# The likelihood expects 1 week in 20 beyond this residual.
OUTLYING_RESIDUAL = float(stats.t.ppf(0.975, df=4))
MAX_OUTLYING_SHARE = 0.2
MIN_DISTINCT_SHARE = 0.5
# Both age schedules were measured in 2020, before vaccines and variants.
SCHEDULES_HOLD_UNTIL = datetime.date(2020, 12, 31)


def failure(melded: Melded) -> str | None:
    if melded.temperature == 1:
        return None
    return (
        f"Tempering stopped at {melded.temperature:.3g} of 1 after {melded.rounds} round(s), so the runs are "
        "not the posterior. Raise max_rounds or runs under [demographic_ifr], or choose an earlier as_of."
    )


def judge(model: Model, melded: Melded, expected_totals: np.ndarray) -> tuple[dict[str, float], list[Check]]:
    """A fit's measures, by column, and the checks of them. ``expected_totals`` is M(t) by day and run."""
    last_date, deaths = model.deaths.index[-1].date(), model.deaths.iloc[-1]
    weekly = np.median(np.diff(expected_totals[model.week_ends], axis=0), axis=1)
    residuals = (model.weekly_deaths - weekly) / np.sqrt(squared_scale(weekly))
    fitted = float(np.median(expected_totals[-1]) / (deaths or np.nan))
    outlying = float(np.mean(np.abs(residuals) > OUTLYING_RESIDUAL))
    distinct = len(np.unique(melded.normals[:, 0])) / len(melded.normals)
    measures = {
        "fitted_deaths_ratio": fitted,
        "outlying_week_share": outlying,
        "distinct_run_share": distinct,
    }

    low, high = FITTED_RATIO_RANGE
    fits_toll = deaths < MIN_DEATHS_TO_JUDGE or low <= fitted <= high
    fits_deaths = bool(fits_toll) and outlying <= MAX_OUTLYING_SHARE
    toll = f"{fitted:.0%} of the toll" if deaths else "deaths where none were reported"
    runs_differ = distinct >= MIN_DISTINCT_SHARE
    is_in_time = last_date <= SCHEDULES_HOLD_UNTIL
    return measures, [
        Check(
            "fits_deaths",
            fits_deaths,
            f"The model fits deaths{'' if fits_deaths else ' poorly'}: it gives {toll} by {last_date}, and "
            f"{outlying:.0%} of weeks are outliers.",
        ),
        Check(
            "converged",
            runs_differ,
            f"{distinct:.0%} of runs differ" + ("." if runs_differ else ", so intervals may be too narrow."),
        ),
        Check(
            "within_assumptions",
            is_in_time,
            f"It is fitted to {last_date}, and the age schedules describe 2020"
            + ("." if is_in_time else "; vaccines, variants and reinfections are ignored."),
        ),
    ]


def remarks(day: pd.Series) -> list[str]:
    """Why the day on which a region is evaluated has no shares, or what is unusual about them."""
    if not day["is_eligible"]:
        return [f"It has an IFR but no shares: {day['exclusion_reason']}."]
    found = []
    if day["as_of"] < day["fitted_through"]:
        found.append(f"Its shares are for {day['as_of']:%Y-%m-%d}, the last day that it was eligible.")
    if np.isnan(day["detected_share"]):
        found.append("It has no count of cases for that day, so no share detected.")
    for flag, share in (("is_ever_infected_capped", "ever infected"), ("is_detected_capped", "detected")):
        if day[flag]:
            found.append(f"The share {share}, or a bound of it, is capped at 100%.")
    return found
