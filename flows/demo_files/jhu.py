"""Simulated running totals as Johns Hopkins lays them out: a row for each county, a column for each day."""

from pathlib import Path

import pandas as pd

from flows.demo_files.scenario import Scenario, us_regions

# Each invented county's share of its state. What rounding leaves over is unassigned.
_COUNTIES = {"Simulated North": 0.6, "Simulated South": 0.4}


def write_cases(path: Path, scenario: Scenario) -> None:
    _counties(scenario, "cases").drop(columns="Population").to_csv(path, index=False, lineterminator="\n")


def write_deaths(path: Path, scenario: Scenario) -> None:
    _counties(scenario, "deaths").to_csv(path, index=False, lineterminator="\n")


def _counties(scenario: Scenario, measure: str) -> pd.DataFrame:
    rows = []
    for region, totals in scenario.totals.items():
        # The publisher repeats the last total on a day without a report.
        state = totals[measure].ffill().fillna(0).astype(int)
        days = [f"{day.month}/{day.day}/{day:%y}" for day in state.index]
        counties = {name: (state * share).astype(int) for name, share in _COUNTIES.items()}
        counties["Unassigned"] = state - sum(counties.values())
        for number, (name, counts) in enumerate(counties.items(), start=1):
            place = {
                "UID": f"840{us_regions().loc[region, 'fips']}{number:03}",
                "Admin2": name,
                "Province_State": us_regions().loc[region, "name"],
                "Country_Region": "US",
                "Population": round(scenario.epidemics[region].population * _COUNTIES.get(name, 0)),
            }
            rows.append(place | dict(zip(days, counts, strict=True)))
    return pd.DataFrame(rows)
