"""Write a study's scores into the track record that ships with the package."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from app import record

Row = Mapping[str, Any]
WHOLE = dict.fromkeys(("rounds", "split", "group"), record.ALL)


def store(study: str, rows: Iterable[Row]) -> None:
    """Replace one study's rows, and keep the others'."""
    kept = record.read().to_dict("records") if record.PATH.exists() else []
    new = [{**WHOLE, **row, "study": study} for row in rows]
    table = pd.DataFrame([*(row for row in kept if row["study"] != study), *new])
    table = table.reindex(columns=list(record.COLUMNS)).astype(record.COLUMNS)
    table.sort_values("study", kind="stable").to_csv(
        record.PATH, index=False, float_format="%.5g", lineterminator="\n"
    )
