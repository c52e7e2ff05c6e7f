"""Antibody surveys, in the main columns of CDC's laboratory and blood-donor files.

As in the real ones, the laboratories' assays wane fast until they change to one that lasts, like the donors'.
"""

import pandas as pd

from flows.demo_files.scenario import Scenario, us_regions
from models_py.simulation.outcomes import SLOW_WANING_PER_YEAR, WANING_PER_YEAR, antibody_survey

SAMPLE_SIZE = 2000
_ALL_AGES = "[Anti-N, All Ages Cumulative Prevalence, Rounds 1-30 only]"
_WEEK = pd.Timedelta(weeks=1)


def _monthly(first: str, last: str) -> pd.DatetimeIndex:
    return pd.date_range(first, last, freq=pd.DateOffset(months=1))


def _surveys(scenario: Scenario, name: str, dates: pd.DatetimeIndex, waning_per_year: float) -> pd.DataFrame:
    """One row a region and date, in percent."""
    surveys = {
        region: antibody_survey(epidemic, name, dates, SAMPLE_SIZE, scenario.seed, waning_per_year)
        for region, epidemic in scenario.epidemics.items()
    }
    return (100 * pd.concat(surveys, names=["region", "date"])).round(2).reset_index()


def _results(rows: pd.DataFrame, *labels: str) -> dict[str, object]:
    """The sample's size, the rate and its bounds, under a file's labels for them."""
    return dict(zip(labels, (SAMPLE_SIZE, rows["share"], rows["lower"], rows["upper"]), strict=True))


def laboratories(scenario: Scenario) -> pd.DataFrame:
    early = _surveys(scenario, "laboratories", _monthly("2020-07-08", "2021-07-08"), WANING_PER_YEAR)
    late = _surveys(scenario, "one assay", _monthly("2021-09-08", "2022-02-08"), SLOW_WANING_PER_YEAR)
    rows = pd.concat([early, late], ignore_index=True)
    columns = {
        "Site": rows["region"],
        "Date Range of Specimen Collection": [
            f"{day - _WEEK:%b %d} - {day + _WEEK:%b %d, %Y}" for day in rows["date"]
        ],
        **_results(rows, *(f"{name} {_ALL_AGES}" for name in ("n", "Rate (%)", "Lower CI", "Upper CI"))),
    }
    return pd.DataFrame(columns)


def donors(scenario: Scenario) -> pd.DataFrame:
    rows = _surveys(scenario, "donors", _monthly("2020-07-22", "2021-12-22"), SLOW_WANING_PER_YEAR)
    columns = {
        "Region Abbreviation": rows["region"] + "-1",
        "Median \nDonation Date": rows["date"].dt.strftime("%m/%d/%Y"),
        **_results(
            rows, *(f"{name}[Total Prevalence]" for name in ("n ", "Rate %", "Lower CI %", "Upper CI  %"))
        ),
    }
    return pd.DataFrame(columns)


def quarterly_donors(scenario: Scenario) -> pd.DataFrame:
    middles = pd.DatetimeIndex(["2022-02-15", "2022-05-16"])
    rows = _surveys(scenario, "quarterly donors", middles, SLOW_WANING_PER_YEAR)
    columns = {
        "Indicator": "Past infection with or without vaccination",
        "Geographic Area": rows["region"].map(us_regions()["name"]),
        **dict.fromkeys(("Race", "Sex", "Age"), "Overall"),
        "Time Period": [f"{day.year} Quarter {day.quarter}" for day in rows["date"]],
        **_results(rows, "n (Unweighted)", "Estimate % (weighted)", "2.5%", "97.5%"),
    }
    return pd.DataFrame(columns)
