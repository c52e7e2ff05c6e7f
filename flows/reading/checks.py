"""Checks that compare typed rows with each other. The rows keep the table's index of lines."""

from collections.abc import Sequence

import pandas as pd

from flows.errors import UserError
from flows.reading.table import Table

# Daily counts fall on about half of the days that they move, and published totals on under 1 in 100.
_DAILY_FALL_SHARE = 0.3
_DAILY_MIN_FALLS = 4


def drop_repeats(table: Table, rows: pd.DataFrame, key: Sequence[str]) -> pd.DataFrame:
    """Leave one row for each key: drop identical repeats with a note, and refuse rows that disagree."""
    is_repeat = rows.duplicated()
    if is_repeat.any():
        table.note(f"dropped {is_repeat.sum()} repeated row(s), the first on line {is_repeat.idxmax()}.")
    rows = rows[~is_repeat]

    keys = rows[list(key)]
    is_rival = keys.duplicated()
    if is_rival.any():
        second = is_rival.idxmax()
        first = (keys == keys.loc[second]).all(axis="columns").idxmax()
        shared = ", ".join(str(v.date() if isinstance(v, pd.Timestamp) else v) for v in keys.loc[second])
        raise UserError(
            f"{table.path}, line {second}: the row for {shared} differs from the one on line {first}; "
            f"keep one row per {' and '.join(key)}."
        )
    return rows


def require_cumulative(
    table: Table, name: str, totals: pd.Series, regions: pd.Series, dates: pd.Series
) -> None:
    """Refuse running totals that are clearly daily counts. Occasional downward revisions pass."""
    in_order = totals.loc[dates.sort_values(kind="stable").index].dropna()
    changes = in_order.groupby(regions).diff().dropna()
    falls, moves = int((changes < 0).sum()), int((changes != 0).sum())
    if falls >= _DAILY_MIN_FALLS and falls > _DAILY_FALL_SHARE * moves:
        raise table.error(
            int((changes < 0).idxmax()),
            name,
            f"is below the day before, as on {falls} of the {moves} days that the column changes, "
            "so these look like daily counts; give running totals",
        )
