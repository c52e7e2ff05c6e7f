"""Periods, groups and ages, on the demo's warehouse."""

import csv
import io
import re
import shlex
from datetime import date
from pathlib import Path

import duckdb
import numpy as np
import pytest

import undercount as module
from flows.cli.arguments import main
from undercount._answers.answers import rows_of
from undercount._answers.questions import Question, ask
from undercount._answers.warehouse import WarehouseError, read_only
from undercount._answers.words import ENDS

PAGE = (Path(__file__).parents[3] / "docs" / "queries.md").read_text(encoding="utf-8")
WINTER = {"start": "2021-12", "end": "2022-02"}
IN_WINTER = "week_ending between '2021-12-01' and '2022-02-28'"


@pytest.fixture(scope="module")
def connection(demo_warehouse):
    with read_only(demo_warehouse) as connection:
        yield connection


def row_of(connection, *places, **question):
    return ask(connection, Question(places[0], [[each] for each in places[1:]], **question)).row


def three(row, name):
    return [row[name + end] for end in ENDS]


def one(connection, query):
    return connection.execute(query).fetchall()[0]


def assert_alike(found, true, of_width, rel=1e-3):
    assert found[0] == pytest.approx(true[0], rel=rel)
    assert found[1:] == pytest.approx(true[1:], abs=of_width * (true[2] - true[1]))


@pytest.fixture
def changed(demo_copy):
    """Ask a copy of the warehouse, after these statements."""

    def opened(statements):
        with duckdb.connect(demo_copy) as writer:
            writer.execute(statements)
        return read_only(demo_copy)

    return opened


def test_a_period_is_the_sum_of_its_weeks_with_the_interval_of_the_summed_draws(connection):
    row = row_of(connection, "IN", "OH", **WINTER)
    chosen = f"region in ('IN', 'OH') and {IN_WINTER}"
    total, cases = one(connection, f"select sum(infections), sum(new_cases) from answers where {chosen}")
    drawn = connection.execute(
        f"select sum(infections) from joint_draws where {chosen} group by draw"
    ).fetchall()
    assert three(row, "infections") == pytest.approx(
        [total, *np.quantile(drawn, [0.025, 0.975], method="weibull")]
    )
    assert (row["first_day"], row["week_ending"], row["weeks"]) == (date(2021, 11, 28), date(2022, 2, 26), 13)
    assert row["new_cases"] == cases
    assert set(connection.table("answers").columns) < set(row)


def test_periods_that_meet_add_up_to_the_running_total(connection):
    periods = {"end": "2020"}, {"start": "2021", "end": "2021-06-15"}, {"start": "2021-06-16"}
    rows = [row_of(connection, "OH", **period) for period in periods]
    assert sum(row["infections"] for row in rows) == pytest.approx(rows[-1]["cumulative_infections"])


@pytest.mark.parametrize("question", [{"when": "2021-01-01"}, {"when": "2022-02-01"}, {}])
@pytest.mark.parametrize("whole", ["US", "OH"])
def test_all_the_parts_of_a_place_give_its_own_answer(connection, whole, question):
    parts = [
        region
        for (region,) in connection.execute("select region from regions where parent = ?", [whole]).fetchall()
    ]
    found, true = row_of(connection, *parts, **question), row_of(connection, whole, **question)
    assert found["week_ending"] == true["week_ending"] and found["population"] == true["population"]
    for name in ("infections", "cumulative_infections", "people_infected"):
        assert_alike(three(found, name), three(true, name), of_width=0.15)
    # A county's comes from its own history, so counties do not quite add up to their state.
    recent = (three(row, "recently_infected_share") for row in (found, true))
    assert_alike(*recent, of_width=0.15, rel=0.02 if whole == "OH" else 1e-3)
    assert found["chance_rising"] == pytest.approx(true["chance_rising"], abs=0.1)


@pytest.mark.parametrize("question", [{"when": "2022-02-01"}, WINTER])
def test_all_the_states_give_the_nation_s_answer_for_an_age(connection, question):
    found = row_of(connection, "AZ", "CT", "IN", "MN", "OH", age="65 and over", **question)
    true = row_of(connection, "US", age="65+", **question)
    name = "first_infections" if question == WINTER else "people_infected"
    assert_alike(three(found, name), three(true, name), of_width=0.03)
    assert found["infections"] is None and found["cumulative_cases"] is None


def test_an_age_group_s_row_is_the_mart_s_and_its_period_the_change_in_it(connection):
    before, after = rows_of(
        connection,
        "from answers_by_age where region = 'OH' and age_group = '0-17' and week_ending in ? order by all",
        [[date(2021, 11, 27), date(2022, 2, 26)]],
    )
    row = row_of(connection, "OH", age="0\u201317", when="2022-02-26")
    assert {name: row[name] for name in after} == after
    first = row_of(connection, "OH", age="under 18", **WINTER)["first_infections"]
    assert first == pytest.approx(after["people_infected"] - before["people_infected"])


def test_places_that_overlap_are_counted_once_and_named(connection):
    row = row_of(connection, "39001", "Indiana", "OH", "IN", **WINTER)
    assert three(row, "infections") == pytest.approx(
        three(row_of(connection, "IN", "OH", **WINTER), "infections")
    )
    assert row["region"] == "IN+OH"
    assert "lies within Ohio, so it is counted once. Indiana was given more than once" in row["caveat"]
    assert row_of(connection, "39001", "US")["region"] == "US"


def test_admissions_are_set_against_the_infections_that_led_to_them(connection):
    [admissions] = one(
        connection,
        "select sum(reported) from joint_streams where (region, stream) = ('OH', 'admissions') "
        "and week_ending between '2021-12-18' and '2022-03-12'",
    )
    row = row_of(connection, "OH", **WINTER)
    assert (row["admissions"], row["admissions_weeks"]) == (round(admissions), 13)
    lower, upper = row["infections_lower"], row["infections_upper"]
    expected = admissions / np.array([row["infections"], upper, lower])
    assert three(row, "admissions_per_infection") == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("places", [["IN", "OH"], ["US"]])
def test_weeks_without_reports_leave_both_sides_of_a_ratio_and_are_named(connection, changed, places):
    """All lack the deaths from January's infections, and Indiana those from February's too."""
    lacking = "(month({0}) = 1 or month({0}) = 2 and region = 'IN')"
    chosen = (
        "region in ('IN', 'OH')"
        if len(places) > 1
        else "region in (select region from regions where parent = 'US')"
    )
    [infections] = one(
        connection,
        f"select sum(infections) from answers where {chosen} and {IN_WINTER} "
        f"and not {lacking.format('week_ending')}",
    )
    with changed(
        "delete from marts.joint_streams "
        f"where stream = 'admissions' or stream = 'deaths' and {lacking.format('week_ending - 21')}"
    ) as copy:
        row = row_of(copy, *places, **WINTER)
        [deaths] = one(
            copy,
            f"select sum(reported) from joint_streams where stream = 'deaths' and {chosen} "
            f"and {IN_WINTER.replace('week_ending', 'week_ending - 21')}",
        )
    assert row["deaths_per_infection"] == pytest.approx(deaths / infections)
    assert row["deaths_per_infection_lower"] < deaths / infections < row["deaths_per_infection_upper"]
    assert (
        "8 of the 13 weeks: the weeks ending 4 December 2021 to 25 December 2021 and 5 February"
        in row["deaths_note"]
    )
    assert "lack reports from Indiana," in row["deaths_note"]
    assert row["admissions_per_infection"] is None and "no reports" in row["admissions_note"]


def test_a_few_places_reports_do_not_speak_for_a_total(changed):
    with changed("delete from marts.joint_streams where stream = 'deaths' and region <> 'CT'") as copy:
        row = row_of(copy, "US", **WINTER)
    assert row["deaths_per_infection"] is None and "too few for a ratio" in row["deaths_note"]


def test_a_place_whose_estimates_end_sooner_is_named(changed):
    with changed("delete from marts.answers where region = 'IN' and week_ending > '2022-01-31'") as copy:
        for question in WINTER, {"when": "2022-02-10"}:
            with pytest.raises(
                WarehouseError, match=r"no estimate for Indiana in the weeks? ending \d+ February 2022"
            ):
                row_of(copy, "OH", "IN", **question)
        for question in {}, {"start": "2021"}, {"when": "2030"}:
            row = row_of(copy, "OH", "IN", **question)
            assert row["week_ending"] == date(2022, 1, 29)
            assert row["caveat"].startswith("The estimates for Indiana end on 29 January 2022.")


def test_weeks_before_the_first_estimate_are_named(connection):
    row = row_of(connection, "OH", start="2019", end="2020")
    assert row["caveat"].startswith("There is no estimate for Ohio in the weeks ending 5 January 2019 to")
    assert row["infections"] == pytest.approx(row["cumulative_infections"])


def test_one_place_s_warning_is_the_group_s_under_its_name(changed):
    warn = "update marts.answers set fit_status = 'warning', caveat = 'Use with care.' where region = 'IN'"
    with changed(warn) as copy:
        for question in WINTER, {}:
            row = row_of(copy, "OH", "IN", **question)
            assert row["fit_status"] == "warning" and "Indiana: Use with care." in row["caveat"]


def test_a_place_without_draws_is_named(changed):
    with (
        changed("delete from estimates.joint_county_draws where region = '39003'") as copy,
        pytest.raises(WarehouseError, match=r"has none for Simulated Town County, Ohio\. Run"),
    ):
        row_of(copy, "39001", "39003")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("OH --from 2021 --to 2020", "is before --from"),
        ("OH --from 2021-01-04 --to 2021-01-06", "give --to 2021-01-09"),
        ("OH --from 2021 --to 2030", "no estimate for Ohio in the weeks ending"),
        ("OH --from 2030", "no estimate for Ohio in the week ending 5 January 2030"),
        ("OH --to 2019", "no estimate for Ohio in"),
        ("OH --from 2021 --date 2021", "either --date"),
        ("OH --and IN --run 1", "--run goes with one place"),
        ("OH --and IN Atlantis", 'no place called "Atlantis"'),
        ("--and IN", "Name the first place"),
        ("OH --age 5-11", "Give --age 0-17, 18-49, 50-64 or 65+"),
        ("39001 --age 65+", "Counties and countries have none"),
    ],
)
def test_a_question_that_cannot_be_answered_says_why(demo_warehouse, capsys, arguments, message):
    assert main(["estimate", *arguments.split(), "--warehouse", str(demo_warehouse)]) == 1
    assert message in capsys.readouterr().err


def test_an_attached_warehouse_s_recipe_does_not_read_the_one_in_use(demo_warehouse, demo_copy):
    with duckdb.connect(demo_copy) as writer:
        writer.execute("update meta.runs set started_at = started_at + interval 1 hour")
    query = "select count(*) from {}marts.draws_of(['OH'], '2021-01-01', '2021-01-07')"
    with pytest.warns(UserWarning, match="Simulated"):
        assert module.query(query.format(""), demo_warehouse).iloc[0, 0] == 200
        with pytest.raises(module.Error, match="another warehouse is in use"):
            module.query(query.format("other."), demo_copy, attach={"other": demo_warehouse})


def test_the_module_gives_the_command_s_row(demo_warehouse, capsys):
    words = shlex.split("Ohio --and IN MN --from 2021-12 --to 2022-02-28 --format csv")
    assert main(["estimate", *words, "--warehouse", str(demo_warehouse)]) == 0
    [printed] = csv.DictReader(io.StringIO(capsys.readouterr().out))
    with pytest.warns(UserWarning, match="Simulated"):
        row = module.estimate(
            "Ohio", demo_warehouse, and_=["IN", "MN"], from_="2021-12", to=date(2022, 2, 28)
        )
    assert list(printed) == list(row.index) and printed["region"] == row["region"] == "OH+IN+MN"
    assert three(row, "infections") == pytest.approx([float(each) for each in three(printed, "infections")])
    with pytest.raises(module.Error, match=r"`to` .* is before `from_`"):
        module.estimate("Ohio", demo_warehouse, from_="2021", to="2020")


def test_the_manual_s_commands_do_its_jobs(demo_warehouse, capsys):
    period, metro, age = re.findall(r"^undercount (estimate .*)", PAGE, re.MULTILINE)
    for command, said in (
        (
            period,
            r"Ohio had [\d.]+ million infections \(95%.*admissions for each 1,000.*deaths for each 1,000",
        ),
        (
            metro,
            r"together had been infected \(95%.*% \(.*twice or more, and .*% \(.* within the last 26 weeks",
        ),
        (age, r"people aged 0-17 in Ohio had been infected \(95%"),
    ):
        assert main([*shlex.split(command), "--warehouse", str(demo_warehouse)]) == 0
        assert re.search(said, capsys.readouterr().out, re.DOTALL)


def test_the_manual_s_table_of_seasons_agrees_with_the_command(connection):
    [query] = re.findall(r"burden by season.*?```sql\n(.*?)```", PAGE, re.DOTALL)
    seasons = {row["season"]: row for row in rows_of(connection, query, [])}
    assert list(seasons) == ["2019-2020", "2020-2021", "2021-2022"]
    for season, period in {
        "2020-2021": {"start": "2020-10", "end": "2021-09"},
        "2021-2022": {"start": "2021-10"},
    }.items():
        found, row = seasons[season], row_of(connection, "OH", **period)
        for name in ("weeks", "admissions_weeks", "deaths_weeks"):
            assert found[name] == row[name]
        for name in ("infections", "admissions_per_infection", "deaths_per_infection"):
            assert found[name] == pytest.approx(three(row, name), rel=0.05)


def test_a_period_may_begin_or_end_with_the_latest_week(connection):
    last = ask(connection, Question("OH")).row
    alone = ask(connection, Question("OH", start="latest")).row
    assert (alone["weeks"], alone["infections"]) == (1, last["infections"])
    assert (
        ask(connection, Question("OH", start="2021", end="today")).row["week_ending"] == last["week_ending"]
    )
