"""The simulated deaths in the New York Times's form. They run on after the other reports end."""

from pathlib import Path

import pandas as pd

from flows.demo_files.scenario import Scenario, us_regions


def write_states(path: Path, scenario: Scenario) -> None:
    _totals(scenario).to_csv(path, index_label="date", lineterminator="\n")


def write_nation(path: Path, scenario: Scenario) -> None:
    totals = _totals(scenario).groupby(level=0)[["cases", "deaths"]].sum()
    totals.to_csv(path, index_label="date", lineterminator="\n")


def _totals(scenario: Scenario) -> pd.DataFrame:
    parts = []
    for region, counts in scenario.counts.items():
        name, fips = us_regions().loc[region, ["name", "fips"]]
        parts.append(counts[["cases", "deaths"]].cumsum().assign(state=name, fips=fips))
    return pd.concat(parts)[["state", "fips", "cases", "deaths"]].sort_index(kind="stable")
