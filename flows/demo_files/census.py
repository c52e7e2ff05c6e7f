"""The demo's invented populations in the main columns of the Census Bureau's state totals."""

from pathlib import Path

import pandas as pd

from flows.demo_files.scenario import Scenario, us_regions
from flows.reading.regions import NATION


def write(path: Path, scenario: Scenario) -> None:
    regions = us_regions()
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
