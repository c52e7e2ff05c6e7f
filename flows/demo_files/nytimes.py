"""The simulated deaths in the New York Times's form. They run on after the other reports end."""

import pandas as pd

from flows.demo_files.scenario import Scenario, us_regions


def states(scenario: Scenario) -> pd.DataFrame:
    parts = []
    for region, counts in scenario.counts.items():
        name, fips = us_regions().loc[region, ["name", "fips"]]
        parts.append(counts[["cases", "deaths"]].cumsum().assign(state=name, fips=fips))
    rows = pd.concat(parts)[["state", "fips", "cases", "deaths"]]
    return rows.sort_index(kind="stable").reset_index(names="date")


def nation(scenario: Scenario) -> pd.DataFrame:
    return states(scenario).groupby("date")[["cases", "deaths"]].sum().reset_index()
