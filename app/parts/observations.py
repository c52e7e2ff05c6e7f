"""What was observed in a region, to draw beside the estimates."""

from typing import Literal

import pandas as pd

from app.data import has, query

Count = Literal["cases", "deaths"]
# sir is fitted to this source's deaths, so they are the ones to hold its fit against.
FITTED_DEATHS_SOURCE = "covid_tracking"
# The region $1 and all within it, each with the regions above it, up to $1.
_WITHIN = """
    within (region, above) as (
        select $1::varchar, []::varchar[]
        union all
        select regions.region, list_append(above, parent)
        from within
        inner join marts.regions on parent = within.region
    )
"""


def reports(region: str, count: Count) -> pd.DataFrame:
    """Cleaned daily counts, summed over its members for a total that has none of its own.

    They come whole from one source, because publishers differ in their revisions: the one with most reports.
    """
    return query(
        f"""
        with recursive {_WITHIN},

        reported as (
            select source, region, date, new_{count} as reported, above
            from marts.reports_daily
            inner join within using (region)
            where new_{count} is not null
        ),

        candidates as (
            select * from reported where not list_has_any(above, (select list(distinct region) from reported))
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
        f"""
        with recursive {_WITHIN}
        select date, region, source, measure, value_before, value_after, reason
        from marts.data_repairs
        semi join within using (region)
        where is_cause
        order by date, region, source, measure, step
        """,
        region,
    )


def antibody_surveys(region: str) -> pd.DataFrame:
    """The CDC's rounds and the small surveys, each dated to the middle of its sampling."""
    of_infections = "and not could_be_from_vaccines" if has("surveys", "could_be_from_vaccines") else ""
    return query(
        f"""
        select
            if(survey like 'donor%', 'Blood donors', 'Laboratories') as kind, survey, date,
            columns('^positive_share'), interval_level, sample_size
        from marts.antibody_surveys
        where region = $1
        union all by name
        select
            'Small surveys' as kind, survey, start_date + ((end_date - start_date) // 2)::integer as date,
            columns('^positive_share'), interval_level, sample_size
        from marts.surveys
        where region = $1 and surveys.kind = 'antibody' {of_infections}
        order by kind, date
        """,
        region,
    )
