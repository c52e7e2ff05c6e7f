"""A warehouse that release 0.1.0 wrote, as `python -m tools.old_warehouse 929631c` packed it."""

import shutil
import tarfile
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from flows.cli.arguments import main
from flows.warehouse.journal import workspace_of
from undercount._answers.warehouse import FORMAT_VERSION, literal

PACKED = Path(__file__).with_name("formats")
NAME = "undercount.duckdb"
METHODS = ("bias_analysis", "deconvolution", "demographic_ifr", "sir")
ANALYSTS_WORK = """
    create table notes as select 'IN' as region, 'ask about April' as note;
    create table marts.answers as select 42 as answer;
    create view marts.mine as select region, as_of from marts.region_summary where method = 'sir';
"""
# A refresh rebuilds these from the stored fits alone.
MARTS_OF_FITS = """
    bias_daily bias_priors bias_scenarios bias_summary deconvolution_daily deconvolution_parameters
    delay_distributions demographic_ages demographic_daily demographic_estimates fit_diagnostics
    hospitalisation_ratios infections_daily infections_weekly projection_summary projections region_summary
    reporting_ratios run_sources run_summaries runs seroprevalence simulated_truth sir_draws
    sir_parameter_draws sir_parameters sir_testing_periods variant_infections
"""
# They gain a warning that the fit has not been checked.
VERDICTS = {"fit_status", "fit_reason", "status", "reason"}


def unpack(folder):
    with tarfile.open(PACKED / "format-1.tar.xz") as packed:
        packed.extractall(folder, filter="data")
    return folder / NAME


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    return unpack(tmp_path_factory.mktemp("format_1"))


@pytest.fixture(scope="module")
def both(old, tmp_path_factory, undercount):
    """The old warehouse, and a copy in which an analyst worked and one fit was then made again."""
    new = unpack(tmp_path_factory.mktemp("refreshed"))
    with duckdb.connect(new) as connection:
        connection.execute(ANALYSTS_WORK)
    undercount(new.parent, "refresh", "--data", "data", "--methods", "demographic_ifr", "--regions", "IN")
    shutil.rmtree(workspace_of(new))
    with duckdb.connect(new, read_only=True) as connection:
        connection.execute(f"attach {literal(old)} as old (read_only)")
        yield connection


def run(old, capsys, *arguments):
    before = old.read_bytes()
    assert main([*map(str, arguments), "--warehouse", str(old)]) == 0, capsys.readouterr().err
    assert old.read_bytes() == before
    return capsys.readouterr().out


def columns_of(connection, database):
    query = """
        select table_name, list((column_name, data_type) order by column_index) from duckdb_columns()
        where database_name = ? and schema_name = 'marts' group by table_name
    """
    return dict(connection.execute(query, [database]).fetchall())


def test_every_released_format_has_a_warehouse_here(old, query):
    assert {path.name for path in PACKED.iterdir()} == {
        f"format-{n}.tar.xz" for n in range(1, FORMAT_VERSION + 1)
    }
    assert query(old, "select format_version from meta.undercount") == [(1,)]


def test_status_lists_its_methods_and_sources(old, capsys):
    printed = run(old, capsys, "status")
    assert all(word in printed for word in ("Simulated data", *METHODS, "covid_tracking"))


def test_estimate_answers_for_its_run(old, capsys):
    assert run(old, capsys, "estimate", "OH", "--run", 1) == run(old, capsys, "estimate", "OH")
    assert "(undercount 0.1.0)" in run(old, capsys, "estimate", "OH")


def test_sql_reads_its_marts(old, capsys):
    query = "select distinct method from region_summary order by all"
    assert run(old, capsys, "sql", "--format", "csv", query).split() == ["method", *METHODS]


@pytest.mark.parametrize(("form", "read"), [("csv", pd.read_csv), ("parquet", pd.read_parquet)])
def test_export_writes_every_row(old, capsys, query, tmp_path, form, read):
    run(old, capsys, "export", "--format", form, "--output", tmp_path)
    for mart in ("region_summary", "infections_daily", "scorecard"):
        assert [(len(read(tmp_path / f"{mart}.{form}")),)] == query(old, f"select count(*) from marts.{mart}")


def test_export_writes_a_workbook_and_a_hub(old, capsys, tmp_path):
    run(old, capsys, "export", "region_summary", "--format", "xlsx", "--output", tmp_path / "one.xlsx")
    assert set(pd.read_excel(tmp_path / "one.xlsx", "region_summary")["method"]) == set(METHODS)
    run(old, capsys, "export", "--format", "hubverse", "--output", tmp_path)
    models = {path.parent.name: len(pd.read_csv(path)) for path in tmp_path.glob("model-output/*/*.csv")}
    assert models.keys() == {f"simulated-{method}" for method in METHODS}
    assert all(models.values())


@pytest.mark.slow
def test_a_refresh_keeps_its_marts_its_fits_and_what_an_analyst_made(both):
    """One test, so that only one of pytest's processes refreshes."""
    assert both.sql("select format_version from meta.undercount").fetchall() == [(FORMAT_VERSION,)]

    before, after = columns_of(both, "old"), columns_of(both, "undercount")
    assert {mart: after.get(mart, [])[: len(columns)] for mart, columns in before.items()} == before

    lost = {mart: lost_rows(both, mart, [name for name, _ in before[mart]]) for mart in MARTS_OF_FITS.split()}
    assert {mart: count for mart, count in lost.items() if count} == {}

    kept = (
        "select distinct status, reason like '%earlier release%' from marts.fit_diagnostics where run_id = 1"
    )
    assert both.sql(kept).fetchall() == [("warning", True)]
    assert both.sql("select count(*) from marts.fit_diagnostics where run_id = 1").fetchall() == [(10,)]

    first = "select distinct region, method from marts.answers_history where run_id = 1 order by all"
    assert both.sql(first).fetchall() == [("IN", "sir"), ("OH", "sir"), ("US", "sir")]

    assert both.sql("from notes").fetchall() == [("IN", "ask about April")]
    assert both.sql("select count(*) from marts.mine").fetchall() == [(3,)]
    renamed = "answers_yours" if "answers_yours" in after else "answers"
    assert both.sql(f"from marts.{renamed}").fetchall() == [(42,)]


def lost_rows(connection, mart, columns):
    """Count the old rows that the new mart lacks. Indiana was refitted by demographic_ifr, as was US."""
    assert connection.sql(f"from old.marts.{mart} limit 1").fetchall(), mart
    kept = "true"
    if mart.startswith("demographic_"):
        kept = "region = 'OH'"
    elif "method" in columns and mart != "run_summaries":
        kept = "method <> 'demographic_ifr' or region = 'OH'"
    rows = [
        connection.sql(f"from {database}.marts.{mart} where {kept}").df()[sorted(set(columns) - VERDICTS)]
        for database in ("old", "undercount")
    ]
    # Sums may be taken in another order.
    old, new = (each.round(dict.fromkeys(each.select_dtypes("float"), 5)).astype(str) for each in rows)
    return (old.merge(new.drop_duplicates(), how="left", indicator=True)["_merge"] == "left_only").sum()
