"""Each section of the benchmarks, as Markdown. Each runs in a new process, and imports only what it needs."""

import statistics
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from benchmarks import refreshes
from benchmarks.command import undercount
from benchmarks.page import table
from flows.catalogue import METHODS

USAGE = ("Seconds", "Peak GB")
REPEATS = 5
COUNTY = "39049"
LINE_LIST_ROWS = 20_000_000
# Metropolitan Atlanta's counties.
_CODES = (
    "13 15 35 45 57 63 67 77 85 89 97 113 117 121 135 143 149 151 159 171 199 211 217 223 227 231 247 255 297"
)
ATLANTA = [f"13{code:0>3}" for code in _CODES.split()]
SEASON = "--from", "2023-10", "--to", "2024-09"
QUESTIONS = {
    "A state's season": ("estimate", "Ohio", *SEASON),
    "The US since 2020": ("estimate", "US", "--from", "2020"),
    "The world in 2021": ("estimate", "world", "--from", "2021", "--to", "2021"),
    "Three countries on a date": (
        "estimate",
        "France",
        "--and",
        "DEU",
        "--and",
        "ITA",
        "--date",
        "2022-03-01",
    ),
    "29 counties this week": ("estimate", ATLANTA[0], "--and", *ATLANTA[1:]),
    "29 counties in a season": ("estimate", ATLANTA[0], "--and", *ATLANTA[1:], *SEASON),
    "An age group on a date": ("estimate", "Ohio", "--age", "0-17", "--date", "2022-02-01"),
    "An age group of two states in a year": (
        *("estimate", "Ohio", "--and", "Indiana", "--age", "65+", "--from", "2021", "--to", "2021"),
    ),
    "`draws_of` 29 counties for six years": (
        "sql",
        f"select draw, sum(infections) from draws_of({ATLANTA}, '2020-03-01', '2026-02-28') group by draw",
    ),
}


@dataclass(frozen=True)
class Options:
    data: Path | None
    jhu: Path | None
    warehouse: Path
    baseline: Path | None
    is_full: bool
    literal_seconds: float

    @property
    def everywhere(self) -> Path:
        """With counties and countries. The section `questions` makes it."""
        return self.warehouse.with_name("everywhere.duckdb")

    def existing_warehouse(self) -> Path:
        warehouse = refreshes.with_counties(self.warehouse)
        if not warehouse.exists():
            raise FileNotFoundError("Run the refresh section first, or give --work the folder that it kept.")
        return warehouse


def _one_thread() -> None:
    """As in a refresh's workers."""
    import scipy.linalg  # noqa: F401  (SciPy's BLAS must be loaded before its threads can be limited)
    from threadpoolctl import threadpool_limits

    threadpool_limits(1)


def demo(_: Options) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        cache = {"HOME" if sys.platform == "darwin" else "XDG_CACHE_HOME": scratch, "NUMBA_CACHE_DIR": ""}
        usage = undercount("demo", "--no-app", "--warehouse", Path(scratch, "demo.duckdb"), environment=cache)
    return f"The demo takes {usage.seconds:.0f} seconds and {usage.peak_gb:.1f} GB, with an empty user cache."


def refresh(options: Options) -> str:
    assert options.data
    data, warehouse = options.data, options.warehouse
    before = options.baseline and refreshes.routine(data, warehouse.with_stem("baseline"), options.baseline)
    runs = refreshes.routine(data, warehouse) | refreshes.joint_alone(data, options.jhu, warehouse)
    rows = []
    for label, run in runs.items():
        beside = ["", "", ""] if before else []
        if before and label in before:
            seconds = before[label].usage.seconds
            beside = [f"{seconds:.0f}", f"{run.usage.seconds / seconds:.2f}", f"{refreshes.AIMS[label]:.2f}"]
        rows.append([label, *run.usage.cells(), f"{run.megabytes:.0f}", *beside])
    compared = ["Baseline's seconds", "Ratio", "Aim"] if before else []
    return table(["Refresh", *USAGE, "Disk MB", *compared], rows)


def world(options: Options) -> str:
    assert options.data
    runs = refreshes.with_world(options.data, options.warehouse)
    rows = [[label, *run.usage.cells(), f"{run.megabytes:.0f}"] for label, run in runs.items()]
    return table(["Refresh", *USAGE, "Disk MB"], rows)


def commands(options: Options) -> str:
    place = "--warehouse", options.existing_warehouse()
    quick = {
        "`estimate` of a county": ("estimate", COUNTY, "--date", "2021-01-01", *place),
        "`sql` for its weeks": ("sql", f"from marts.answers where region = '{COUNTY}'", *place),
        "`status`": ("status", *place),
    }
    times = [
        f"{name} {statistics.median(undercount(*command).seconds for _ in range(REPEATS)):.2f}"
        for name, command in quick.items()
    ]
    return f"Median seconds of {REPEATS} runs, on the warehouse with counties: {', '.join(times)}."


def questions(options: Options) -> str:
    assert options.data
    warehouse, made = options.everywhere, ""
    if not warehouse.exists():
        run = refreshes.everywhere(options.data, options.jhu, warehouse)
        made = (
            f"\n\nMaking that warehouse, with `joint` alone, took {run.usage.seconds:.0f} seconds and "
            f"{run.usage.peak_gb:.1f} GB, and it takes {run.megabytes:.0f} MB of disk."
        )
    rows = []
    for name, words in QUESTIONS.items():
        times = [undercount(*words, "--warehouse", warehouse).seconds for _ in range(REPEATS)]
        rows.append([name, f"{statistics.median(times):.2f}", f"{max(times):.2f}"])
    return table(["Question", "Median seconds", "Slowest"], rows) + made


def app(options: Options) -> str:
    from benchmarks import app_pages

    if not options.everywhere.exists():
        raise FileNotFoundError("Run the questions section first, or give --work the folder that it kept.")
    return table(app_pages.HEADER, app_pages.measure(options.everywhere))


def sampler(options: Options) -> str:
    from benchmarks import sir_sampler
    from benchmarks.sir_coverage import PRIORS, simulate

    _one_thread()
    measured = sir_sampler.measure(simulate(1, days=365).data, PRIORS, options.literal_seconds)
    ours, literal = (measured.loc[name].to_dict() for name in ("ours", "literal"))
    ours_rate, literal_rate = ours["worst_per_second"], literal["worst_per_second"]
    return (
        f"On one simulated year, SIR's sampler gives {ours_rate:.0f} effective draws a CPU-second of its "
        f"worst quantity. The paper's equations, written directly in PyMC, give {literal_rate:.2g}"
        + ("." if literal["is_estimable"] else ", from too few draws to estimate well.")
    )


def solver(_: Options) -> str:
    from benchmarks.solver import DAYS, compare_solvers, simulate_region

    _one_thread()
    solves = compare_solvers(simulate_region())
    banded, cvxpy = 1000 * solves["banded_seconds"].mean(), 1000 * solves["cvxpy_seconds"].mean()
    gap = solves["objective_gap"].abs().max()
    return (
        f"The deconvolution's solver takes {banded:.0f} CPU-milliseconds on a simulated problem of {DAYS:,} "
        f"days, and CVXPY {cvxpy:.0f}. Their objectives differ by at most {gap:.0e}."
    )


def line_lists(_: Options) -> str:
    from benchmarks.line_lists import measure

    load, delays, pandas = measure(LINE_LIST_ROWS, with_pandas=True).values()
    return (
        f"A generated line list of {LINE_LIST_ROWS:,} rows is loaded and checked in {load.seconds:.0f} "
        f"seconds and {load.peak_mb / 1000:.1f} GB; its delays take {delays.seconds:.0f} seconds more. "
        f"pandas reads it, unchecked, in {pandas.seconds:.0f} seconds and {pandas.peak_mb / 1000:.1f} GB."
    )


def growth(options: Options) -> str:
    from benchmarks.growth import measure, sizes

    rows = []
    for size in sizes(is_full=options.is_full):
        outcome = measure(size)
        fitting = [f"{outcome.fitting[name]:.1f}" if name in size.methods else "" for name in METHODS]
        fits = f"{outcome.fits_with_estimates}/{outcome.fits}"
        rows.append([size.regions, size.days, *fitting, fits, *outcome.usage.cells()])
        print(*rows[-1], file=sys.stderr, flush=True)
    return table(["Regions", "Days", *(f"`{name}`" for name in METHODS), "Fitted", *USAGE], rows)


SECTIONS: dict[str, Callable[[Options], str]] = {
    section.__name__: section
    for section in (solver, sampler, refresh, world, commands, questions, demo, app, line_lists, growth)
}
