"""Checks that compare typed rows with each other. The rows keep the table's index of lines."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from flows.errors import UserError
from flows.reading.table import Table

# Daily counts fall on about half of the days that they move, and published totals on under 1 in 100.
_DAILY_FALL_SHARE = 0.3
_DAILY_MIN_FALLS = 4
TOTAL_FALL_SHARE = 0.02
_TOTAL_MIN_MOVES = 100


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
    if look_daily(totals, regions, dates):
        changes = _changes(totals, regions, dates)
        falls, moves = _falls_and_moves(changes)
        raise table.error(
            int((changes < 0).idxmax()),
            name,
            f"is below the day before, as on {falls} of the {moves} days that the column changes, "
            "so these look like daily counts; give running totals",
        )


def require_daily(table: Table, name: str, counts: pd.Series, regions: pd.Series, dates: pd.Series) -> None:
    """Refuse daily counts that are clearly running totals."""
    falls, moves = _falls_and_moves(_changes(counts, regions, dates))
    if moves >= _TOTAL_MIN_MOVES and falls < TOTAL_FALL_SHARE * moves:
        raise UserError(
            f"{table.path}: {name} falls on only {falls} of the {moves} days that it changes, "
            "so these look like running totals; give daily counts."
        )


def look_daily(totals: pd.Series, regions: pd.Series, dates: pd.Series) -> bool:
    """Whether what should be running totals fall as often as daily counts do."""
    return fall_like_daily_counts(*_falls_and_moves(_changes(totals, regions, dates)))


def fall_like_daily_counts(falls: Any, moves: Any) -> Any:
    """Whether so many falls among so many changes mark daily counts. Takes numbers, or series of them."""
    return (falls >= _DAILY_MIN_FALLS) & (falls > _DAILY_FALL_SHARE * moves)


def note_unread_columns(table: Table) -> None:
    """A misspelt optional column would otherwise fall back to its default unnoticed."""
    read = table.header_row.positions.values()
    if unread := [label for i, label in enumerate(table.header_row.labels) if label and i not in read]:
        table.note(f"ignored the column(s) {', '.join(unread)}.")


def _falls_and_moves(changes: pd.Series) -> tuple[int, int]:
    return int((changes < 0).sum()), int((changes != 0).sum())


def _changes(values: pd.Series, regions: pd.Series, dates: pd.Series) -> pd.Series:
    in_order = values.loc[dates.sort_values(kind="stable").index].dropna()
    return in_order.groupby(regions).diff().dropna()
