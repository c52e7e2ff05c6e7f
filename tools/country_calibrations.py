"""Write the seed ``country_calibrations``: ``python -m tools.country_calibrations WAREHOUSE``.

It reads a real ``refresh --world`` without ``who_excess``, whose licence the seed could not carry.
"""

import argparse
import sys
from pathlib import Path

import duckdb
import pandas as pd

from models_py.streams import STREAMS
from undercount._answers.warehouse import read_only

SEED = Path(__file__).parents[1] / "dbt_project" / "seeds" / "country_calibrations.csv"
# Saturdays. The last is before Omicron spread in any country.
PERIOD_ENDS = ["2020-04-25", "2020-08-29", "2020-12-26", "2021-06-26", "2021-11-06"]
# A period with fewer shows nothing of how its country reports.
FEWEST_CASES = 30
# A longer report of cases does not say when they came.
LONGEST_REPORT_WEEKS = 4
# A period's share leans on the country's overall one, as if that had so many events of its own.
POOLED_EVENTS = 3


def _reported(stream: str) -> str:
    """The events of each week's infections. A report of several weeks is shared evenly among them."""
    return f"""
        select
            region,
            week_ending - 7 * (unnest(range(weeks))::integer + {round(STREAMS[stream].delay_days[0] / 7)})
                as week_ending,
            count / weeks as {stream},
            weeks as {stream}_weeks
        from intermediate.int_country_counts
        where stream = '{stream}'
    """


def _share(stream: str) -> str:
    overall = f"(sum({stream}) over whole + 0.5) / sum(infections) over whole"
    return f"least(({stream} + {POOLED_EVENTS}) / (infections + {POOLED_EVENTS} / ({overall})), 1)"


QUERY = f"""
    with weeks as (
        select *, list_filter({PERIOD_ENDS}::date[], lambda day: day >= week_ending)[1] as period
        from marts.infections_weekly
        inner join (select region, iso3 as country from seeds.countries) using (region)
        inner join ({_reported("cases")}) using (region, week_ending)
        left join ({_reported("deaths")}) using (region, week_ending)
        where method = 'joint' and period is not null and cases_weeks <= {LONGEST_REPORT_WEEKS}
    ),

    periods as (
        select
            region,
            country,
            -- A week's infections come three days before its end, on average.
            period - 3 - weighted_avg(period - week_ending, infections)::integer as middle_date,
            max(week_ending) as last_date,
            sum(infections) as infections,
            sum(cases) as cases,
            coalesce(sum(deaths), 0) as deaths,
            arg_max(ln(cumulative_infections_upper / greatest(cumulative_infections_lower, 1)), week_ending)
                / (2 * 1.96) as level_sd
        from weeks
        group by region, country, period
        having sum(cases) >= {FEWEST_CASES}
    )

    select
        country,
        middle_date,
        last_date,
        {_share("cases")} as cases_per_infection,
        {_share("deaths")} as deaths_per_infection,
        round(level_sd, 2) as level_sd,
        (select count(*) from intermediate.int_country_surveys where is_used and region = periods.region)
            as surveys
    from periods
    window whole as (partition by country)
    order by country, last_date
"""


def calibrations(connection: duckdb.DuckDBPyConnection) -> pd.DataFrame:
    return connection.sql(QUERY).df()


def write(warehouse: Path, seed: Path = SEED) -> None:
    with read_only(warehouse) as connection:
        if connection.execute("from intermediate.int_country_excess").fetchone():
            sys.exit(f"{warehouse} was fitted with who_excess; refresh it without that source.")
        if connection.execute("from marts.infections_weekly where is_simulated").fetchone():
            sys.exit(f"{warehouse} is simulated; name one of real data.")
        if (rows := calibrations(connection)).empty:
            sys.exit(f"{warehouse} has no countries; refresh it with --world.")
    rows.to_csv(seed, index=False, float_format="%.3g", lineterminator="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("warehouse", type=Path)
    write(parser.parse_args().warehouse)
