"""The demo's regions, and the simulated epidemic that all its files describe."""

from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files

import pandas as pd

from flows.reading.regions import NATION
from models_py.simulation.epidemic import Epidemic, combine, simulate_epidemic
from models_py.simulation.faults import Faults, reported_totals
from models_py.simulation.observations import daily_counts
from models_py.simulation.patients import simulate_patients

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
    """Each region's true epidemic, published running totals and patients, by postal code.

    The totals count a case on the day of infection, as the SIR method assumes. The patients are the same
    cases with their delays, as the deconvolution assumes.
    """

    seed: int
    epidemics: dict[str, Epidemic]
    counts: dict[str, pd.DataFrame]

    @property
    def nation(self) -> Epidemic:
        return combine(NATION, list(self.epidemics.values()))

    @cached_property
    def totals(self) -> dict[str, pd.DataFrame]:
        return {
            region: reported_totals(counts, FAULTS.get(region, Faults()))
            for region, counts in self.counts.items()
        }

    @cached_property
    def patients(self) -> dict[str, pd.DataFrame]:
        return {
            region: simulate_patients(region, counts["cases"].to_numpy(), self.seed)
            for region, counts in self.counts.items()
        }


def simulate(seed: int) -> Scenario:
    epidemics = {region: simulate_epidemic(region, size, seed) for region, size in POPULATIONS.items()}
    return Scenario(seed, epidemics, {region: daily_counts(one, seed) for region, one in epidemics.items()})


@cache
def us_regions() -> pd.DataFrame:
    """The ``name`` and ``fips`` code by which publishers know each region."""
    with files("dbt_project").joinpath("seeds", "us_regions.csv").open("rb") as seed:
        return pd.read_csv(seed, dtype=str, index_col="region")
