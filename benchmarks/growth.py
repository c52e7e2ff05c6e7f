"""How does a refresh grow with the regions and the days? It is run on generated files of a user's own."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pandas as pd

from benchmarks.command import Usage, fitting_seconds, undercount
from flows.catalogue import METHODS
from models_py.simulation.epidemic import Epidemic, simulate_epidemic
from models_py.simulation.observations import daily_counts, survey_share
from models_py.simulation.timeline import DATES

SEED = 1
DAYS = 210
POPULATION = 3_000_000
FIRST_DAY = pd.Timestamp("2020-03-01")
SAMPLE_SIZE = 8_000
AGE_SHARES = {f"{age}-{age + 9}": 0.12 for age in range(0, 80, 10)} | {"80+": 0.04}


@dataclass(frozen=True)
class Size:
    methods: tuple[str, ...]
    regions: int
    days: int

    @property
    def last_day(self) -> str:
        return str((FIRST_DAY + pd.Timedelta(days=self.days - 1)).date())


@dataclass(frozen=True)
class Outcome:
    usage: Usage
    fitting: dict[str, float]
    fits: int
    fits_with_estimates: int


def sizes(*, is_full: bool) -> list[Size]:
    """A size, three times its days and ten times its regions.

    A method that fits its regions together could grow faster than they do, so it always goes up to 500 or so.
    """
    regions, every = 51 if is_full else 5, tuple(METHODS)
    together = tuple(name for name, method in METHODS.items() if method.fits_together)
    usual = [Size(every, regions, DAYS), Size(every, regions, 3 * DAYS), Size(every, 10 * regions, DAYS)]
    return usual if is_full else [*usual, Size(together, 100 * regions, DAYS)]


def reports(epidemic: Epidemic, size: Size) -> pd.DataFrame:
    counts = daily_counts(epidemic, SEED).truncate(FIRST_DAY, size.last_day)[["cases", "deaths", "tests"]]
    return counts.add_prefix("new_").rename_axis("date").reset_index().assign(region=epidemic.name)


def surveys(epidemic: Epidemic, size: Size) -> pd.DataFrame:
    starts = pd.date_range("2020-04-20", size.last_day, freq="21D")
    rounds = [(str(day.date()), str((day + pd.Timedelta(days=4)).date())) for day in starts]
    shares = [survey_share(epidemic, "antibody", start, end, SAMPLE_SIZE, SEED) for start, end in rounds]
    rows = pd.DataFrame(rounds, columns=["start_date", "end_date"])
    rows = rows.assign(region=epidemic.name, kind="antibody", positive_share=shares, sample_size=SAMPLE_SIZE)
    return rows[rows["end_date"] <= size.last_day]


def write_files(folder: Path, size: Size) -> Path:
    """Write the tables and their settings file, and return the latter."""
    if pd.Timestamp(size.last_day) > DATES[-1]:
        raise ValueError(f"The simulation ends before {size.last_day}.")
    codes = [f"R{number:03}" for number in range(size.regions)]
    epidemics = [simulate_epidemic(code, POPULATION, SEED) for code in codes]
    regions = [("ALL", "", ""), *((code, "ALL", str(POPULATION)) for code in codes)]
    ages = [(code, age, round(POPULATION * share)) for code in codes for age, share in AGE_SHARES.items()]
    tables = {
        "regions": pd.DataFrame(regions, columns=["region", "parent", "population"]),
        "reports": pd.concat(reports(epidemic, size) for epidemic in epidemics),
        "ages": pd.DataFrame(ages, columns=["region", "age", "population"]),
        "surveys": pd.concat(surveys(epidemic, size) for epidemic in epidemics),
    }
    for name, rows in tables.items():
        (folder / name).mkdir()
        rows.to_csv(folder / name / f"{name}.csv", index=False, float_format="%.6f")
    settings = folder / "undercount.toml"
    settings.write_text(
        f"[deconvolution]\nresults_from = 2020-03-15\nresults_through = {size.last_day}\n"
        f"[bias_analysis]\nas_of = {size.last_day}\npublished_scenarios = false\n"
        f"[demographic_ifr]\nas_of = {size.last_day}\n"
    )
    return settings


def measure(size: Size) -> Outcome:
    with tempfile.TemporaryDirectory() as scratch:
        data, warehouse = Path(scratch) / "data", Path(scratch) / "undercount.duckdb"
        data.mkdir()
        places = "--config", write_files(data, size), "--data", data, "--warehouse", warehouse
        usage = undercount("refresh", "--methods", ",".join(size.methods), *places)
        with duckdb.connect(warehouse, read_only=True) as connection:
            [counts] = connection.execute(
                "select count(*), count_if(status in ('ok', 'warning')) from estimates.fits"
            ).fetchall()
        return Outcome(usage, fitting_seconds(warehouse), *counts)
