"""What an age group's part of a region's infections rests on."""

import numpy as np
import pandas as pd

from models_py.basis import REACH_WEEKS, span_of
from models_py.joint.assumptions import SEROCONVERSION

ANTIBODIES = "It assumes that antibodies show an infection as well at every age."


def caveats(results: pd.DataFrame, members: list[str], weeks: pd.DatetimeIndex) -> list[str]:
    """By week, from all regions' fitted ``results`` of the group. ``members`` make up the place."""
    if results.empty:
        return ["No survey covers this age group, so its part is an assumption."] * len(weeks)
    own, dates = results[results["region"].isin(members)], results["survey_date"]
    texts = [
        f"No survey of this age group is within {REACH_WEEKS} weeks of this date, so its part is assumed.",
        f"No survey of this age group here is within {REACH_WEEKS} weeks of this date, so its part follows "
        "other regions' surveys.",
        f"This age group's part rests on {len(own):,} of this place's survey results"
        f"{f' ({span_of(own)})' if len(own) else ''}.",
        f"The first survey of this age group is from {dates.min():%B %Y}, so its part is extrapolated.",
    ]
    kind = _is_near(dates, weeks).astype(int) + _is_near(own["survey_date"], weeks)
    kind[weeks < dates.min() - pd.Timedelta(days=SEROCONVERSION.mean_days + 7)] = -1
    return [f"{texts[each]} {ANTIBODIES}" for each in kind]


def _is_near(dates: pd.Series, weeks: pd.DatetimeIndex) -> np.ndarray:
    apart = weeks.to_numpy("datetime64[D]")[:, None] - dates.drop_duplicates().to_numpy("datetime64[D]")
    return np.asarray((abs(apart.astype(int)) <= 7 * REACH_WEEKS).any(axis=1))
