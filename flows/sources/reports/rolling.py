"""Rolling sums, which must not be added up. Those a whole span apart do not overlap, so they can be."""

import numpy as np
import pandas as pd

from flows.sources.reports.series import Series

# A weekly report comes a day or two early now and then.
_EARLY_DAYS = 2
_CLOSE_ROWS = 6
_WEEK = 7
_LEAST_DAYS = 56
# A rolling sum's echo is near -0.5. That of daily counts is near 0, or above if weekdays differ.
_ECHO = -0.25
# Neighbouring bends share days, which widens the echo's standard error by this factor.
_OVERLAP = 1.4
_SURE_ERRORS, _DOUBTFUL_ERRORS = 3.3, 2.3
# Counts that repeat in a cycle, as rounded ones can, echo at other lags too. A rolling week does not.
_QUIET_LAGS = (3, 4, 5, 9, 10, 11, 12, 14)


def overlapping(series: Series, days: int) -> pd.Index:
    """The regions whose sums over ``days`` come closer together than that."""
    rows = series.rows[series.rows["count"] != 0]
    gaps = rows.groupby("region")["date"].diff().dt.days.dropna()
    is_close = (gaps < days - _EARLY_DAYS).groupby(rows["region"])
    is_overlapping = (is_close.sum() >= _CLOSE_ROWS) | (is_close.mean() >= 0.5)
    return is_overlapping.index[is_overlapping]


def without_overlaps(series: Series, days: int) -> pd.DataFrame:
    """Of a region whose sums overlap, keep rows at least ``days`` apart, and mark them ``is_rolling``."""
    regions = series.rows["region"]
    is_rolling = regions.isin(overlapping(series, days))
    is_thinned = is_rolling | series.column_of().is_trusted
    kept = [series.rows[~is_thinned]]
    for _, rows in series.rows[is_thinned].groupby("region"):
        kept.append(rows.iloc[_spaced(rows["date"].to_numpy("datetime64[D]").astype(int), days)])
    series.note_where(is_rolling, "is a rolling sum", f", so only one row in every {days} days is counted.")
    rows = pd.concat(kept).sort_index()
    return rows.assign(is_rolling=is_rolling[rows.index])


def _spaced(dates: np.ndarray, days: int) -> list[int]:
    """The positions of dates at least ``days`` apart that leave the fewest gaps, and of those the latest."""
    before = (np.searchsorted(dates, dates - days, side="right") - 1).tolist()
    chains = []
    for last in range(len(dates) - 1, before[-1], -1):
        chain = [last]
        while before[chain[-1]] >= 0:
            chain.append(before[chain[-1]])
        chains.append(chain[::-1])
    return min(chains, key=lambda chain: (np.diff(dates[chain]) > days).sum())


def refuse_unlabelled(series: Series) -> None:
    """Refuse daily counts that bear the mark of a rolling week, and note those that may.

    A day's noise enters such a sum on that day and leaves it a week later, so the sum's bends are echoed with
    the opposite sign after seven days.
    """
    regions, column = series.rows["region"], series.column_of()
    bends = _bends(series.rows)
    products = pd.DataFrame(
        {lag: bends * bends.groupby(regions).shift(lag) for lag in (0, _WEEK, *_QUIET_LAGS)}
    )
    days = (products[_WEEK].abs() > 0).groupby(regions).sum()
    own = _evidence(products.groupby(regions).mean(), days)
    # Among many regions, one must be further out before it is believed, unless all tell the same story.
    evidence = own.where(days >= _LEAST_DAYS, 0) - np.log10(len(own))
    pooled = _evidence(products.mean().to_frame().T, pd.Series([days.sum()]))[0]
    if len(own) > 1 and days.sum() >= _LEAST_DAYS:
        evidence = evidence.clip(lower=pooled * (own > 0))
    remedy = f"for sums pass --column weekly_{column.meaning.measure}={column.label}"
    series.refuse(
        regions.map(evidence) > _SURE_ERRORS,
        "begins a series that moves like a rolling 7-day sum or mean, and not like daily counts; "
        f"{remedy}, and otherwise give running totals",
    )
    is_doubtful = regions.map(evidence) > _DOUBTFUL_ERRORS
    series.note_where(is_doubtful, "is added up as daily counts, but may be a rolling week", f"; {remedy}.")


def _bends(rows: pd.DataFrame) -> pd.Series:
    """Second differences of daily rows, scaled by their neighbours and capped, so that no backlog decides."""
    by_region = rows.groupby("region")
    bends = by_region["count"].diff().groupby(rows["region"]).diff()
    bends = bends.where(by_region["date"].diff(2).dt.days == 2)
    usual = bends.abs().rolling(3 * _WEEK, center=True, min_periods=_WEEK).median()
    return (bends / usual.clip(lower=1)).clip(-2, 2)


def _evidence(products: pd.DataFrame, days: pd.Series) -> pd.Series:
    """By how many standard errors each echo is below zero, or 0 if it is not that of a rolling week."""
    echoes = products.div(products[0], axis="index")
    is_alike = (echoes[_WEEK] < _ECHO) & (
        -echoes[_WEEK] > echoes[list(_QUIET_LAGS)].abs().max(axis="columns")
    )
    return (-echoes[_WEEK] * np.sqrt(days) / _OVERLAP).where(is_alike, 0)
