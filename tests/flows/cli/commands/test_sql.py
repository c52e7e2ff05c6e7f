import json

import pytest

from flows.cli.arguments import main
from tests.processes import python

pytestmark = pytest.mark.slow


@pytest.fixture
def sql(demo_warehouse, capsys):
    def run(query, *flags):
        code = main(["sql", query, "--warehouse", str(demo_warehouse), *flags])
        return code, *capsys.readouterr()

    return run


def test_csv_and_json_hold_the_rows_and_the_notice_stays_apart(sql):
    query = "select 'a,b' as t, 1.5 as x, null as x, 'nan'::double as n, date '2021-01-06' as d"
    _, out, err = sql(query, "--format", "csv")
    assert out == 't,x,x,n,d\n"a,b",1.5,,nan,2021-01-06\n'
    assert "Simulated" in err
    _, out, _ = sql(query, "--format", "json")
    assert json.loads(out) == [{"t": "a,b", "x": 1.5, "x_1": None, "n": None, "d": "2021-01-06"}]


def test_marts_need_no_schema_name(sql):
    assert "Ohio" in sql("select name from regions")[1]


@pytest.mark.parametrize(
    "query",
    [
        "delete from marts.regions",
        "copy (select 1) to '{}' (use_tmp_file false)",
        "from read_blob('{}')",
        "selec",
    ],
)
def test_a_write_or_a_mistake_is_an_error_and_changes_nothing(sql, demo_warehouse, query):
    before = demo_warehouse.read_bytes()
    code, _, err = sql(query.format(str(demo_warehouse).replace("'", "''")))
    assert (code, "Error:" in err) == (1, True)
    assert demo_warehouse.read_bytes() == before


def test_only_a_write_is_told_that_the_warehouse_is_read_only(sql):
    assert "read-only here" in sql("delete from marts.regions")[2]
    assert "read-only" not in sql("selec 1")[2] + sql("select nmae from regions")[2]
    assert "show tables" in sql("from regoins")[2]


def test_a_missing_warehouse_names_the_commands_that_make_one(tmp_path, capsys):
    assert main(["status", "--warehouse", str(tmp_path / "none.duckdb")]) == 1
    assert "undercount demo" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_status_lists_the_methods_and_sources_without_loading_heavy_libraries(demo_warehouse):
    program = (
        "import sys; from flows.cli.arguments import main; main(['status', '--warehouse', sys.argv[1]]);"
        "assert not {'prefect', 'pandas', 'dbt', 'numba'} & set(sys.modules)"
    )
    out = python("-c", program, demo_warehouse).stdout
    assert all(word in out for word in ("Simulated", "sir", "covid_tracking", "2021-03-07"))
