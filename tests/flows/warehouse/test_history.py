import duckdb
import pytest

from flows.warehouse import history
from flows.warehouse.tables import create_shared_tables
from undercount._answers import answers
from undercount._answers.warehouse import WarehouseError


@pytest.fixture
def connection():
    with duckdb.connect() as connection:
        create_shared_tables(connection)
        history.begin(connection)
        connection.execute("create schema marts")
        yield connection


def publish(connection, run_id, infections, regions=("OH", "39001"), more=""):
    connection.execute(
        f"""
        create or replace table marts.regions as
        select region, region as name, map {{'39001': 'county', 'IND': 'nation'}}[region] as level,
            null::varchar as parent, null::varchar as fips, 100 as population
        from unnest({list(regions)}) as _ (region);
        create or replace table marts.answers as
        select *, date '2021-01-02' as week_ending, 'joint' as method, {infections}::double as infections,
            null::double as undercount_factor, {run_id} as run_id {more}
        from marts.regions;
        insert into meta.runs (run_id, outcome, finished_at, versions, settings)
        values ({run_id}, 'published', '2027-01-05', '{{"undercount": "0.3.0"}}', '{{}}');
        insert into meta.run_summaries (run_id, fitted_run_id, method, region, status)
        select {run_id}, run_id, method, region, 'ok' from marts.answers
        """
    )
    history.record(connection, run_id)


def test_counties_and_a_run_that_changed_nothing_are_left_out_but_the_run_still_answers(connection):
    for run_id, infections in ((1, 10), (2, 10), (3, 30), (4, 10)):
        publish(connection, run_id, infections)
    entries = connection.sql("select published_run_id, region from meta.past_answers order by all")
    assert entries.fetchall() == [(1, "OH"), (3, "OH"), (4, "OH")]
    found = [answers.answer(connection, "OH", run=run) for run in (1, 2, 3)]
    assert [(each.row["run_id"], each.row["infections"]) for each in found] == [(1, 10), (2, 10), (3, 30)]
    assert found[1].citation == "Published by run 2 of 5 January 2027 (undercount 0.3.0)."


def test_a_country_is_recorded_only_when_its_own_answers_change(connection):
    for run_id, (ohio, india) in enumerate([(10, 70), (20, 70), (20, 80)], start=1):
        publish(connection, run_id, f"if(region = 'OH', {ohio}, {india})", regions=("OH", "IND"))
    entries = connection.sql("select published_run_id, region from meta.past_answers order by all")
    assert entries.fetchall() == [(1, "IND"), (1, "OH"), (2, "OH"), (3, "IND")]
    assert [answers.answer(connection, "India", run=run).row["infections"] for run in (2, 3)] == [70, 80]


def test_a_column_that_a_later_release_adds_is_null_in_earlier_runs(connection):
    publish(connection, 1, 10)
    publish(connection, 2, 10, more=", 'own surveys' as basis")
    history.begin(connection)
    old, new = (answers.answer(connection, "OH", run=run).row for run in (1, 2))
    assert list(old) == list(new) == connection.table("marts.answers").columns
    assert (old["basis"], new["basis"]) == (None, "own surveys")


def test_a_dropped_region_answers_only_for_the_runs_that_had_it(connection):
    publish(connection, 1, 10, ["OH", "North"])
    publish(connection, 2, 20, ["OH"])
    assert answers.answer(connection, "north", run=1).row["infections"] == 10
    with pytest.raises(WarehouseError, match="Run 2 published no estimate for North"):
        answers.answer(connection, "north", run=2)


@pytest.mark.parametrize(
    ("run", "message"),
    [
        (1, "replaced before this warehouse kept a history"),
        (2, r"Run 2 published nothing \(its outcome is failed\)\. Give --run one that published: 3 or 1\."),
        (9, "no published run 9"),
    ],
)
def test_a_run_whose_answers_are_not_there_gets_no_other_runs(connection, run, message):
    publish(connection, 1, 10)
    connection.execute(
        "delete from meta.past_answers; insert into meta.runs (run_id, outcome) values (2, 'failed')"
    )
    publish(connection, 3, 30)
    with pytest.raises(WarehouseError, match=message):
        answers.answer(connection, "OH", run=run)
