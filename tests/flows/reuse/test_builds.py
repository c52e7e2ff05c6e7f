import duckdb
import pytest

from flows.dbt import Node
from flows.reuse.builds import Builds
from flows.warehouse.tables import create_shared_tables

GRAPH = {
    key: Node(key, *rest)
    for key, *rest in [
        ("source.cases", "raw.cases", ()),
        ("source.deaths", "raw.deaths", ()),
        ("source.daily", "estimates.daily", ()),
        ("cases", "staging.cases", ("source.cases",)),
        ("deaths", "staging.deaths", ("source.deaths",)),
        ("test of cases", None, ("cases",)),
        ("fits", "intermediate.int_fits", ("source.daily",)),
        ("test of both", None, ("deaths", "fits")),
        ("mart", "marts.cases", ("cases",)),
        ("sir's mart", "marts.sir", ("fits", "source.daily"), "sir"),
        ("test of sir's mart", None, ("sir's mart",)),
    ]
}
OF_FITS, OF_SIR = {"fits", "test of both"}, {"sir's mart", "test of sir's mart"}


def build(connection):
    """Return the nodes built as inputs, and those built as results."""
    builds, built = Builds(connection), []
    for phase in ("inputs", "results"):
        stale = builds.stale(connection, GRAPH, phase)
        for table in filter(None, (node.table for node in stale)):
            connection.execute(f"create or replace table {table} as select 1 as x")
        builds.mark_built(connection, stale)
        built.append({node.key for node in stale})
    builds.drop_retired(connection, GRAPH)
    return built


@pytest.fixture
def built():
    with duckdb.connect() as connection:
        create_shared_tables(connection)
        connection.execute(
            "create schema staging; create schema intermediate; create schema marts; "
            "create table raw.cases as select 1 as x; create table raw.deaths as select 1 as x"
        )
        assert build(connection) == [{"cases", "deaths", "test of cases"}, {"mart", *OF_FITS, *OF_SIR}]
        yield connection


@pytest.mark.parametrize(
    ("change", "inputs", "results"),
    [
        ("create or replace table raw.cases as select 1 as x", set(), set()),
        ("update raw.cases set x = 2", {"cases", "test of cases"}, {"mart"}),
        ("insert into estimates.fits (method) values ('sir')", set(), OF_FITS | OF_SIR),
        ("insert into estimates.fits (method) values ('joint')", set(), OF_FITS),
        ("update marts.cases set x = 2", set(), {"mart"}),
        ("drop table staging.deaths", {"deaths"}, set()),
    ],
)
def test_only_what_a_change_reaches_is_built_again(built, change, inputs, results):
    built.execute(change)
    assert build(built) == [inputs, results]
    assert build(built) == [set(), set()]


def test_what_is_recorded_after_the_marts_reaches_its_own_mart_in_the_same_refresh(built):
    graph = GRAPH | {
        "source.changes": Node("source.changes", "meta.run_changes", ()),
        "runs": Node("runs", "marts.runs", ("source.changes", "mart")),
    }
    for run_id in (1, 2):
        builds = Builds(built)
        assert builds.stale(built, graph, "inputs") == builds.stale(built, graph, "results") == []
        built.execute("insert into meta.run_changes values (?, 'Revised.')", [run_id])
        assert builds.stale(built, graph, "history") == [graph["runs"]]
        built.execute("create or replace table marts.runs as from meta.run_changes")
        builds.mark_built(built, [graph["runs"]])


def test_the_table_of_a_retired_model_is_dropped(built):
    built.execute("create table intermediate.retired as select 1")
    build(built)
    assert not built.sql("from duckdb_tables() where table_name = 'retired'").fetchall()
