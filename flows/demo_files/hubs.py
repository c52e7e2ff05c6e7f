"""Simulated deaths and admissions, in the forms of the Scenario Modeling Hub and the Forecast Hub."""

import pandas as pd

from flows.demo_files.scenario import Scenario, us_regions

FIRST_DAY_OF_HHS = "2020-07-14"
# Both are Sundays, so that the first weeks are whole.
FIRST_DAY_OF_ADMISSIONS = "2020-08-02"
FIRST_DAY_OF_FORECAST_HUB = "2022-04-03"


def hhs(scenario: Scenario) -> pd.DataFrame:
    rows = _by_state(scenario.admissions.truncate(before=FIRST_DAY_OF_HHS))
    return rows[["date", "location", "location_name", "value"]]


def scenario_hub(scenario: Scenario) -> pd.DataFrame:
    deaths = pd.DataFrame({region: counts["deaths"] for region, counts in scenario.counts.items()})
    admissions = _weekly(scenario.admissions.truncate(before=FIRST_DAY_OF_ADMISSIONS))
    rows = pd.concat([_weekly(deaths).assign(target="inc death"), admissions.assign(target="inc hosp")])
    rows = rows.rename(columns={"value": "observation"}).assign(age_group="0-130")
    return rows[["location", "date", "observation", "age_group", "target"]]


def forecast_hub(scenario: Scenario) -> pd.DataFrame:
    rows = _weekly(scenario.admissions.truncate(before=FIRST_DAY_OF_FORECAST_HUB))
    rows = rows.rename(columns={"date": "target_end_date"})
    return rows[["state", "target_end_date", "value", "location"]]


def _weekly(daily: pd.DataFrame) -> pd.DataFrame:
    return _by_state(daily.resample("W-SAT").sum())


def _by_state(counts: pd.DataFrame) -> pd.DataFrame:
    rows = counts.reset_index(names="date").melt("date", var_name="state")
    return rows.join(us_regions().rename(columns={"fips": "location", "name": "location_name"}), on="state")
