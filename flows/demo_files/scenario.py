"""The demo's regions, and the simulated epidemic that all its files describe."""

from dataclasses import dataclass

import pandas as pd

from flows.reading.regions import NATION
from models_py.simulation.epidemic import Epidemic, combine, simulate_epidemic
from models_py.simulation.faults import Faults, reported_totals
from models_py.simulation.observations import daily_counts

# Invented: only the regions' names are real.
POPULATIONS = {"AZ": 7_000_000, "CT": 4_000_000, "IN": 6_000_000, "MN": 5_000_000, "OH": 12_000_000}
# The backlog and the revision fall between waves, where they stand out whatever the seed.
FAULTS = {
    "AZ": Faults(revision_date="2020-08-12"),
    "CT": Faults(blank_dates=("2020-11-26", "2020-12-25", "2021-01-01")),
    "MN": Faults(blank_dates=("2020-07-03", "2020-07-04")),
    "OH": Faults(backlog_date="2020-09-02"),
}


@dataclass(frozen=True)
class Scenario:
    """Each region's true epidemic and its published running totals, by postal code."""

    seed: int
    epidemics: dict[str, Epidemic]
    totals: dict[str, pd.DataFrame]

    @property
    def nation(self) -> Epidemic:
        return combine(NATION, list(self.epidemics.values()))


def simulate(seed: int) -> Scenario:
    epidemics = {region: simulate_epidemic(region, size, seed) for region, size in POPULATIONS.items()}
    totals = {
        region: reported_totals(daily_counts(epidemic, seed), FAULTS.get(region, Faults()))
        for region, epidemic in epidemics.items()
    }
    return Scenario(seed, epidemics, totals)
