"""Time and peak memory of loading and aggregating a line list.

Each step runs in a fresh process, so that its peak memory is its own.
"""

import multiprocessing
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pandas as pd

from flows.dbt import PROJECT
from flows.settings import Settings
from flows.warehouse import raw
from flows.warehouse.draft import Draft, draft_of

PART_ROWS = 5_000_000


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    peak_mb: float

    def __str__(self) -> str:
        return f"{self.seconds:5.1f} s {self.cpu_seconds:5.1f} CPU-s {self.peak_mb:5.0f} MB"


def write_list(folder: Path, rows: int) -> None:
    """Write CSV parts like the restricted list's: 50 states, 1,096 days, and many dates missing."""
    folder.mkdir(parents=True)
    states = pd.read_csv(PROJECT / "seeds" / "us_regions.csv").query("parent == 'US' and region != 'DC'")
    flags = ", ".join(f"'Missing' as {name}_yn" for name in ("hosp", "icu", "death", "medcond"))
    with duckdb.connect() as connection:
        connection.execute("set enable_progress_bar = false")
        connection.execute(
            "create macro uniform(i, salt) as (hash(hash(i) // 7, salt) % 1000003 + 1) / 1000004"
        )
        for first in range(0, rows, PART_ROWS):
            connection.sql(
                f"""
                with patients as (select i, date '2020-03-01' + (hash(i) % 1096)::integer as day
                from range({first}, {min(first + PART_ROWS, rows)}) as numbers (i))
                select
                    day as cdc_case_earliest_dt,
                    if(uniform(i, 1) < 0.8, day + (-10 * ln(uniform(i, 2)))::integer, null) as cdc_report_dt,
                    if(uniform(i, 3) < 0.5, day, null) as pos_spec_dt,
                    if(uniform(i, 4) < 0.5, day - (-4 * ln(uniform(i, 5)))::integer + 1, null) as onset_dt,
                    'Laboratory-confirmed case' as current_status,
                    '30 - 39 Years' as age_group,
                    'Multiple/Other, Non-Hispanic' as race_ethnicity_combined,
                    {flags},
                    {list(states["region"])}[1 + floor(50 * uniform(i, 6))::integer] as res_state
                from patients
                """
            ).write_csv(str(folder / f"part_{first // PART_ROWS}.csv"))


def measure(rows: int, *, with_pandas: bool = False) -> dict[str, Cost]:
    """The cost of each step on a generated list, which is deleted afterwards."""
    with tempfile.TemporaryDirectory() as scratch, draft_of(Path(scratch) / "undercount.duckdb") as draft:
        parts = Path(scratch) / "parts"
        _in_new_process(write_list, parts, rows)
        costs = {"load": _in_new_process(_load, draft, parts)}
        # What every refresh builds, with or without a line list.
        _in_new_process(_dbt, draft, ["+int_regions", "published_delays"])
        costs["dbt"] = _in_new_process(_dbt, draft, ["stg_line_lists__pairs+4"])
        if with_pandas:
            costs["pandas"] = _in_new_process(_count_with_pandas, parts)
    return costs


def _load(draft: Draft, parts: Path) -> None:
    with draft.connect() as connection:
        raw.load_sources(connection, Settings(sources={"line_lists": parts}), print)


def _dbt(draft: Draft, selection: list[str]) -> None:
    from dbt.cli.main import dbtRunner

    os.environ["UNDERCOUNT_DBT_DATABASE"] = str(draft.path)
    places = {
        "project-dir": PROJECT,
        "profiles-dir": PROJECT,
        "target-path": draft.folder,
        "log-path": draft.folder,
    }
    only = ["--exclude-resource-type=unit_test", "--indirect-selection=cautious", "--select", *selection]
    outcome = dbtRunner().invoke(["build", "--quiet", *only, *(f"--{k}={v}" for k, v in places.items())])
    if not outcome.success:
        raise RuntimeError(f"dbt could not build {selection}")


def _count_with_pandas(parts: Path) -> None:
    """The load alone, with only the wanted columns read."""
    dates = ["onset_dt", "pos_spec_dt", "cdc_report_dt"]
    frames = [pd.read_csv(path, usecols=["res_state", *dates], parse_dates=dates) for path in parts.iterdir()]
    pd.concat(frames).value_counts(dropna=False, sort=False)


def _in_new_process(step: Callable[..., None], *arguments: object) -> Cost:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_cost_of, step, *arguments).result()


def _cost_of(step: Callable[..., None], *arguments: object) -> Cost:
    started, cpu_started = time.perf_counter(), time.process_time()
    step(*arguments)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - started, time.process_time() - cpu_started, peak / 1e6)
