"""The measures that a map can show, and their estimates for a week."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from app import data
from app.charts.measures import MEASURES, PREVALENCE, TREND
from app.data import query
from app.maps.scope import Scope
from undercount._answers.words import ENDS, NO_VALUE, short_day

OF_ANSWERS = (TREND, PREVALENCE, "ever_infected_share", "infections_per_100k", "undercount_factor")
_IN_SCOPE = "region in (select region from marts.regions where parent is not distinct from ?)"


@dataclass(frozen=True)
class Estimates:
    """``frame`` has a row for each region with an estimate that week, the highest first.

    ``spans`` has the first and last week of each other region that has estimates.
    """

    column: str
    week: date
    frame: pd.DataFrame
    spans: dict[str, tuple[date, date]]

    def why_none(self, region: str) -> str:
        first, last = self.spans.get(region, (self.week, self.week))
        if last < self.week:
            return f"estimates end on {short_day(last)}"
        return f"estimates begin on {short_day(first)}" if first > self.week else NO_VALUE


def _gives(method: str, mart: str, column: str) -> bool:
    found = f"select 1 from marts.{mart} where method = ? and {column} is not null limit 1"
    return data.has(mart, column) and len(query(found, method)) > 0


def _source(column: str, method: str | None, shown_method: str) -> str | None:
    """SQL with a measure by region and week, from the first mart in which the method gives it."""
    if column in (TREND, PREVALENCE) and not (
        data.has("answers", column) and _gives(shown_method, "infections_weekly", column)
    ):
        return None
    if column in OF_ANSWERS:
        days = "(7 - (week_ending - as_of))"
        rates = ", ".join(
            f"infections{end} * 1e5 / {days} / population as infections_per_100k{end}" for end in ENDS
        )
        return f"select *, {rates} from {data.answer_source(method)}"
    candidates = {
        "infections_weekly": "*",
        "infections_daily": "*, date + (6 - dayofweek(date))::integer as week_ending",
        "region_summary": "*, null::date as week_ending, false as is_extrapolated",
    }
    for mart, columns in candidates.items():
        if _gives(shown_method, mart, column):
            sql = (
                f"select {columns} from marts.{mart} where method = '{shown_method}' and {column} is not null"
            )
            last_day = " qualify date = max(date) over (partition by region, week_ending)"
            return sql + (last_day if mart == "infections_daily" else "")
    return None


def sources(scope: Scope, method: str | None, shown_method: str) -> dict[str, str]:
    """SQL for each measure that the method gives for places of this kind."""
    columns = list(OF_ANSWERS if scope.kind == "county" else MEASURES)
    if not data.methods()["is_by_infection_date"][shown_method]:
        columns.remove("infections_per_100k")
    return {column: source for column in columns if (source := _source(column, method, shown_method))}


def of_week(scope: Scope, column: str, source: str, week: date) -> pd.DataFrame:
    values = column if column == TREND else f"{column}, {column}_lower, {column}_upper, interval_level"
    is_about_now = column in (TREND, PREVALENCE) and data.has("answers", "reported_through")
    return query(
        f"""
        select
            method, region, regions.name, week_ending, {values}, fit_status, is_extrapolated, counted_from
            {", reported_through" * is_about_now}
        from ({source})
        inner join marts.regions using (region)
        where regions.parent is not distinct from ?
            and coalesce(week_ending = ?, true) and {column} is not null
        order by {column} desc, regions.name
        """,
        scope.within.region if scope.within else None,
        week,
    )


def estimates(scope: Scope, column: str, source: str, week: date) -> Estimates:
    frame, spans = of_week(scope, column, source, week), {}
    if lacking := set(scope.regions) - set(frame["region"]):
        ends = query(
            f"""
            select region, min(week_ending), max(week_ending) from ({source})
            where {_IN_SCOPE} and {column} is not null and week_ending is not null
            group by region
            """,
            scope.within.region if scope.within else None,
        )
        spans = {
            region: (first.date(), last.date())
            for region, first, last in ends.itertuples(index=False)
            if region in lacking
        }
    return Estimates(column, week, frame, spans)
