import duckdb
import pytest

from app.sql import console
from app.sql.console import Limits
from undercount._answers.warehouse import WarehouseError, literal

ENDLESS = "select sum(hash(range)) from range(1_000_000_000_000_000)"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("console")
    (folder / "private.csv").write_text("word\nhidden\n")
    for name in ("small", "other"):
        with duckdb.connect(folder / f"{name}.duckdb") as connection:
            connection.execute(
                """
                create schema meta; create table meta.undercount as select 1 as format_version;
                create schema marts; create table marts.numbers as select range as n from range(5);
                """
            )
    return folder


@pytest.fixture
def ask(folder):
    return lambda sql, how=console.execute, **limits: how(folder / "small.duckdb", sql, Limits(**limits))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*")}


def test_a_query_keeps_its_order_names_and_values_across_processes(ask):
    sql = "select n, n / 2 as n, 1.5 as d, date '2020-01-02' as t, [n] as l, null as e from numbers"
    result = ask(sql + " order by 1 desc; -- done", console.run)
    assert result.columns == ["n", "n_", "d", "t", "l", "e"]
    assert result.rows == [[n, n / 2, 1.5, "2020-01-02", f"[{n}]", None] for n in (4, 3, 2, 1, 0)]


@pytest.mark.parametrize(
    "sql", ["show tables", "describe numbers", "summarize numbers", "pivot numbers on n"]
)
def test_duckdbs_other_ways_of_asking_work(ask, sql):
    assert len(ask(sql).rows) == 1


@pytest.mark.parametrize(
    "sql",
    [
        "from read_csv({private})",
        "from read_text({private})",
        "from {private}",
        "from read_blob({small})",
        "from read_duckdb({other}, table_name = 'numbers')",
        "from glob({folder} || '/*')",
        "from query('from read_csv(' || $${private}$$ || ')')",
        "copy numbers to {new}",
        "copy numbers to {small}",
        "copy (pivot numbers on n) to {new}",
        "explain analyze copy numbers to {new}",
        "export database {new}",
        "attach {other}",
        "attach ':memory:' as scratch",
        "set enable_external_access = true",
        "reset lock_configuration",
        "delete from numbers",
        "create temp table copied as from numbers",
        "select 1; drop table numbers",
    ],
)
def test_a_query_cannot_reach_a_file_attach_or_change_anything(ask, folder, sql):
    before = contents(folder)
    files = {
        "private": "private.csv",
        "small": "small.duckdb",
        "other": "other.duckdb",
        "new": "new",
        "folder": "",
    }
    with pytest.raises(WarehouseError, match=r"read-only|read or write files|one at a time"):
        ask(sql.format(**{key: literal(folder / name) for key, name in files.items()}))
    assert contents(folder) == before


def test_logging_cannot_write_a_file(ask, folder):
    before = contents(folder)
    with pytest.raises(WarehouseError):
        ask(
            f"from enable_logging(storage = 'file', storage_path = {literal(folder / 'log.csv')})",
            console.run,
        )
    assert contents(folder) == before


def test_a_long_query_is_interrupted(ask):
    with pytest.raises(WarehouseError, match=r"stopped after 0\.1 seconds"):
        ask(ENDLESS, seconds=0.1)


def test_one_slow_expression_cannot_outlast_the_limit(ask, monkeypatch):
    monkeypatch.setattr(console, "GRACE_SECONDS", 1)
    with pytest.raises(WarehouseError, match="stopped after"):
        ask("select levenshtein(repeat('a', 1000000), repeat('b', 1000000))", console.run, seconds=0.1)


def test_the_row_cap_does_not_wait_for_the_whole_result(ask):
    result = ask("from range(1_000_000_000_000_000)", rows=3)
    assert (result.rows, result.has_more_rows) == ([[0], [1], [2]], True)
    assert not ask("from numbers", rows=5).has_more_rows


def test_giant_cells_and_results_are_cut(ask):
    result = ask("select repeat('é', 1000000), range(100000), 'abcd'", cell_characters=4)
    assert (result.rows, result.has_cut_cells) == ([["éééé…", "[0, …", "abcd"]], True)
    result = ask("select repeat('x', 10) from numbers", characters=20)
    assert (len(result.rows), result.has_more_rows) == (2, True)


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("-- nothing", "empty"),
        ("selec 1", "syntax"),
        ("from numbres", "numbers"),
        ("select 1, 2, 3", "2 or fewer"),
    ],
)
def test_a_mistake_is_explained(ask, sql, message):
    with pytest.raises(WarehouseError, match=message):
        ask(sql, columns=2)


def press_run(page):
    next(button for button in page.button if button.label == "Run").click().run()
    assert not page.exception


@pytest.mark.slow
def test_a_linked_query_waits_to_be_run(full_view):
    page = full_view("sql", q="select 42 as answer, 2::hugeint << 100 as big, null as nothing")
    assert not any("answer" in table.value for table in page.dataframe)
    press_run(page)
    assert page.dataframe[0].value.loc[0, ["answer", "big"]].tolist() == [42, str(2**101)]


@pytest.mark.slow
def test_a_failed_query_shows_its_error_as_text_and_stays_in_the_url(full_view):
    page = full_view("sql")
    page.text_area(key="sql").set_value("select error('**bold**')")
    press_run(page)
    assert "**bold**" in page.code[0].value
    assert "**bold**" in str(page.query_params["q"])


def test_a_query_that_was_not_run_outlasts_another_page_but_not_a_new_link(full_view):
    page = full_view("sql", q="select 1")
    page.text_area(key="sql").set_value("select 2").run()
    page.switch_page("views/projection.py").run()
    page.switch_page("views/sql.py")
    # As after Back, the address has the query that was linked to.
    page.query_params["q"] = "select 1"
    assert page.run().text_area(key="sql").value == "select 2"
    page.query_params["q"] = "select 3"
    assert page.run().text_area(key="sql").value == "select 3"
