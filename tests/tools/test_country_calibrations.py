import duckdb
import pytest

from tools.country_calibrations import SEED, calibrations

WAREHOUSE = """
    create schema seeds; create schema marts; create schema intermediate;
    create table seeds.countries as from (values ('US', 'USA'), ('TUV', 'TUV')) as rows(region, iso3);
    create table marts.infections_weekly as
    select
        region, 'joint' as method, week::date as week_ending, if(region = 'US', 1e6, 2) as infections,
        100 as cumulative_infections_lower, 100 * exp(3.92 * 0.5) as cumulative_infections_upper
    from seeds.countries, range(date '2020-03-07', date '2022-06-01', interval 7 day) as weeks(week);
    -- Deaths come three weeks late, and are reported every other week. Half go unreported from 2021.
    create table intermediate.int_country_counts as
    select region, 'cases' as stream, week_ending + 7 as week_ending, 1 as weeks, infections / 10 as count
    from marts.infections_weekly
    union all
    select region, 'deaths', week_ending + 21, 2, infections * if(year(week_ending - 7) > 2020, 0.01, 0.02)
    from marts.infections_weekly where (week_ending - date '2020-03-07') % 14 = 7;
    create table intermediate.int_country_surveys as
    from (values ('US', true), ('US', false), ('TUV', true)) as rows(region, is_used);
"""


def test_each_period_before_omicron_gets_the_reports_of_its_own_infections():
    rows = calibrations(duckdb.connect().execute(WAREHOUSE))
    assert rows["country"].tolist() == ["USA"] * 5
    assert rows["cases_per_infection"].tolist() == pytest.approx([0.1] * 5)
    assert rows["deaths_per_infection"].tolist() == pytest.approx([0.01] * 3 + [0.005] * 2, rel=0.05)
    assert str(rows["middle_date"].iloc[-1].date()) == "2021-09-01"
    assert (set(rows["level_sd"]), set(rows["surveys"])) == ({0.5}, {1})


def test_the_seed_has_no_period_whose_cases_the_who_lacks():
    """Its file has 677 cases for France's first wave, which would make each of a user's stand for 4,000."""
    rows = duckdb.read_csv(str(SEED)).df()
    assert (rows["deaths_per_infection"] < rows["cases_per_infection"] / 2).all()
