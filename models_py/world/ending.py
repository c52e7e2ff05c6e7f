"""How long a country's reports carry its estimates. Silence is not zero."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from models_py.world import assumptions as assumed
from models_py.world.level import Level


def ending(level: Level, infections: np.ndarray) -> tuple[int, str]:
    """From the mode of its infections a head: how many weeks have estimates, and a sentence that says why.

    Until Omicron has spread in a country, few reports may mean few infections, so they end nothing.
    """
    shape = level.country.shape
    weeks = shape.weeks
    has_spread = (infections.cumsum() >= 0.5) | (weeks > shape.calendar.days["nearly all infected"])
    is_endemic = has_spread & (level.omicron == 1)
    has_report = weeks.isin(shape.streams["week_ending"])
    reasons = {
        f"it then reported nothing for {assumed.SILENT_WEEKS} weeks or more": (
            _ahead(has_report, assumed.SILENT_WEEKS) == 0
        ),
        f"its later reports are too few to believe: they would mean that under {assumed.LEAST_INFECTED:.0%} "
        f"of its people were infected in {assumed.DRY_WEEKS} weeks": (
            _ahead(infections, assumed.DRY_WEEKS) < assumed.LEAST_INFECTED
        ),
    }
    ends = {why: int(np.argmax(is_dry & is_endemic)) for why, is_dry in reasons.items()}
    count, why = min(
        [(len(weeks), "its reports end there"), *((end, why) for why, end in ends.items() if end)]
    )
    return count, f"Its estimates end on {weeks[count - 1]:%Y-%m-%d}, because {why}."


def _ahead(values: np.ndarray, weeks: int) -> np.ndarray:
    """The sum over so many weeks from each on, or NaN where the reports do not last so long."""
    return sliding_window_view(np.append(values, np.full(weeks - 1, np.nan)), weeks).sum(axis=1)
