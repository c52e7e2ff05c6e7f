"""Each section of the benchmarks, as Markdown. Each runs in a new process, and imports only what it needs."""

import functools
import os
import statistics
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from benchmarks.command import undercount
from benchmarks.page import table

USAGE = ("Seconds", "CPU-seconds", "Peak GB")
REPEATS = 5
LINE_LIST_ROWS = (2_000_000, 20_000_000)


@dataclass(frozen=True)
class Options:
    data: Path | None
    warehouse: Path
    is_full: bool
    literal_seconds: float

    def existing_warehouse(self) -> Path:
        if not self.warehouse.exists():
            raise FileNotFoundError("Run the refresh section first, or give --work the folder that it kept.")
        return self.warehouse


def _one_thread() -> None:
    """As in a refresh's workers."""
    import scipy.linalg  # noqa: F401  (SciPy's BLAS must be loaded before its threads can be limited)
    from threadpoolctl import threadpool_limits

    threadpool_limits(1)


def demo(_: Options) -> str:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        cache = {"HOME" if sys.platform == "darwin" else "XDG_CACHE_HOME": scratch, "NUMBA_CACHE_DIR": ""}
        for state in ("empty", "warm"):
            warehouse = Path(scratch) / f"{state}.duckdb"
            usage = undercount("demo", "--no-app", "--warehouse", warehouse, environment=cache)
            rows.append([f"User cache {state}", *usage.cells()])
    return table(["`undercount demo`, into a new warehouse", *USAGE], rows)


def refresh(options: Options) -> str:
    arguments = "refresh", "--data", options.data, "--warehouse", options.warehouse
    first, again = undercount(*arguments, "--from-scratch"), undercount(*arguments)
    totals = [["From scratch", *first.cells()], ["Nothing changed", *again.cells()]]
    stages = [
        [
            name,
            f"{stage.seconds:.0f}",
            f"{stage.ended:.0f}",
            f"{stage.peak_gb:.1f}",
            f"{again.stages[name].seconds:.0f}" if name in again.stages else "",
        ]
        for name, stage in first.stages.items()
    ]
    headings = ["Stage", "Seconds", "Ends at second", "Peak GB", "Seconds with nothing changed"]
    return table(["`undercount refresh`", *USAGE], totals) + "\n\n" + table(headings, stages)


def commands(options: Options) -> str:
    place = "--warehouse", options.existing_warehouse()
    rows = []
    for command in (("sql", "from marts.region_summary", *place), ("status", *place), ("--help",)):
        seconds = statistics.median(undercount(*command).seconds for _ in range(REPEATS))
        rows.append([f"`{command[0]}`", f"{seconds:.2f}"])
    return table(["Command", f"Seconds, median of {REPEATS}"], rows)


def app(options: Options) -> str:
    os.environ["STREAMLIT_LOGGER_LEVEL"] = "error"
    from benchmarks import app_pages

    rows = [
        [view, f"{draw:.2f}", "" if change is None else f"{change:.2f}"]
        for view, (draw, change) in app_pages.measure(options.existing_warehouse()).items()
    ]
    return table(["Page", "CPU-seconds to draw again", "Slowest change of a drop-down list"], rows)


def sampler(options: Options) -> str:
    from benchmarks import sir_sampler
    from benchmarks.sir_coverage import PRIORS, simulate

    _one_thread()
    measured = sir_sampler.measure(simulate(1, days=365).data, PRIORS, options.literal_seconds)
    ours, literal = (measured.loc[name].to_dict() for name in ("ours", "literal"))
    rows = [
        [label, f"{ours[key]:,.1f}", f"{literal[key]:.3g}", f"{ours[key] / literal[key]:,.0f}"]
        for label, key in (
            ("IFR", "ifr_per_second"),
            ("Sigma", "sigma_per_second"),
            ("The worst quantity", "worst_per_second"),
        )
    ]
    notes = [
        f"{name} ran for {run['seconds']:.0f} CPU-seconds, and kept {run['draws']:,.0f} draws, worth "
        f"{run['worst_ess']:,.0f} on its worst quantity."
        + ("" if run["is_estimable"] else " That is too few to estimate well, so its rates are rough.")
        for name, run in (("Ours", ours), ("The literal model", literal))
    ]
    headings = ["Effective draws a CPU-second", "Ours", "Literal model", "Ratio"]
    return table(headings, rows) + "\n\n" + "\n".join(notes)


def solver(_: Options) -> str:
    from benchmarks.solver import DAYS, compare_solvers, simulate_region

    _one_thread()
    solves = compare_solvers(simulate_region())
    banded, cvxpy = 1000 * solves["banded_seconds"].mean(), 1000 * solves["cvxpy_seconds"].mean()
    gap = solves["objective_gap"].abs().max()
    return table(
        ["Problems", "Banded, CPU-ms each", "CVXPY, CPU-ms each", "Ratio", "Largest gap in the objective"],
        [
            [
                f"{len(solves)} of {DAYS:,} days",
                f"{banded:.1f}",
                f"{cvxpy:.0f}",
                f"{cvxpy / banded:.0f}",
                f"{gap:.0e}",
            ]
        ],
    )


def line_lists(_: Options) -> str:
    from benchmarks.line_lists import measure

    steps = {"load": "Load and check", "dbt": "Delays, in dbt", "pandas": "Load alone, in pandas"}
    rows = [
        [
            steps[step],
            f"{size:,}",
            f"{cost.seconds:.1f}",
            f"{cost.cpu_seconds:.1f}",
            f"{cost.peak_mb / 1000:.2f}",
        ]
        for size in LINE_LIST_ROWS
        for step, cost in measure(size, with_pandas=True).items()
    ]
    return table(["Step", "Rows", *USAGE], rows)


def growth(options: Options) -> str:
    from benchmarks.growth import measure, pairs

    outcome_of, rows = functools.cache(measure), []
    for pair in pairs(is_full=options.is_full):
        for size in pair:
            outcome = outcome_of(size)
            fitting = max(stage.seconds for name, stage in outcome.usage.stages.items() if name[:3] == "Fit")
            rows.append(
                [
                    ", ".join(f"`{method}`" for method in size.methods),
                    size.regions,
                    size.days,
                    f"{outcome.fits_with_estimates} of {outcome.fits}",
                    f"{fitting:.0f}",
                    *outcome.usage.cells(),
                    f"{outcome.usage.cpu_seconds / outcome_of(pair[0]).usage.cpu_seconds:.1f}",
                ]
            )
    return table(
        ["Methods", "Regions", "Days", "Fits with estimates", "Seconds fitting", *USAGE, "CPU ratio"], rows
    )


# The sampler and the solver come first, and so leave their compiled kernels in the cache for the refresh.
SECTIONS: dict[str, Callable[[Options], str]] = {
    section.__name__: section
    for section in (solver, sampler, refresh, commands, demo, app, line_lists, growth)
}
