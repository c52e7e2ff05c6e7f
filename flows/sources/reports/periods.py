"""Reports that cover several days. Each covers the days since the last one, and the rest stay blank."""

from collections.abc import Sequence

import pandas as pd

from flows.reading.table import Table
from flows.sources.reports.series import Series

# Scattered daily counts fall on one weekday five times running about once in 2,400 tries.
_WEEKLY_RUN = 5
_FIRST_GAPS = 5


def without_padding(series: Series) -> pd.DataFrame:
    """Leave out the unchanged running totals between weekly reports, which would read as quiet days."""
    rows = series.rows
    regions, totals, weekday = rows["region"], rows["total"], rows["date"].dt.day_of_week
    is_move = totals != totals.groupby(regions).shift(fill_value=0)
    moves = weekday[is_move]
    runs = (moves != moves.groupby(regions[is_move]).shift()).cumsum()
    is_weekly = runs.groupby(runs).transform("size") >= _WEEKLY_RUN
    report_day = moves.where(is_weekly, -1).reindex(rows.index).groupby(regions)
    following = report_day.bfill()
    usual_day = following.where(following >= 0, report_day.ffill())
    is_padding = ~is_move & (usual_day >= 0) & (weekday != usual_day)
    if is_padding.any():
        between = f"the {is_padding.sum():,} rows between, from line {rows['line'][is_padding].iloc[0]}"
        series.note_where(is_padding, "moves only once a week", f", so {between}, are read as no report.")
    return rows[~is_padding]


def with_first_periods(table: Table, rows: pd.DataFrame, measures: Sequence[str]) -> pd.DataFrame:
    """Add a blank row where a region's first period begins, taking it to be as long as the next few."""
    starts, pooling = [], set()
    for measure in measures:
        reports = rows[rows[measure].notna()]
        dates = reports.groupby("region")["date"]
        covered = reports[f"{measure}_days"].fillna(dates.diff().dt.days)
        gaps = reports[["region"]].assign(days=covered).dropna()
        days = gaps.groupby("region").head(_FIRST_GAPS).groupby("region")["days"].median() // 1
        starts.append(dates.first() - pd.to_timedelta(days - 1, unit="D"))
        pooling |= set(gaps.loc[gaps["days"] > 1, "region"].unique())
    if pooling:
        table.note(
            f"{len(pooling):,} region(s), such as {min(pooling)}, do not report every day; "
            "each report is taken to cover the days since the one before, except across a gap that is noted."
        )
    first_rows = rows.groupby("region")["date"].first()
    start = pd.concat(starts).groupby(level=0).min().reindex(first_rows.index)
    return pd.concat([rows, start[start < first_rows].rename("date").reset_index()], ignore_index=True)
