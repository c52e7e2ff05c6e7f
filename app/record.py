"""The project's track record, which ships with it because no warehouse holds what it was tested against.

``python -m benchmarks.joint`` writes ``record.csv``. A row is one method's scores on one group of a study's
predictions, and a blank is a score that the study does not have.

study
    ``forecasts`` of admissions and ``trend`` calls, from the replay; England ``after_surveys``; and the
    withheld ``surveys`` of states and ``countries``.
rounds
    Of the replay: ``all``, or those ``unseen`` when the model was designed.
split, group
    What the predictions are divided by, and which part this is. Both are ``all`` for the whole.
count, right
    The predictions, and those that were inside their 95% interval or, of calls, borne out.
miss, bias
    The typical factor between prediction and result, either way, and the median of their ratio.
score, log_score
    The mean weighted interval score, on counts and on logs.
closer, further, outcome
    On a rival's row: the regions, or England's results, in which ``joint`` did better and worse than it, and
    what the scorecard's sign test makes of that.
first, last
    The dates of the first and last round or survey.
"""

from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

PATH = Path(__file__).with_name("record.csv")
ALL, UNSEEN = "all", "unseen"
COLUMNS = {
    **dict.fromkeys(("study", "rounds", "split", "group", "method"), "str"),
    **dict.fromkeys(("count", "right"), "Int64"),
    **dict.fromkeys(("miss", "bias", "score", "log_score"), "float64"),
    **dict.fromkeys(("closer", "further"), "Int64"),
    "outcome": "str",
    **dict.fromkeys(("first", "last"), "datetime64[s]"),
}


@dataclass(frozen=True)
class Calls:
    """The state-weeks in which a trend was called, and those in which later admissions bore it out."""

    called: int
    right: int
    first: date
    last: date


def typical_factor(ratios: pd.Series) -> float:
    """Half of these ratios are within this factor of 1. As in the scorecard, 0 counts as one in a million."""
    return float(np.exp(np.median(abs(np.log(np.maximum(ratios, 1e-6))))))


def read() -> pd.DataFrame:
    return pd.read_csv(PATH).astype(COLUMNS)


def scores(study: str, split: str = ALL, rounds: str = ALL) -> pd.DataFrame:
    """A study's rows in their stored order, indexed by method."""
    rows = read()
    is_wanted = (rows["study"] == study) & (rows["split"] == split) & (rows["rounds"] == rounds)
    return rows[is_wanted].set_index("method")


@cache
def trend_calls() -> dict[str, Calls]:
    """The ``rising`` and ``falling`` calls of all states, in the rounds that the design never saw."""
    rows = scores("trend", "call", UNSEEN).loc[["joint"]].to_dict("records")
    return {
        row["group"]: Calls(int(row["count"]), int(row["right"]), row["first"].date(), row["last"].date())
        for row in rows
    }
