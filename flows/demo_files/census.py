"""The demo's invented populations in the main columns of the Census Bureau's state totals."""

from importlib.resources import files
from pathlib import Path

import pandas as pd

from flows.demo_files.scenario import Scenario
from flows.reading.regions import NATION


def write(path: Path, scenario: Scenario) -> None:
    with files("dbt_project").joinpath("seeds", "us_regions.csv").open("rb") as seed:
        regions = pd.read_csv(seed, dtype=str, index_col="region")
    rows = [
        {
            "SUMLEV": "010" if epidemic.name == NATION else "040",
            "STATE": regions.loc[epidemic.name, "fips"],
            "NAME": regions.loc[epidemic.name, "name"],
            "POPESTIMATE2019": epidemic.population,
        }
        for epidemic in (scenario.nation, *scenario.epidemics.values())
    ]
    pd.DataFrame(rows).to_csv(path, index=False, lineterminator="\n")
