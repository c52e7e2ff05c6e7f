"""Invented vaccinations in Our World in Data's form. They have no effect on the simulated epidemic."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from flows.demo_files.scenario import Scenario, us_regions
from flows.reading.regions import NATION
from models_py.seeds import generator

DATES = pd.date_range("2021-01-12", "2021-11-30")
BLANK_DATES = pd.to_datetime(["2021-01-16", "2021-01-17", "2021-01-18", "2021-02-15", "2021-05-31"])
FINAL_SHARE_RANGE = (0.5, 0.7)
# Days from New Year to a person's last dose. The pace peaks in April.
_WAIT = stats.gamma(4, scale=33)


def write(path: Path, scenario: Scenario) -> None:
    totals = pd.DataFrame(index=DATES)
    for region, epidemic in scenario.epidemics.items():
        share = generator(scenario.seed, "simulation", region, "vaccination").uniform(*FINAL_SHARE_RANGE)
        totals[region] = np.rint(epidemic.population * share * _WAIT.cdf(DATES.day_of_year))
    totals[NATION] = totals.sum(axis=1)
    totals.loc[BLANK_DATES] = np.nan
    rows = totals.rename(columns=us_regions()["name"]).melt(
        var_name="location", value_name="people_fully_vaccinated", ignore_index=False
    )
    rows.to_csv(path, index_label="date", lineterminator="\n")
