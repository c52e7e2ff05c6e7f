import duckdb
import pytest

from app.warehouse import WarehouseError, read_only
from flows.errors import UserError
from flows.warehouse.draft import draft_of


def publish(path, sql="select 1"):
    with draft_of(path) as draft:
        with draft.connect() as connection:
            connection.execute(f"create schema if not exists marts; {sql}")
        draft.publish()


@pytest.fixture
def path(tmp_path):
    publish(tmp_path / "w.duckdb", "create table marts.t as select 1 as x")
    return tmp_path / "w.duckdb"


def test_a_draft_that_is_not_published_changes_nothing(path):
    before = path.read_bytes()
    with pytest.raises(RuntimeError), draft_of(path) as draft:
        with draft.connect() as connection:
            connection.execute("drop table marts.t")
        raise RuntimeError
    assert path.read_bytes() == before


def test_an_open_reader_keeps_its_view_and_the_next_sees_the_refresh(path, query):
    with read_only(path) as reader:
        publish(path, "update marts.t set x = 2")
        assert reader.execute("from t").fetchall() == [(1,)]
        assert query(path, "from t") == [(2,)]


def test_a_second_refresh_is_refused_while_one_runs(path):
    with draft_of(path), pytest.raises(UserError, match="Another refresh"):
        publish(path)


@pytest.mark.parametrize("kind", ["text", "database", "newer"])
def test_a_file_that_is_not_ours_to_write_is_left_untouched(path, kind):
    if kind == "text":
        path.write_text("a,b\n1,2\n")
    else:
        with duckdb.connect(path) as connection:
            newer = "update meta.undercount set format_version = 999"
            connection.execute(newer if kind == "newer" else "drop table meta.undercount")
    before = path.read_bytes()
    with pytest.raises(WarehouseError, match=r"w\.duckdb"):
        publish(path)
    assert path.read_bytes() == before
