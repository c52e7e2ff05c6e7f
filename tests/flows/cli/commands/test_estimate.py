import csv
import io
import json
import shutil
from datetime import date

import duckdb
import pytest

from flows.cli.arguments import main
from tests.processes import python


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    """Two weeks of two states, their Washington Counties and a region with an awkward name."""
    path = tmp_path_factory.mktemp("estimate") / "undercount.duckdb"
    with duckdb.connect(path) as connection:
        connection.execute(
            """
            create schema meta; create table meta.undercount as select 2 as format_version;
            create schema marts;
            create table marts.regions as from (values
                ('OH', 'Ohio', 'state', null, '39', 10000000),
                ('NY', 'New York', 'state', null, '36', 20000000),
                ('39167', 'Washington County, OH', 'county', 'OH', '39167', 60000),
                ('36115', 'Washington County, NY', 'county', 'NY', '36115', 61000),
                ('mine', '=1+1', null, null, null, 1000)
            ) as regions (region, name, level, parent, fips, population);
            create table marts.answers as
            select
                region, name, week_ending, week_ending as as_of, 'Joint model' as method_label, population,
                population * share as people_infected,
                people_infected * 0.8 as people_infected_lower,
                people_infected * 1.2 as people_infected_upper,
                share as ever_infected_share,
                share * 0.8 as ever_infected_share_lower, share * 1.2 as ever_infected_share_upper,
                people_infected as cumulative_infections, (people_infected / 4)::bigint as cumulative_cases,
                4.0 as undercount_factor, 3.2 as undercount_factor_lower, 4.8 as undercount_factor_upper,
                0.95::double as interval_level, 'Mind the surveys.' as caveat, null::date as counted_from,
                false as is_simulated
            from marts.regions,
                (values (date '2020-12-26', 0.2::double), (date '2021-01-02', 0.25)) as w (week_ending, share)
            """
        )
    return path


@pytest.fixture
def estimate(path, capsys):
    def run(*arguments):
        return main(["estimate", *arguments, "--warehouse", str(path)]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("place", ["Ohio", "oh", "39"])
def test_the_answer_is_a_sentence_with_its_week_method_and_caveat(estimate, place):
    assert estimate(place, "--date", "2021-01-01") == (
        0,
        "By 2 January 2021, 2.50 million people in Ohio had been infected (95% interval 2.00 to 3.00 "
        "million), or 25.0% of the population (20.0% to 30.0%): 4.0 infections (3.2 to 4.8) for each of the "
        "625,000 reported cases.\n"
        "This is the week ending 2 January 2021, which holds 1 January 2021. Method: Joint model. "
        "Mind the surveys.\n",
        "",
    )


def test_a_name_needs_no_quotes_and_the_default_is_the_largest_places_latest_week(estimate):
    assert estimate("new", "york") == estimate()
    assert estimate()[1].startswith("By 2 January 2021, 5.00 million people in New York")


def test_a_date_with_no_estimate_is_the_first_thing_said(estimate):
    assert estimate("OH", "--date", "2019-06-01")[1].startswith("There is no estimate for 1 June 2019")


def test_csv_and_json_hold_the_marts_row_and_the_week_is_named_apart(estimate):
    _, out, err = estimate("mine", "--date", "2020-12-25", "--format", "json")
    row = json.loads(out)
    assert (row["name"], row["week_ending"], row["people_infected"]) == ("=1+1", "2020-12-26", 200)
    assert "the week ending 26 December 2020" in err
    [cells] = csv.DictReader(io.StringIO(estimate("mine", "--date", "2020-12-25", "--format", "csv")[1]))
    assert list(cells) == list(row)
    assert (cells["name"], cells["people_infected"], cells["is_simulated"]) == ("'=1+1", "200.0", "false")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["Ohoi"], 'Did you mean "Ohio"?'),
        (["washington county"], "39167  Washington County, Ohio"),
        (["OH", "--date", "1/2/2021"], "could be 2 January 2021 or 1 February 2021"),
    ],
)
def test_an_unclear_question_gets_no_figure(estimate, arguments, message):
    code, out, err = estimate(*arguments)
    assert (code, out) == (1, "")
    assert message in err


@pytest.fixture
def this_week(path, tmp_path, capsys):
    """A replay with joint's columns. Cases ended a week early, and all New York's reports long before."""
    copy = shutil.copy(path, tmp_path)
    with duckdb.connect(copy) as connection:
        connection.execute(
            """
            create or replace table marts.answers as
            select
                * replace (if(week_ending < '2021-01-01', undercount_factor, null) as undercount_factor),
                52345 as infections, 21000 as infections_lower, 130000 as infections_upper,
                0.0066::double as prevalence, 0.0027::double as prevalence_lower,
                0.0164::double as prevalence_upper, 0.93::double as chance_rising,
                week_ending > '2021-01-01' as is_extrapolated,
                if(region = 'NY', date '2020-10-03', date '2021-01-02') as reported_through,
                if(region = 'NY', null, date '2021-01-06') as released_on
            from marts.answers;
            create table meta.runs as
            select 1 as run_id, 'published' as outcome, '{"as_of": "2021-01-07"}' as settings
            """
        )

    def run(*arguments):
        assert main(["estimate", *arguments, "--warehouse", copy]) == 0
        return capsys.readouterr().out.splitlines()

    return run


def test_with_no_date_the_week_leads_with_the_age_of_its_data_and_no_old_ratio(this_week):
    week, age, total, method = this_week("Ohio")
    assert week == (
        "In the week ending 2 January 2021, Ohio had 52,300 new infections (95% interval 21,000 to 130,000), "
        "and about 1 in 150 would test positive (1 in 370 to 1 in 61). Infections were likely rising: the "
        "chance that they were rising is 93%."
    )
    assert age.startswith("This is a replay, of the sources as they stood on 7 January 2021. The data end")
    assert f"2 January 2021, {(date.today() - date(2021, 1, 2)).days:,} days" in age
    assert "released on 6 January 2021" in age and "extrapolated" in age
    assert total.endswith("or 25.0% of the population (20.0% to 30.0%).")
    assert method == "Method: Joint model. Mind the surveys."
    assert this_week("Ohio", "--date", "2030")[1:] == [week, age, total, method]
    assert "Its state's data end with" in this_week("39167")[1]


def test_the_running_total_leads_for_an_earlier_date_or_where_reports_ended_long_ago(this_week):
    total, week, _ = this_week("Ohio", "--date", "2020-12-25")
    assert total.startswith("By 26 December 2020") and week.startswith("In the week ending 26 December 2020")
    total, _, age, _ = this_week("NY")
    assert total.startswith("By 2 January 2021") and "when case reports ended" in total
    assert "The data end with the week ending 3 October 2020" in age and "released" not in age


def test_it_loads_no_slow_library(path):
    program = (
        "import sys; from flows.cli.arguments import main; "
        "assert main(['estimate', 'OH', '--warehouse', sys.argv[1]]) == 0; "
        "assert not {'prefect', 'pandas', 'pyarrow', 'dbt', 'numba', 'streamlit'} & set(sys.modules)"
    )
    assert "Ohio" in python("-c", program, path).stdout


@pytest.mark.parametrize("typed", ["latest", "Today", " this  week", "2021-01-02", "28 Dec 2020"])
def test_the_latest_week_is_the_same_however_it_is_asked_for(this_week, typed):
    assert this_week("Ohio", "--date", typed) == this_week("Ohio")
