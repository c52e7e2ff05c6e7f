"""The demo's invented populations in the main columns of the Census Bureau's files."""

import numpy as np
import pandas as pd

from flows.demo_files.scenario import Scenario, us_regions
from flows.reading.regions import NATION
from flows.sources.census import OPEN_AGE
from models_py.simulation.ages import simulate_ages


def _place(region: str) -> dict[str, str]:
    fips, name = us_regions().loc[region, ["fips", "name"]]
    return {"SUMLEV": "010" if region == NATION else "040", "STATE": fips, "NAME": name}


def totals(scenario: Scenario) -> pd.DataFrame:
    epidemics = (scenario.nation, *scenario.epidemics.values())
    return pd.DataFrame([{**_place(one.name), "POPESTIMATE2019": one.population} for one in epidemics])


def ages(scenario: Scenario) -> pd.DataFrame:
    """The ages owe nothing to the simulated IFRs, so the demo shows how far the method's prior is off."""
    # Like the populations, they are the same whatever the seed.
    people = {
        region: simulate_ages(region, one.population, OPEN_AGE, seed=0)
        for region, one in scenario.epidemics.items()
    }
    labels = [*range(OPEN_AGE + 1), 999]
    return pd.concat(
        pd.DataFrame({**_place(region), "SEX": 0, "AGE": labels, "POPEST2019_CIV": [*counts, counts.sum()]})
        for region, counts in {NATION: np.sum(list(people.values()), axis=0), **people}.items()
    )
