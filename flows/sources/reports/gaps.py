"""Days that no count covers. They are unknown: not zero, and not part of the next count.

A running total covers any gap before it. A count that is labelled as a week's or a fortnight's covers only
that span. Any other count, after a week or more without one, covers only its own day or week if it is nearer
in size to the counts beside it than to the whole gap's worth. A measure that begins later than the others is
unknown until then, unless it is a running total.
"""

from collections.abc import Iterator
from functools import reduce

import numpy as np
import pandas as pd

from flows.sources.reports.series import Series

_KEY = ["region", "date"]
# A weekly report comes a day or two late now and then, but a rolling sum covers exactly its span.
_LATE_DAYS = 2
_WEEK = 7
_NEIGHBOURS = 3
# Below this many a period, the missing rows may well be zeros that were not written.
_LEAST_LEVEL = 5
_MOST_NAMED = 3


def after_unknown(rows: pd.DataFrame, unknown: pd.DataFrame) -> pd.DataFrame:
    """Give each row that follows a suppressed count the days since that one, as its ``own_days``."""
    if unknown.empty or rows.empty:
        return rows
    keys = pd.concat([rows[_KEY].assign(is_known=True), unknown.assign(is_known=False)])
    keys = keys.drop_duplicates(_KEY).sort_values(_KEY, ignore_index=True)
    own_days = keys.groupby("region")["date"].diff().dt.days.where(~keys["is_known"].shift(fill_value=True))
    return rows.join(keys.assign(own_days=own_days).set_index(_KEY)["own_days"], on=_KEY)


def days_covered(series: Series, first_dates: pd.Series) -> pd.Series:
    """For each new count that follows unknown days, the days that it does cover. Otherwise null.

    ``first_dates`` gives each region's first row, which may be of another measure.
    """
    rows = series.rows
    is_new = ~rows["is_total"]
    if not is_new.any():
        return pd.Series(np.nan, rows.index)
    since = rows.groupby("region")["date"].diff().dt.days
    stated = pd.Series(np.array([column.days for column in series.columns])[rows["column"]], rows.index)
    days = stated.where(is_new & (stated > 0) & (since > stated + _LATE_DAYS * ~rows["is_rolling"]))
    _note(series, since - days, "has no count for {}. Those days are taken as unknown.")
    if "own_days" in rows:
        days = days.fillna(rows["own_days"].where(is_new & (stated == 0)))

    period = stated.where(stated > 0, _period_around(rows["region"], since))
    starts_late = since.isna() & ((rows["date"] - rows["region"].map(first_dates)).dt.days >= _WEEK)
    days = days.fillna(period.where(is_new & starts_late))
    is_gap = is_new & days.isna() & (since >= period + _WEEK)
    if not is_gap.any():
        return days
    is_single = is_gap & _is_one_periods(rows, since / period)
    _note(
        series,
        (since - period).where(is_single),
        "has no count for {}. The next count is too small to include those days, so they are taken as "
        "unknown; if they had none, write their zeros.",
    )
    _note(
        series,
        (since - period).where(is_gap & ~is_single),
        "has no count for {}. The next count is taken to include those days; "
        "if it does not, write unknown as the count of the last of them.",
    )
    return days.fillna(period.where(is_single))


def _period_around(regions: pd.Series, since: pd.Series) -> pd.Series:
    """A day or a week, where that is the shortest step among the reports on each side."""
    before, after = (reduce(np.fmin, _beside(regions, since, side)) for side in (1, -1))
    period = before.fillna(after)
    return period.where(period.isin([1, _WEEK]) & (after.fillna(period) == period))


def _beside(regions: pd.Series, values: pd.Series, side: int) -> Iterator[pd.Series]:
    by_region = values.groupby(regions)
    return (by_region.shift(side * step) for step in range(1, _NEIGHBOURS + 1))


def _is_one_periods(rows: pd.DataFrame, periods: pd.Series) -> pd.Series:
    """Whether a count is nearer, as a ratio, to one period's worth than to that of all the ``periods``."""
    usual = rows["count"].where(~rows["is_total"]).clip(lower=0)
    sides = (pd.concat(_beside(rows["region"], usual, side), axis="columns") for side in (1, -1))
    before, after = (side.mean(axis="columns") for side in sides)
    before, after = before.fillna(after), after.fillna(before)
    between = np.sqrt(before * after)
    return (between >= _LEAST_LEVEL) & (rows["count"] ** 2 < after * (after + (periods - 1) * between))


def _note(series: Series, missing: pd.Series, wording: str) -> None:
    """Name the longest gaps of each column. ``missing`` is the days of each, on the row that follows it."""
    rows = series.rows.assign(missing=missing, previous=series.rows["date"].shift())
    for number, gaps in rows[missing.notna()].groupby("column"):
        column = series.columns[number]
        named = ", ".join(
            f"{series.regions[gap.region]} from {gap.previous + pd.Timedelta(days=1):%Y-%m-%d} "
            f"to {gap.previous + pd.Timedelta(days=gap.missing):%Y-%m-%d}"
            for gap in gaps.nlargest(_MOST_NAMED, "missing").sort_index().itertuples()
        )
        where = f"{gaps['missing'].sum():,.0f} days in {len(gaps):,} gap(s)"
        if len(gaps) > _MOST_NAMED:
            where += f" of {gaps['region'].nunique():,} region(s), the longest being"
        text = wording.format(f"{where}: {named}")
        column.table.note(f"{column.label} {text}")
