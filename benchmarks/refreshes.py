"""Whole refreshes of the real files, in one run beside that of an earlier release."""

import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from benchmarks.command import ROOT, Usage, megabytes, undercount
from flows.catalogue import METHODS
from flows.sources import SOURCES

GROWING = "forecast_hub"


@dataclass(frozen=True)
class Refresh:
    label: str
    usage: Usage
    megabytes: float


def measure(
    data: Path, jhu: Path | None, warehouse: Path, baseline: Path | None, *, is_full: bool
) -> Iterator[Refresh]:
    """The baseline comes first. ``warehouse`` is left with every method, and one with counties beside it."""

    def refresh(label: str, target: Path, *flags: object, checkout: Path = ROOT) -> Refresh:
        usage = undercount("refresh", "--data", data, "--warehouse", target, *flags, checkout=checkout)
        print(f"{label}: {usage}", file=sys.stderr, flush=True)
        return Refresh(label, usage, megabytes(target))

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if baseline:
            yield refresh("Baseline", folder / "baseline.duckdb", checkout=baseline)
        # These lack the last week, so that the files as they are can then bring it.
        earlier = ("--source", f"{GROWING}={_without_last_week(data, folder)}") if is_full else ()
        yield refresh("All methods", warehouse, "--from-scratch", *earlier)
        yield refresh("Nothing changed", warehouse, *earlier)
        if is_full:
            grown = refresh(f"New `{GROWING}` week", warehouse)
            refitted = ", ".join(f"`{name}`" for name in METHODS if name not in grown.usage.kept)
            yield replace(grown, label=f"{grown.label} (refits {refitted or 'nothing'})")
        yield refresh("`joint` alone", folder / "joint.duckdb", "--methods", "joint")
    counties = "--methods", "joint", "--counties", *(("--source", f"jhu={jhu}") if jhu else ())
    yield refresh("`joint` with counties", with_counties(warehouse), "--from-scratch", *counties)


def with_counties(warehouse: Path) -> Path:
    return warehouse.with_name("counties.duckdb")


def _without_last_week(data: Path, folder: Path) -> Path:
    [path] = SOURCES[GROWING].find(data / GROWING)
    copy = folder / path.name
    rows = pd.read_csv(path, dtype=str)
    rows[rows["target_end_date"] < rows["target_end_date"].max()].to_csv(copy, index=False)
    return copy
