"""What was observed in a region, to draw beside the estimates."""

from typing import Literal

import pandas as pd

from app.data import query

Count = Literal["cases", "deaths"]
# sir is fitted to this source's deaths, so they are the ones to hold its fit against.
FITTED_DEATHS_SOURCE = "covid_tracking"


def reports(region: str, count: Count) -> pd.DataFrame:
    """Cleaned daily counts, summed over its members for a total that has none of its own.

    They come whole from one source, because publishers differ in their revisions: the one with most reports.
    """
    return query(
        f"""
        with candidates as (
            select source, region, date, new_{count} as reported
            from marts.reports_daily
            inner join marts.regions using (region)
            where $1 in (region, parent) and new_{count} is not null
            qualify region = $1 or not bool_or(region = $1) over ()
        ),

        chosen as (
            select source from candidates
            group by source order by source = $2 desc, count(*) desc, source limit 1
        )

        select source, date, sum(reported) as reported, count(*) as regions_reporting
        from candidates
        inner join chosen using (source)
        group by all
        order by date
        """,
        region,
        FITTED_DEATHS_SOURCE if count == "deaths" else "",
    )


def repairs(region: str) -> pd.DataFrame:
    """The days that were at fault in a region or its members."""
    return query(
        """
        select date, region, source, measure, value_before, value_after, reason
        from marts.data_repairs
        inner join marts.regions using (region)
        where ? in (region, parent) and is_cause
        order by date, region, source, measure, step
        """,
        region,
    )


def antibody_surveys(region: str) -> pd.DataFrame:
    """The CDC's rounds and the small surveys, each dated to the middle of its sampling."""
    return query(
        """
        select
            if(survey = 'donor', 'Blood donors', 'Commercial labs') as kind, survey, date,
            columns('^positive_share'), interval_level, sample_size
        from marts.antibody_surveys
        where region = $1
        union all by name
        select
            'Other surveys' as kind, survey, start_date + ((end_date - start_date) // 2)::integer as date,
            columns('^positive_share'), interval_level, sample_size
        from marts.surveys
        where region = $1 and surveys.kind = 'antibody'
        order by kind, date
        """,
        region,
    )
