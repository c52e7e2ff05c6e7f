"""Write a study's scores into the track record that ships with the package."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from app import record

Row = Mapping[str, Any]
WHOLE = dict.fromkeys(("rounds", "split", "group"), record.ALL)


def typical_factor(ratios: pd.Series) -> float:
    """Half of these ratios are within this factor of 1. As in the scorecard, 0 counts as one in a million."""
    return float(np.exp(np.median(abs(np.log(np.maximum(ratios, 1e-6))))))


def store(study: str, rows: Iterable[Row]) -> None:
    """Replace one study's rows, and keep the others'."""
    kept = record.read().to_dict("records") if record.PATH.exists() else []
    new = [{**WHOLE, **row, "study": study} for row in rows]
    table = pd.DataFrame([*(row for row in kept if row["study"] != study), *new])
    table = table.reindex(columns=list(record.COLUMNS)).astype(record.COLUMNS)
    table.sort_values("study", kind="stable").to_csv(
        record.PATH, index=False, float_format="%.5g", lineterminator="\n"
    )
