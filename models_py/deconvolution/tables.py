"""The estimates laid out as the tables that are stored, for a region or a total."""

import numpy as np
import pandas as pd

from models_py.deconvolution.antibodies import Smoothed
from models_py.deconvolution.infections import INTERVAL_LEVEL, Infections, normal_interval
from models_py.deconvolution.ratios import DailyRatio
from models_py.deconvolution.settings import Headline
from models_py.deconvolution.surveys import WeeklySurveys
from models_py.results import Weeks, daily_table, summary_table, with_bounds


def ever_infected_share(infections: Infections) -> np.ndarray:
    """People infected so far, per person, with bounds. Nothing keeps it below 1."""
    people = infections.running_total(infections.days["first_infection_share"])
    return people / infections.population


def headline_position(infections: Infections, headline: Headline) -> int:
    """The last day that is not extrapolated, if that is asked for and there is one; otherwise the last."""
    surveyed = np.flatnonzero(~infections.days["is_extrapolated"])
    return int(surveyed[-1]) if headline == "last_surveyed" and len(surveyed) else -1


def infection_tables(
    infections: Infections, stages: pd.DataFrame, headline: Headline = "last_day"
) -> dict[str, pd.DataFrame]:
    """The shared tables and ``days``. ``stages`` has the cases by specimen and onset date."""
    cumulative, as_of = infections.running_total(), headline_position(infections, headline)
    reported = infections.earlier.reported + infections.days["reported_cases"].cumsum()
    totals = {
        "cumulative_infections": cumulative,
        "ever_infected_share": ever_infected_share(infections).clip(max=1),
        "undercount_factor": cumulative / reported.where(reported > 0).to_numpy(),
    }
    summary = {name: values[:, as_of] for name, values in totals.items()}
    summary["detected_share"] = 1 / summary["undercount_factor"][[0, 2, 1]]
    days = infections.days[["reported_cases", "deconvolved_cases", "is_extrapolated"]].assign(
        **stages[["cases_by_specimen_date", "cases_by_onset_date"]],
        **with_bounds("infections", infections.daily(0.5), "_50"),
    )
    days = days.assign(**with_bounds("infections", infections.daily(0.8), "_80"))
    days = days.assign(**with_bounds("infections", infections.daily()), interval_level=INTERVAL_LEVEL)
    weeks, flags = Weeks(infections.dates), {"is_extrapolated": infections.days["is_extrapolated"]}
    weekly = {
        "infections": infections.summed(lambda days: days.resample("W-SAT").sum()),
        **{name: weeks.last(values) for name, values in totals.items()},
    }
    daily = {"infections": infections.daily(), **totals}
    is_floored = infections.days["infections"] <= infections.days["deconvolved_cases"]
    is_clipped = is_floored | (totals["ever_infected_share"][2] >= 1)
    return {
        "daily": daily_table(infections.dates, daily, INTERVAL_LEVEL, **flags, is_clipped=is_clipped),
        "summary": summary_table(infections.dates[as_of], infections.population, summary, INTERVAL_LEVEL),
        "days": days.reset_index(names="date"),
        "weekly": weeks.table(weekly, INTERVAL_LEVEL, **flags),
    }


def ratio_table(ratio: DailyRatio, dates: pd.DatetimeIndex) -> pd.DataFrame:
    interval = normal_interval(ratio.mean, np.sqrt(ratio.variance), 1)
    return pd.DataFrame(
        {
            "date": dates,
            **with_bounds("infections_per_case", interval),
            "infections_per_case_variance": ratio.variance,
            "is_extrapolated": ratio.is_extrapolated,
            "interval_level": INTERVAL_LEVEL,
        }
    )


def seroprevalence_table(surveys: WeeklySurveys, smoothed: Smoothed) -> pd.DataFrame:
    interval = normal_interval(smoothed.mean[:, 0], np.linalg.norm(smoothed.loadings[:, 0], axis=1), 0)
    observed = surveys.positive_share.add_suffix("_positive_share")
    fitted = with_bounds("seroprevalence", interval.clip(0, 1))
    return observed.assign(**fitted, interval_level=INTERVAL_LEVEL).reset_index(names="date")


def variant_table(by_variant: pd.DataFrame, shares: pd.DataFrame) -> pd.DataFrame:
    """Each variant's share of the day's sequences, and of its infections."""
    total = by_variant.sum(axis=1)
    of_infections = by_variant.div(total.where(total > 0), axis=0).fillna(shares)
    table = pd.DataFrame({"sequence_share": shares.stack(), "infection_share": of_infections.stack()})
    return table.reset_index(names=["date", "variant"])


def era_table(infections: Infections, shares: pd.DataFrame) -> pd.DataFrame:
    """Reported cases and infections over the days on which each variant had the largest share."""
    leader = shares.idxmax(axis=1).rename("variant")
    days = infections.days.assign(date=infections.dates)
    eras = days.groupby(leader).agg(
        first_date=("date", "min"),
        last_date=("date", "max"),
        days=("date", "size"),
        extrapolated_days=("is_extrapolated", "sum"),
        reported_cases=("reported_cases", "sum"),
    )
    interval = infections.summed(lambda days: days.groupby(leader).sum())
    return eras.assign(**with_bounds("infections", interval), interval_level=INTERVAL_LEVEL).reset_index()
