"""What is kept of a county's draws: how its share of its state's infections departs from the mode's.

All would take a gigabyte. The departures are smooth, so every other week's are kept, in six bits each.
`undercount/_answers/draws.py` makes the draws again.

For 300 random groups of 2 to 8 counties in five states, intervals' widths were within 10% of those from all
the draws for every period's infections, and in 94% or more of the groups for each other estimate. The share
ever infected was up to 23% off where it was nearly 100%, and the share infected twice by more when nearly 0.
"""

import numpy as np
import pandas as pd

from models_py.joint.sharing import TINY
from models_py.results import as_lists

EVERY_WEEKS = 2
# The log ratio that each stored number stands for: in fine steps near 0, and reaching to 400 times.
STORED = np.arange(-31, 32)
LOG_RATIOS = 0.03 * STORED + 0.00017 * STORED**3
# Where the bounds leave a county hardly any infections, the ratio of two such numbers means nothing.
NEGLIGIBLE = 1e-3


def kept_departures(county: np.ndarray, state: np.ndarray, weeks: pd.DatetimeIndex) -> pd.DataFrame:
    """From infections of shape (weeks, 1 + draws). The last two weeks are kept, as they give the trend."""
    kept = np.unique([0, *range(len(weeks) - 2, 0, -EVERY_WEEKS), len(weeks) - 1])
    shares = county[kept] / np.maximum(state[kept], TINY)
    shares += max(NEGLIGIBLE * shares[:, 0].mean(), TINY)
    departures = np.rint(np.interp(np.log(shares[:, 1:] / shares[:, :1]), LOG_RATIOS, STORED)).astype(np.int8)
    return pd.DataFrame({"week_ending": weeks[kept], "departures": as_lists(departures)})
