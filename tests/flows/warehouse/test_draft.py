import contextlib
import sqlite3
import sys

import duckdb
import pytest

from flows.errors import UserError
from flows.warehouse.draft import draft_of
from undercount._answers import snapshots
from undercount._answers.warehouse import WarehouseError, literal, read_only

# 16 MB: less unused room than this is not worth a copy to give back.
BIG_MART = "create or replace table marts.big as select hash(range) as h from range(2_000_000)"


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_draft_that_is_not_published_changes_nothing(path, publish):
    before = path.read_bytes()
    with pytest.raises(ZeroDivisionError):
        publish(path, 2, meanwhile=lambda: 1 / 0)
    assert path.read_bytes() == before


def test_a_failed_first_refresh_leaves_no_warehouse(tmp_path, publish):
    with pytest.raises(ZeroDivisionError):
        publish(tmp_path / "w.duckdb", meanwhile=lambda: 1 / 0)
    assert not list(tmp_path.rglob("*.duckdb"))


def test_an_open_reader_keeps_its_view_and_the_next_sees_the_refresh(path, publish, query):
    with read_only(path) as reader:
        publish(path, 2)
        assert reader.execute("from t").fetchall() == [(1,)]
        assert query(path, "from t") == [(2,)]


def test_a_second_refresh_is_refused_and_the_first_goes_on(path, publish, query):
    def second():
        with pytest.raises(UserError, match="Another refresh"):
            publish(path, 3)

    publish(path, 2, meanwhile=second)
    assert query(path, "from t") == [(2,)]


@pytest.mark.parametrize("kind", ["empty", "csv", "sqlite", "database", "newer"])
def test_a_file_that_is_not_ours_is_neither_changed_nor_copied(tmp_path, publish, monkeypatch, kind):
    path = tmp_path / ("w.csv" if kind == "csv" else "w.duckdb")
    if kind in ("empty", "csv"):
        path.write_text("a,b\n1,2\n" if kind == "csv" else "")
    else:
        with contextlib.closing((sqlite3 if kind == "sqlite" else duckdb).connect(path)) as connection:
            connection.execute("create table mine (x integer)")
            if kind == "newer":
                connection.execute(
                    "create schema meta; create table meta.undercount as select 9 format_version"
                )
    before = contents(tmp_path)
    monkeypatch.delattr(snapshots, "copy")
    with pytest.raises(WarehouseError, match="upgrade" if kind == "newer" else "left as it is"):
        publish(path)
    assert contents(tmp_path) == before


def test_a_foreign_file_that_appears_during_a_first_refresh_is_left(tmp_path, publish):
    path = tmp_path / "w.duckdb"
    with pytest.raises(WarehouseError):
        publish(path, meanwhile=lambda: path.write_text("mine"))
    assert path.read_text() == "mine"


def test_a_link_and_the_files_permissions_are_kept(path, publish, query):
    link = path.with_name("link.duckdb")
    link.symlink_to(path)
    path.chmod(0o640)
    publish(link, 2)
    assert link.is_symlink() and path.stat().st_mode & 0o777 == 0o640
    assert query(path, "from t") == [(2,)]


@pytest.mark.parametrize("limit", [100_000, 4_000_000], ids=["while copying", "while building"])
def test_a_full_disk_gives_one_message_and_the_next_refresh_works(path, publish, query, limit):
    resource = pytest.importorskip("resource")
    before, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limits[1]))
    try:
        with pytest.raises(UserError, match="no room on the disk"):
            publish(path, 2, BIG_MART)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert path.read_bytes() == before
    publish(path, 2)
    assert query(path, "from t") == [(2,)]


@pytest.mark.slow
@pytest.mark.parametrize("theirs", ["select 1", "create table marts.mine as select 1"])
def test_refreshes_keep_the_files_size_and_its_old_storage_format(path, publish, query, theirs):
    publish(path, sql=BIG_MART)
    first = path.stat().st_size
    with duckdb.connect(path) as connection:
        connection.execute(theirs)
    for _ in range(3):
        publish(path, sql=BIG_MART)
        # A second copy of the big mart would nearly double it.
        assert path.stat().st_size < 1.3 * first
    # The storage version follows the checksum and the magic bytes; DuckDB 1.0 reads 64.
    assert path.read_bytes()[8:20] == b"DUCK" + (64).to_bytes(8, "little")


def test_a_table_of_an_earlier_release_gains_its_new_column_in_place(path):
    with duckdb.connect(path) as connection:
        connection.execute("insert into meta.run_files values (1, 'census', 'a.csv', 'abc')")
        connection.execute("alter table meta.run_files drop column file_name; drop table meta.steps")
    with draft_of(path) as draft, draft.connect() as connection:
        connection.execute("insert into meta.run_files values (2, 'census', 'b.csv', 'def')")
        rows = connection.execute("select run_id, file_name, sha256 from meta.run_files").fetchall()
        assert rows == [(1, None, "abc"), (2, "b.csv", "def")]
        assert connection.execute("from meta.steps").fetchall() == []


def test_unused_room_is_given_back_and_comments_and_analysts_work_stay(path, publish, query):
    with duckdb.connect(path) as connection:
        connection.execute(
            "create table mine (x integer primary key); insert into mine values (7); "
            "create view doubled as select 2 * x from mine; create macro seven() as 7"
        )
    spent = "create table raw.spent as select random() from range(3000000); checkpoint; "
    publish(path, sql=spent + "create table raw.last as select 1; checkpoint; drop table raw.spent")
    assert path.stat().st_size < 5_000_000
    assert query(path, "select *, seven() from doubled") == [(14, 7)]
    assert query(path, "select comment from duckdb_columns() where table_name = 't'") == [("It's x",)]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows allows none of these")
@pytest.mark.parametrize(
    "name", ["what?.duckdb", "what?/w.duckdb", "a\\b.duckdb", "\udcff/w.duckdb"], ids=ascii
)
def test_a_path_that_duckdb_mishandles_is_refused_before_anything_is_written(tmp_path, publish, name):
    with pytest.raises((UserError, WarehouseError), match="Rename the file or folder"):
        publish(tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="Windows allows few of these")
@pytest.mark.parametrize(
    "name", ["a*[b]{c}", "md:w", ":memory:", "~", 'it\'s "so"; --', "a\nb", "w.csv", "é#%20"]
)
def test_other_odd_names_are_published_to_and_read(tmp_path, publish, query, name):
    path = tmp_path / name / name
    publish(path)
    with duckdb.connect() as connection:
        connection.execute(
            f"attach {literal(path)} as w (type duckdb); create table w.marts.mine as select 7"
        )
    publish(path, 2)
    assert query(path, "from t, mine") == [(2, 7)]


def test_a_draft_knows_whether_anybody_has_written_since_the_last_refresh(path, publish):
    def is_as_left():
        with draft_of(path) as draft:
            return draft.is_as_left

    assert not is_as_left(), "a copy of a warehouse was not left by a refresh"
    publish(path)
    with read_only(path):
        assert is_as_left()
    with duckdb.connect(path) as connection:
        connection.execute("update marts.t set x = 5")
    assert not is_as_left()
    publish(path, 2)
    assert is_as_left()
