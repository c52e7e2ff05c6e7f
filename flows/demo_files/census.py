"""The demo's invented populations in the main columns of the Census Bureau's files."""

import numpy as np
import pandas as pd

from flows.demo_files.scenario import Scenario, us_regions
from flows.reading.regions import NATION
from flows.sources.census import OPEN_AGE
from models_py.simulation.ages import simulate_ages


def totals(scenario: Scenario) -> pd.DataFrame:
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
    return pd.DataFrame(rows)


def ages(scenario: Scenario) -> pd.DataFrame:
    """The ages owe nothing to the simulated IFRs, so the demo shows how far the method's prior is off."""
    # Like the populations, they are the same whatever the seed.
    people = {
        region: simulate_ages(region, one.population, OPEN_AGE, seed=0)
        for region, one in scenario.epidemics.items()
    }
    regions = us_regions()
    frames = [
        pd.DataFrame(
            {
                "SUMLEV": "010" if region == NATION else "040",
                "STATE": regions.loc[region, "fips"],
                "NAME": regions.loc[region, "name"],
                "SEX": 0,
                "AGE": [*range(OPEN_AGE + 1), 999],
                "POPEST2019_CIV": [*counts, counts.sum()],
            }
        )
        for region, counts in {NATION: np.sum(list(people.values()), axis=0), **people}.items()
    ]
    return pd.concat(frames)
