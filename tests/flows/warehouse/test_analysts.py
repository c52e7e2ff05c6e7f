import duckdb
import pytest

WORK = """
    create schema if not exists {s};
    create sequence {s}.ids; create type {s}.mood as enum ('up', 'down');
    create table {s}.z (id integer primary key default nextval('{s}.ids'), mood {s}.mood);
    create table {s}."a ""b" (id integer references {s}.z (id));
    insert into {s}.z (mood) values ('up'); insert into {s}."a ""b" values (1);
    create index by_mood on {s}.z (mood);
    create view {s}.doubled as select 2 * x from marts.t;
    create macro {s}.plus(n) as n + (select x from marts.t);
    create macro {s}.listed() as table from marts.t;
"""


def write(path, sql):
    with duckdb.connect(path) as connection:
        return connection.execute(sql).fetchall()


@pytest.mark.slow
@pytest.mark.parametrize("schema", ["main", "mine", "marts", "raw"])
@pytest.mark.parametrize("when", ["before", "during"])
def test_all_that_an_analyst_makes_survives_two_refreshes(path, publish, schema, when):
    def work():
        write(path, WORK.format(s=schema))

    if when == "before":
        work()
    notes = publish(path, 2, meanwhile=work if when == "during" else lambda: None) + publish(path, 3)
    assert notes == ""
    with duckdb.connect(path) as connection:
        connection.execute(f"use {schema}")
        made = 'select (from doubled), plus(1), (from listed()), (from "a ""b")'
        assert connection.execute(made).fetchall() == [(6, 4, 3, 1)]
        assert connection.execute("select index_name from duckdb_indexes()").fetchall() == [("by_mood",)]
        assert connection.execute("insert into z (mood) values ('down') returning id").fetchall() == [(2,)]


def test_what_is_dropped_during_a_refresh_stays_dropped_and_marts_keep_their_comments(path, publish, query):
    write(path, "create table mine as select 1")
    publish(path, 2, meanwhile=lambda: write(path, "drop table mine"))
    assert query(path, "show tables") == [("t",)]
    comments = "select comment from duckdb_{}() where table_name = 't'"
    assert query(path, comments.format("tables")) == [("A mart",)]
    assert query(path, comments.format("columns")) == [("It's x",)]


@pytest.mark.parametrize("kind", ["table", "view"])
def test_a_name_that_a_later_release_needs_is_given_up_with_a_note(path, publish, query, kind):
    write(path, f"create {kind} marts.Later as select 'theirs'")
    notes = publish(path, sql="create table marts.later as select 'ours'")
    assert "marts.Later_yours" in notes
    assert query(path, "from later, later_yours") == [("ours", "theirs")]


def test_an_index_on_a_mart_is_rebuilt_while_it_fits(path, publish, query):
    write(path, "create unique index one_x on marts.t (x)")
    publish(path, 2)
    assert query(path, "select index_name from duckdb_indexes()") == [("one_x",)]
    assert "marts.one_x no longer fits" in publish(path, 2, "insert into marts.t values (2)")
    assert query(path, "from t") == [(2,), (2,)]


def test_a_warehouse_with_no_list_of_our_tables_keeps_an_analysts_mart(path, publish, query):
    write(path, "drop table meta.tables; alter table marts.t rename to regions")
    write(path, "create table marts.mine as select 7")
    publish(path, 2, "create or replace table marts.regions as select 3")
    assert query(path, "from mine, t, regions") == [(7, 2, 3)]
    assert len(query(path, "show tables")) == 3
