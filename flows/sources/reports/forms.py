"""Whether counts are new or running totals, and whether they look like what their label says.

A bare label such as ``cases`` is read as whichever form its values show. Totals are refused when over 30% of
their changes are falls. New counts are refused when they change 25 times (tests, 60) and under 2% of the
changes are falls; if they are right, the user can give their totals.
"""

import pandas as pd

from flows.reading.checks import TOTAL_FALL_SHARE, fall_like_daily_counts
from flows.sources.reports import rolling
from flows.sources.reports.series import Series

# No wave rises at each of this many reports. Testing can, while it is being built up.
_MOVES_OF_A_TOTAL, _MOVES_OF_TESTS = 25, 60
_SUSPICIOUS_RISES = 10
# A small region's total may be revised down often, but it does not lose all that it had twice over.
_FALLS_OF_ONE_REGION = 10
_LOST_PEAKS = 2
_REPEATED_WEEKS = 4


def settled(series: Series) -> pd.DataFrame:
    """The rows of columns with one meaning, less any that overlap, and whether each ``is_total``."""
    column, rows = series.column_of(), series.rows.assign(is_rolling=False)
    is_total = pd.Series(column.meaning.form == "cumulative", rows.index)
    if not column.is_trusted and rows["count"].any():
        shape = _shape(series)
        if column.meaning.form is None:
            is_total = rows["region"].isin(_evident_totals(series, shape))
        has_totals = shape.index.isin(rows.loc[is_total, "region"])
        _require_totals(series, shape[has_totals])
        _require_new_counts(series.where(~is_total), shape[~has_totals])
    if column.meaning.days:
        rows = rolling.without_overlaps(series, column.meaning.days)
    return rows.assign(is_total=is_total[rows.index])


def _changes(series: Series) -> pd.Series:
    return series.rows.groupby("region")["count"].diff()


def _shape(series: Series) -> pd.DataFrame:
    """How each region's values move, and which form that shows, if any."""
    changes, regions = _changes(series), series.rows["region"]
    steps = pd.DataFrame({"falls": changes < 0, "moves": changes.abs() > 0, "lost": -changes.clip(upper=0)})
    shape = steps.groupby(regions).sum()
    falls, moves, peak = shape["falls"], shape["moves"], series.rows["count"].groupby(regions).max()
    enough = _MOVES_OF_TESTS if series.column_of().meaning.measure == "tests" else _MOVES_OF_A_TOTAL
    return shape.assign(
        peak=peak,
        is_total=(moves >= enough) & (falls < TOTAL_FALL_SHARE * moves),
        is_new=fall_like_daily_counts(falls, moves)
        & (falls >= _FALLS_OF_ONE_REGION)
        & (shape["lost"] >= _LOST_PEAKS * peak),
    )


def _evident_totals(series: Series, shape: pd.DataFrame) -> pd.Index:
    """The regions whose values are totals, in a column whose label does not say."""
    column, falls, moves = series.column_of(), shape["falls"].sum(), shape["moves"].sum()
    measure, evidence = column.meaning.measure, f"falls at {falls:,} of its {moves:,} changes"
    if shape["is_total"].any() and shape["is_new"].any():
        if (shape["is_total"] | shape["is_new"] | (shape["peak"] == 0)).all():
            totals = shape.index[shape["is_total"]]
            is_total, others = series.rows["region"].isin(totals), f", and as new_{measure} in the others."
            series.note_where(is_total, f"is read as cumulative_{measure}", others)
            return totals
        evidence = "holds each in some regions, and others do not show which"
    elif fall_like_daily_counts(falls, moves):
        series.note(f"{evidence}, so it is read as new_{measure}.")
        return shape.index[:0]
    elif shape["is_total"].any() and falls < TOTAL_FALL_SHARE * moves:
        series.note(f"{evidence}, so it is read as cumulative_{measure}.")
        return shape.index
    flag = "--measure {}" if column.table.header_row.family else f"--column {{}}={column.label}"
    raise column.table.error(
        column.table.header_row.line,
        "column",
        f"could hold daily counts or running totals, as it {evidence}; "
        f"pass {flag.format(f'new_{measure}')} or {flag.format(f'cumulative_{measure}')}",
        text=column.label,
    )


def _require_totals(series: Series, shape: pd.DataFrame) -> None:
    if not fall_like_daily_counts(shape["falls"].sum(), shape["moves"].sum()):
        shape = shape[shape["is_new"]].head(1)
    series.refuse(
        (_changes(series) < 0) & series.rows["region"].isin(shape.index),
        f"is below the report before, as at {shape['falls'].sum():,} of {shape['moves'].sum():,} changes, "
        "so these look like daily counts and not running totals; "
        f"put each region's daily counts in a column named new_{series.column_of().meaning.measure}",
    )


def _require_new_counts(series: Series, shape: pd.DataFrame) -> None:
    if shape.empty:
        return
    meaning = series.column_of().meaning
    _refuse_repeated_weeks(series)
    # A rolling sum does rise for weeks on end.
    if meaning.days:
        shape = shape[~shape.index.isin(rolling.overlapping(series, meaning.days))]
    else:
        rolling.refuse_unlabelled(series)
    if not (totals := shape[shape["is_total"]]).empty:
        raise series.error(
            int(series.rows.index[series.rows["region"] == totals.index[0]][-1]),
            f"ends a series that falls at only {totals['falls'].iloc[0]} of its {totals['moves'].iloc[0]} "
            "changes, so these look like running totals and not daily counts; "
            f"put each region's totals in a column named cumulative_{meaning.measure}",
        )
    rising = shape.index[(shape["falls"] == 0) & (shape["moves"] >= _SUSPICIOUS_RISES)]
    advice = f"; if it holds running totals, name it cumulative_{meaning.measure}."
    series.note_where(series.rows["region"].isin(rising), "never falls", advice)


def _refuse_repeated_weeks(series: Series) -> None:
    """A week's figure on each of its days may be the week's sum or its mean, which differ sevenfold."""
    spells = series.rows.assign(row=series.rows.index).groupby((_changes(series) != 0).cumsum().to_numpy())
    first = spells.first()
    is_week = (spells.size() == 7) & ((spells["date"].last() - first["date"]).dt.days == 6)
    is_week &= first["count"] > 0
    in_a_row = is_week.rolling(_REPEATED_WEEKS).sum() == _REPEATED_WEEKS
    if in_a_row.any():
        raise series.error(
            int(first["row"][in_a_row.idxmax() - _REPEATED_WEEKS + 1]),
            "stands on seven days running, as do the next weeks' figures, so these look like weekly reports; "
            "give each week's sum once, on its last day",
        )
