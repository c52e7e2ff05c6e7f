"""Whole refreshes of the real files, in one run beside that of an earlier release."""

import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from benchmarks.command import ROOT, Usage, megabytes, undercount
from flows.sources import SOURCES

GROWING, GROWING_AT_FIRST = "hub_releases", "forecast_hub"
FULL, IDLE, WEEKLY = "All methods", "Nothing changed", "A new week"
# The most that each may take, as a share of the time of release 0.2.0.
AIMS = {FULL: 1.0, IDLE: 0.6, WEEKLY: 0.6}


@dataclass(frozen=True)
class Refresh:
    usage: Usage
    megabytes: float


def routine(data: Path, warehouse: Path, checkout: Path = ROOT) -> dict[str, Refresh]:
    """What a scheduled user meets: a first refresh, one with nothing new, and one with a new week."""
    with tempfile.TemporaryDirectory() as scratch:
        # Not timed: it leaves this checkout's compiled kernels and parsed project in the user cache.
        undercount("demo", "--no-app", "--warehouse", Path(scratch, "demo.duckdb"), checkout=checkout)
        # These lack the last week, so that the files as they are can then bring it.
        growing = GROWING if (checkout / f"flows/sources/{GROWING}.py").exists() else GROWING_AT_FIRST
        earlier = "--source", f"{growing}={_without_last_week(data, growing, Path(scratch))}"
        flags = {FULL: ("--from-scratch", *earlier), IDLE: earlier, WEEKLY: ()}
        return {label: _refresh(data, warehouse, *each, checkout=checkout) for label, each in flags.items()}


def joint_alone(data: Path, jhu: Path | None, warehouse: Path) -> dict[str, Refresh]:
    """The one with counties is left beside ``warehouse``."""
    flags = "--from-scratch", "--methods", "joint"
    counties = "--counties", *(("--source", f"jhu={jhu}") if jhu else ())
    return {
        "`joint` alone": _refresh(data, warehouse.with_name("joint.duckdb"), *flags),
        "`joint` with counties": _refresh(data, with_counties(warehouse), *flags, *counties),
    }


def with_world(data: Path, warehouse: Path) -> dict[str, Refresh]:
    flags = "--from-scratch", "--methods", "joint"
    return {
        "`joint` alone": _refresh(data, warehouse.with_name("states.duckdb"), *flags),
        "With `--world`": _refresh(data, warehouse.with_name("world.duckdb"), *flags, "--world"),
    }


def everywhere(data: Path, jhu: Path | None, warehouse: Path) -> Refresh:
    later = ("--source", f"jhu={jhu}") if jhu else ()
    return _refresh(data, warehouse, "--from-scratch", "--methods", "joint", "--counties", "--world", *later)


def _refresh(data: Path, warehouse: Path, *flags: object, checkout: Path = ROOT) -> Refresh:
    usage = undercount("refresh", "--data", data, "--warehouse", warehouse, *flags, checkout=checkout)
    print(warehouse.name, *flags, usage, file=sys.stderr, flush=True)
    return Refresh(usage, megabytes(warehouse))


def with_counties(warehouse: Path) -> Path:
    return warehouse.with_name("counties.duckdb")


def _without_last_week(data: Path, source: str, folder: Path) -> Path:
    [path] = SOURCES[source].find(data / source)
    copy = folder / path.name
    if source == GROWING:
        pd.read_parquet(path).query("as_of < as_of.max()").to_parquet(copy)
    else:
        pd.read_csv(path, dtype=str).query("target_end_date < target_end_date.max()").to_csv(
            copy, index=False
        )
    return copy
