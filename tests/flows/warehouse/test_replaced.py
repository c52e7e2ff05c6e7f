"""Refreshes while another process has the warehouse open."""

import itertools

import duckdb
import pytest

from flows.warehouse import analysts, replaced
from undercount._answers import snapshots

pytestmark = pytest.mark.slow


def plain(path, sql):
    """As any client would read it, with no help from undercount."""
    with duckdb.connect(path, read_only=True) as connection:
        return connection.execute(sql).fetchall()


def test_a_reader_in_another_process_does_not_block_a_refresh(path, publish, analyst):
    reader = analyst(path, read_only=True)
    assert publish(path, 2) == ""
    assert reader.run("from marts.t") == "[(1,)]"
    assert plain(path, "from marts.t") == [(2,)]


def test_commands_read_what_a_writer_has_committed(path, analyst, query):
    analyst(path).run("create table mine as select 7; begin; insert into mine values (8)")
    assert query(path, "from mine, t") == [(7, 1)]


def test_an_open_writers_commits_are_carried_over_once(path, publish, analyst):
    writer = analyst(path)
    writer.run("create table mine as select 7 as y")
    notes = publish(path, 2, meanwhile=lambda: writer.run("insert into mine values (8)"))
    assert "reconnect" in notes
    assert plain(path, "from mine, marts.t order by y") == [(7, 2), (8, 2)]
    writer.close()
    assert publish(path, 3) == ""
    assert plain(path, "from mine, marts.t order by y") == [(7, 3), (8, 3)]
    assert replaced.kept_files(path) == []


def test_the_log_of_a_writer_that_crashed_is_carried_over(path, publish, analyst):
    writer = analyst(path)
    writer.run("create table mine as select 7")
    writer.crash()
    assert publish(path, 2) == ""
    assert plain(path, "from mine, marts.t") == [(7, 2)]
    assert replaced.kept_files(path) == []


@pytest.mark.parametrize("ending", ["close", "crash"])
@pytest.mark.parametrize("checkpoint", ["", "checkpoint;"])
def test_work_saved_to_the_replaced_file_is_kept_apart(path, publish, analyst, query, ending, checkpoint):
    writer = analyst(path)
    writer.run("create table mine as select 7")
    publish(path, 2)
    published = path.read_bytes()
    writer.run(f"create table late as select 1 as y; {checkpoint} insert into late values (2)")
    assert query(path, "from mine, t") == [(7, 2)]
    getattr(writer, ending)()
    assert path.read_bytes() == published
    notes = publish(path, 3)
    [kept] = replaced.kept_files(path)
    assert str(kept) in notes
    assert plain(kept, "from late") == [(1,), (2,)]
    assert plain(path, "from mine, marts.t") == [(7, 3)]


def test_a_late_log_that_points_into_the_replaced_file_stays_with_it(path, publish, analyst, query):
    writer = analyst(path)
    publish(path, 2)
    # Whole row groups go straight to the file, and the log only names their blocks.
    writer.run("create table late as select range as y from range(300_000)")
    assert query(path, "from t") == [(2,)]
    writer.crash()
    publish(path, 3)
    assert query(path, "show tables") == [("t",)]
    assert plain(replaced.kept_files(path)[0], "select count(distinct y) from late") == [(300_000,)]


def test_a_writer_that_reconnects_and_then_crashes_keeps_its_work(path, publish, analyst):
    writer = analyst(path)
    writer.run("create table mine as select 7")
    publish(path, 2)
    writer.close()
    writer = analyst(path)
    writer.run("insert into mine values (8)")
    writer.crash()
    assert publish(path, 3) == ""
    assert plain(path, "from mine") == [(7,), (8,)]


def test_a_writer_left_open_over_two_refreshes_cannot_change_the_new_file(path, publish, analyst):
    writer = analyst(path)
    publish(path, 2)
    writer.run("insert into meta.steps values ('old', 'file')")
    publish(path, 3)
    assert plain(path, "select count(*) from meta.steps") == [(0,)]


def test_a_writer_that_never_pauses_does_not_hold_up_a_refresh(path, publish, analyst, monkeypatch):
    writer, numbers, merge = analyst(path), itertools.count(), analysts.replace_our_tables

    def write():
        writer.run(f"create table mine_{next(numbers)} as select 1")

    monkeypatch.setattr(analysts, "replace_our_tables", lambda *arguments: (merge(*arguments), write()))
    publish(path, 2, meanwhile=write)
    writer.close()
    assert plain(path, "from mine_2, marts.t") == [(1, 2)]
    assert plain(replaced.kept_files(path)[0], "from mine_3") == [(1,)]


@pytest.mark.parametrize("step", ["keep", "take_log"], ids=["before the rename", "after the rename"])
def test_a_refresh_that_dies_while_swapping_loses_and_repeats_nothing(path, publish, analyst, step):
    writer, keep = analyst(path), replaced.keep
    writer.run("create table mine (y integer); checkpoint; insert into mine values (7)")
    writer.crash()

    def die(*arguments):
        if step == "keep":
            keep(*arguments)
        raise SystemExit

    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(replaced, step, die)
        publish(path, 2)
    assert publish(path, 3) == ""
    assert plain(path, "from mine, marts.t") == [(7, 3)]


def test_the_log_of_a_deleted_warehouse_is_not_replayed_into_a_new_one(path, publish, analyst):
    writer = analyst(path)
    writer.run("insert into marts.t values (9)")
    writer.crash()
    path.unlink()
    publish(path, 2)
    assert plain(path, "from marts.t") == [(2,)]


def test_a_copy_is_made_again_if_a_checkpoint_ends_during_it(path, analyst, monkeypatch):
    writer, copy = analyst(path), snapshots.shutil.copyfile
    writer.run("create table mine as select 7")
    statements = iter(["insert into mine values (8); checkpoint"])

    def interrupted(source, target):
        copy(source, target)
        writer.run(next(statements, "select 1"))

    monkeypatch.setattr(snapshots.shutil, "copyfile", interrupted)
    snapshots.copy(path, path.with_name("copy.duckdb"))
    assert plain(path.with_name("copy.duckdb"), "from mine") == [(7,), (8,)]
