"""What running totals cannot hold, by the week: shares of visits, and counts as each release left them.

Daily shares become the mean of each week to Saturday, and a week of 0 is later taken as missing. Shares are
never added over groups. Each figure comes from the newest release that has it, and a blank revises nothing.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from flows.sources.reports.series import Series

VISITS = "visits"
_WEEK = 7
# A part of a week has too small a count, but much the same share.
_DAYS_OF_A_SHARE = 4
# Of each release but the newest. Every release repeats the whole history, which would otherwise be large.
_WEEKS_KEPT = 52


def weeks_of(every: Series, used: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Each region's rows of ``raw.report_weeks``, from ``every`` release's rows and those ``used``."""
    stream = every.column_of().meaning.measure
    has_releases = used.drop_duplicates("region", keep="last").set_index("region")["as_of"].notna()
    if stream != VISITS:
        used = used[used["region"].map(has_releases)]
    key = ["region", "date", "kind"]
    histories, last_release = every.rows.merge(used[key]).groupby("region"), every.rows["as_of"].max()
    for number, reports in used.set_index("date").groupby("region"):
        values = reports[["count"]].set_axis([pd.NaT], axis="columns")
        if has_releases[number]:
            values = _by_release(histories.get_group(number), last_release)
        weeks = _shares(values) if stream == VISITS else _counts(values, reports)
        is_kept = weeks.notna()[::-1].cumsum()[::-1] <= _WEEKS_KEPT
        is_kept.iloc[:, -1] = True
        rows = weeks.where(is_kept).round(10).melt(var_name="as_of", ignore_index=False)
        region = every.regions[reports["region"].iloc[0]]
        yield (
            rows.dropna(subset="value").reset_index(names="week_ending").assign(region=region, stream=stream)
        )


def _by_release(rows: pd.DataFrame, last_release: pd.Timestamp) -> pd.DataFrame:
    """A row for each date and a column for each release. A figure stands until a release revises it."""
    rows = rows.fillna({"as_of": rows["as_of"].min()}).drop_duplicates(["date", "as_of"])
    values = rows.pivot(index="date", columns="as_of", values="count")
    return values.reindex(columns=values.columns.union([last_release])).ffill(axis="columns")


def _counts(values: pd.DataFrame, reports: pd.DataFrame) -> pd.DataFrame:
    is_total = reports["is_total"]
    new = values.where(~is_total, values.where(is_total, axis="index").diff(), axis="index")
    days = reports["days"].fillna(_days_since(values)).bfill()
    return _WEEK * _daily_means(new.div(days, axis="index"), days, _WEEK).clip(lower=0)


def _shares(values: pd.DataFrame) -> pd.DataFrame:
    """A share stands for the days since the last one, or after a gap for as many as the next one does."""
    days = _days_since(values)
    return _daily_means(values, days.where(days <= _WEEK).bfill().ffill().fillna(_WEEK), _DAYS_OF_A_SHARE)


def _days_since(values: pd.DataFrame) -> pd.Series:
    return values.index.to_series().diff().dt.days


def _daily_means(values: pd.DataFrame, days: pd.Series, least_days: int) -> pd.DataFrame:
    """For each week to a Saturday, the mean of values that each stand for the ``days`` up to their date."""
    calendar = pd.date_range(values.index[0] - pd.Timedelta(days=_WEEK), values.index[-1], unit="s")
    at = values.index.searchsorted(calendar)
    is_covered = (values.index[at] - calendar).days < days.to_numpy()[at]
    daily = np.where(is_covered[:, None], values.to_numpy()[at], np.nan)
    weeks = pd.DataFrame(daily, calendar, values.columns).resample("W-SAT")
    return weeks.mean().where(weeks.count() >= least_days)
