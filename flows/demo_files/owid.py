"""Simulated vaccinations in Our World in Data's form. They prevent severe illness, but no infection."""

import numpy as np
import pandas as pd

from flows.demo_files.scenario import Scenario, us_regions
from flows.reading.regions import NATION
from models_py.simulation.severity import vaccinated_share

FIRST_DATE = "2021-01-12"
BLANK_DATES = pd.to_datetime(["2021-01-16", "2021-01-17", "2021-01-18", "2021-02-15", "2021-05-31"])


def vaccinations(scenario: Scenario) -> pd.DataFrame:
    totals = pd.DataFrame(index=scenario.nation.dates)
    for region, epidemic in scenario.epidemics.items():
        share = vaccinated_share(region, len(totals), scenario.seed)
        totals[region] = np.rint(epidemic.population * share)
    totals = totals.truncate(before=FIRST_DATE)
    totals[NATION] = totals.sum(axis=1)
    totals.loc[BLANK_DATES] = np.nan
    by_name = totals.rename(columns=us_regions()["name"]).reset_index(names="date")
    return by_name.melt("date", var_name="location", value_name="people_fully_vaccinated")
