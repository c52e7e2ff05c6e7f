"""How long a country's reports carry its estimates. Silence is not zero."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from models_py.results import Check
from models_py.world import assumptions as assumed
from models_py.world.level import Level
from models_py.world.shape import Shape


def ending(level: Level, infections: np.ndarray) -> tuple[int, str]:
    """From the mode of its infections a head: how many weeks have estimates, and a sentence that says why.

    Until Omicron has spread in a country, few reports may mean few infections, so they end nothing.
    """
    shape = level.country.shape
    weeks = shape.weeks
    is_late = weeks > shape.calendar.days["nearly all infected"]
    is_endemic = is_late | (level.omicron == 1) & (infections.cumsum() >= 0.5)
    reports = _ahead(_has_report(shape), assumed.SILENT_WEEKS)
    infected = _ahead(infections, assumed.DRY_WEEKS)
    meaning = (
        f"its later reports would mean that {{}} of its people were infected in {assumed.DRY_WEEKS} weeks"
    )
    faults = {
        f"it then reported no case or death for {assumed.SILENT_WEEKS} weeks or more": is_endemic
        & (reports == 0),
        meaning.format(f"under {assumed.LEAST_INFECTED:.0%}") + ", which is too few to believe": (
            is_endemic & (infected < assumed.LEAST_INFECTED)
        ),
        meaning.format(f"over {assumed.MOST_INFECTED:.0%}") + ", which is too many to believe": (
            is_late & (infected > assumed.MOST_INFECTED)
        ),
    }
    ends = [(int(is_faulty.argmax()), why) for why, is_faulty in faults.items() if is_faulty.any()]
    count, why = min(ends, default=(len(weeks), "its reports end there"))
    return count, f"Its estimates end on {weeks[count - 1]:%Y-%m-%d}, because {why}."


def reports_throughout(shape: Shape, population: float, weeks: int) -> Check:
    """Only small islands went half a year without a case. Only the first ``weeks`` are judged."""
    reported = np.concatenate([[-1], np.flatnonzero(_has_report(shape)[:weeks]), [weeks]])
    longest = np.diff(reported).argmax()
    first, last = reported[longest] + 1, reported[longest + 1] - 1
    faults = []
    if population >= assumed.LARGE_POPULATION and last - first + 1 >= assumed.DRY_WEEKS:
        faults.append(
            f"It reported no case or death from {shape.weeks[first]:%Y-%m-%d} "
            f"to {shape.weeks[last]:%Y-%m-%d}, so its infections of that time are missed or dated too late."
        )
    return Check.from_faults(
        "reports_throughout", faults, "It has no long silence that its size cannot explain."
    )


def _has_report(shape: Shape) -> np.ndarray:
    return shape.weeks.isin(shape.streams.query("reported > 0")["week_ending"])


def _ahead(values: np.ndarray, weeks: int) -> np.ndarray:
    """The sum over so many weeks from each on, or NaN where the reports do not last so long."""
    return sliding_window_view(np.append(values, np.full(weeks - 1, np.nan)), weeks).sum(axis=1)
