"""Simulated running totals as Johns Hopkins lays them out: a row for each county, a column for each day."""

import pandas as pd

from flows.demo_files.scenario import FAULTS, Scenario, us_regions
from models_py.simulation.counties import split_daily_counts
from models_py.simulation.faults import Faults, reported_totals


def cases(scenario: Scenario) -> pd.DataFrame:
    return _counties(scenario, "cases").drop(columns="Population")


def deaths(scenario: Scenario) -> pd.DataFrame:
    return _counties(scenario, "deaths")


def _counties(scenario: Scenario, measure: str) -> pd.DataFrame:
    """A county has its state's faults. What their rounding leaves over is unassigned."""

    def published(totals: pd.DataFrame) -> pd.Series:
        # The publisher repeats the last total on a day without a report.
        return totals[measure].ffill().fillna(0).astype(int)

    places, series = [], []
    for region, counties in scenario.counties.items():
        state, state_code = us_regions().loc[region, ["name", "fips"]]
        counts = split_daily_counts(scenario.counts[region], list(counties.values()), scenario.seed)
        totals = [published(reported_totals(own, FAULTS.get(region, Faults()))) for own in counts]
        series += [*totals, published(scenario.totals[region]) - sum(totals)]
        listed = [(name, county.name, county.population) for name, county in counties.items()]
        places += [
            {
                "UID": f"840{code}",
                "FIPS": float(code),
                "Admin2": name,
                "Province_State": state,
                "Country_Region": "US",
                "Population": population,
            }
            for name, code, population in [*listed, ("Unassigned", f"900{state_code}", 0)]
        ]
    days = pd.concat(series, axis="columns", ignore_index=True, sort=True).T
    return pd.DataFrame(places).join(days.rename(columns=lambda day: f"{day.month}/{day.day}/{day:%y}"))
