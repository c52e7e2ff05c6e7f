import csv
import io
import json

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


def test_it_loads_no_slow_library(path):
    program = (
        "import sys; from flows.cli.arguments import main; "
        "assert main(['estimate', 'OH', '--warehouse', sys.argv[1]]) == 0; "
        "assert not {'prefect', 'pandas', 'pyarrow', 'dbt', 'numba', 'streamlit'} & set(sys.modules)"
    )
    assert "Ohio" in python("-c", program, path).stdout
