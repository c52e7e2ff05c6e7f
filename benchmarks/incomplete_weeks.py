"""How often complete weeks are marked as incomplete, and how often the hub's first reports are.

python -m benchmarks.incomplete_weeks FOLDER prints benchmarks/README.md's figures, from real data.
"""

import sys
from pathlib import Path

import duckdb
import pandas as pd

from flows import dbt_in_memory
from flows.settings import Settings
from flows.warehouse import raw
from flows.warehouse.tables import create_shared_tables

US_SOURCES = ("covidcast", "hhs", "scenario_hub", "hub_releases")
# Every fifth week's cut becomes a region of its own, and all are moved to end in the same week.
CUTS = """
    with cuts as (
        select region, week_ending as cut
        from intermediate.int_joint_weeks
        group by region, week_ending
        qualify row_number() over (partition by region order by cut desc) % 5 = 0
    )
    select
        region || ' ' || cut as region, stream, weeks, count, source, 1 as completeness,
        date '2030-01-05' - (cut - weekly.week_ending)::integer as week_ending
    from cuts
    inner join intermediate.int_joint_weeks as weekly using (region)
    where cut - weekly.week_ending between 0 and 7 * 40 and stream <> 'visits'
    window series as (partition by cuts.region, cut, stream)
    qualify max(weekly.week_ending) over series = cut and count(*) over series >= 13
"""
# Likewise each release, as if there had been no other.
FIRST_REPORTS = """
    with releases as (
        select
            * rename (week_ending as week),
            arg_max(value, as_of) over (partition by region, week_ending) as final
        from intermediate.int_joint_releases
        where stream = 'admissions'
    )
    select
        region || ' ' || as_of as region, stream, 1 as weeks, value as count, 'hub_releases' as source,
        date '2030-01-05' - (max(week) over series - week)::integer as week_ending,
        arg_max(value / final, week) over series as completeness
    from releases
    where as_of <= (select max(as_of) from releases) - 28
    window series as (partition by releases.region, as_of)
    qualify count(*) over series >= 13 and arg_max(final, week) over series >= 30
"""


def marks(sources: dict[str, Path], query: str) -> pd.DataFrame:
    """Whether each series that the query makes of these sources is marked."""
    settings, built = Settings(sources=sources), set[str]()
    with duckdb.connect() as connection:
        create_shared_tables(connection)
        raw.load_sources(connection, settings, lambda note: None)
        raw.load_settings(connection, settings, is_simulated=False)
        dbt_in_memory.build(connection, "int_joint_releases", built)
        connection.execute(f"create or replace table intermediate.int_joint_weeks as {query}")
        connection.execute("delete from intermediate.int_joint_releases")
        dbt_in_memory.build(connection, "int_joint_counts", built)
        return connection.sql(
            """
            select bool_or(looks_incomplete) as is_marked, min(completeness) as completeness
            from intermediate.int_joint_counts
            group by region, stream
            """
        ).df()


def main(folder: Path) -> None:
    places = {"US states": {name: folder / "data" / name for name in US_SOURCES}}
    for country in sorted((folder / "countries").iterdir()):
        places[country.name] = {name: country / name for name in ("reports", "regions")}
    for name, sources in places.items():
        is_marked = marks(sources, CUTS)["is_marked"]
        print(f"{name}: {is_marked.sum()} of {len(is_marked):,} complete series ({is_marked.mean():.1%})")
    firsts = marks({"hub_releases": folder / "data" / "hub_releases"}, FIRST_REPORTS)
    bands = pd.cut(firsts["completeness"], [0, 0.5, 0.7, 0.9, float("inf")], right=False)
    print(firsts.groupby(bands, observed=True)["is_marked"].agg(["size", "sum", "mean"]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
