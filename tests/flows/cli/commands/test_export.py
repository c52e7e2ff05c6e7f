import csv
import datetime
import shutil

import duckdb
import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet
import pytest

from app.widgets.downloads import to_csv
from flows.cli.arguments import main
from flows.export import tables, workbook
from undercount._answers.warehouse import read_only

TEXTS = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =A1", "\u00a0=A1", "\tx", "#N/A", "01", "a=b", 'Doña "Ana", NM']


@pytest.fixture
def small(tmp_path, monkeypatch):
    """A warehouse of real data, in the working folder, with awkward values in it."""
    monkeypatch.chdir(tmp_path)
    with duckdb.connect("undercount.duckdb") as connection:
        connection.execute(
            """
            create schema meta; create table meta.undercount as select 1 as format_version;
            create schema marts;
            create table marts.regions as select 'IN' as region, false as is_simulated;
            create table marts.sources as select 'jhu' as source, 'JHU' as publisher, 'CC BY 4.0' as licence;
            create table marts.sir_draws as from range(20);
            create table marts.kinds as
            select
                date '2020-04-01' as day, -3 as change, 0.1::float as share, 'inf'::double as ratio,
                [1, 2] as list, null::double as unknown, 'bell' || chr(7) as control;
            comment on column marts.kinds.day is 'The calendar day.';
            """
        )
        connection.execute('create table marts.texts as select unnest(?) as "=name"', [TEXTS])
    return tmp_path / "undercount.duckdb"


def export(*arguments):
    return main(["export", *map(str, arguments)])


def change(path, sql):
    with duckdb.connect(path) as connection:
        connection.execute(sql)


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def test_by_default_every_mart_but_the_draws_is_written_with_descriptions_and_licences(small, tmp_path):
    assert export() == 0
    folder = tmp_path / "undercount-export"
    names = ["_about.txt", "kinds.csv", "regions.csv", "sources.csv", "texts.csv"]
    assert sorted(path.name for path in folder.iterdir()) == names
    assert rows_of(folder / "kinds.csv")[1] == ["2020-04-01", "-3", "0.1", "inf", "[1, 2]", "", "bell\a"]
    about = (folder / "_about.txt").read_text()
    assert "CC BY 4.0" in about and "The calendar day." in about and "Simulated" not in about


def test_csv_disarms_formulas_as_the_explorer_does(small, tmp_path):
    export("marts.TEXTS", "-o", "out")
    (tmp_path / "explorer.csv").write_bytes(to_csv(pd.DataFrame({"=name": TEXTS})))
    rows = rows_of(tmp_path / "out/texts.csv")
    assert rows == rows_of(tmp_path / "explorer.csv")
    assert rows[:2] == [["'=name"], ["'=1+1"]]


def test_parquet_keeps_values_types_and_descriptions(small, tmp_path):
    export("texts", "kinds", "--format", "parquet", "-o", "out")
    assert pyarrow.parquet.read_table(tmp_path / "out/texts.parquet")["=name"].to_pylist() == TEXTS
    kinds = pyarrow.parquet.read_table(tmp_path / "out/kinds.parquet")
    assert kinds.select(["day", "list"]).to_pylist() == [{"day": datetime.date(2020, 4, 1), "list": [1, 2]}]
    assert kinds.schema.field("day").metadata == {b"description": b"The calendar day."}


def test_in_a_workbook_text_is_text_and_dates_are_dates(small):
    export("texts", "kinds", "--format", "xlsx")
    book = openpyxl.load_workbook("undercount.xlsx")
    assert book.sheetnames == ["About", "texts", "kinds"]
    assert [(cell.value, cell.data_type) for cell in book["texts"]["A"]] == [
        (t, "s") for t in ["=name", *TEXTS]
    ]
    values = [cell.value for cell in book["kinds"][2]]
    assert values == [datetime.datetime(2020, 4, 1), -3, 0.1, "inf", "[1, 2]", None, "bell_x0007_"]
    assert {("jhu", "JHU", "CC BY 4.0"), ("day", "date", "The calendar day.")} <= set(book["About"].values)


def test_one_mart_goes_to_the_file_named_in_the_format_of_its_name(small, tmp_path):
    assert export("kinds", "-o", "k.csv") == export("kinds", "-o", "k.parquet") == 0
    assert rows_of(tmp_path / "k.csv")[1][:2] == ["2020-04-01", "-3"]
    assert pyarrow.parquet.read_table(tmp_path / "k.parquet")["change"].to_pylist() == [-3]
    assert "The calendar day." in (tmp_path / "k_about.txt").read_text()


def test_a_sheet_has_filters_and_number_formats_and_keeps_every_digit(small):
    change(
        small,
        "create table marts.weeks as from (values (1234.56::double, 0.125::double), (7.5, null)) "
        "as weeks (infections_lower, ifr)",
    )
    export("weeks", "-o", "weeks.xlsx")
    sheet = openpyxl.load_workbook("weeks.xlsx")["weeks"]
    assert sheet.auto_filter.ref == "A1:B3"
    assert [cell.number_format for cell in sheet[2]] == ["#,##0", "0.00%"]
    assert list(sheet.values)[1:] == [(1234.56, 0.125), (7.5, None)]


def test_the_reasons_for_warnings_travel_with_an_export(small, tmp_path):
    change(
        small,
        "create table marts.fit_diagnostics as "
        "select 'sir' as method, 'IN' as region, 'warning' as status, 'Too few deaths.' as reason",
    )
    assert export("kinds", "-o", "out") == export("kinds", "-o", "k.xlsx") == 0
    assert "sir | IN | Too few deaths." in (tmp_path / "out/_about.txt").read_text()
    assert ("sir", "IN", "Too few deaths.") in set(openpyxl.load_workbook("k.xlsx")["About"].values)


def test_awkward_table_names_become_distinct_sheets_and_stay_in_the_folder(small, tmp_path, capsys):
    names = ["about", "../up", "x" * 40, "x" * 41]
    change(small, ";".join(f'create table marts."{name}" as select 1' for name in names))
    export(*names, "--format", "xlsx")
    sheets = openpyxl.load_workbook("undercount.xlsx").sheetnames
    assert sheets == ["About", "about~2", "___up", "x" * 31, "x" * 29 + "~2"]
    assert "on the sheet about~2" in capsys.readouterr().err
    export("../up", "-o", "out")
    assert [path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.csv")] == ["out/___up.csv"]


def test_a_mart_too_long_for_a_sheet_is_refused_if_named_and_otherwise_left_out(small, monkeypatch, capsys):
    monkeypatch.setattr(workbook, "MAX_ROWS", 10)
    assert export("texts", "--format", "xlsx") == 1
    assert "texts has 11 rows, and a sheet holds 10; export it as csv" in capsys.readouterr().err
    assert export("--format", "xlsx") == 0
    assert "Left out: texts has 11 rows" in capsys.readouterr().err
    assert "texts" not in openpyxl.load_workbook("undercount.xlsx").sheetnames


def test_a_text_too_long_for_a_cell_is_refused_rather_than_cut(small, tmp_path, capsys):
    change(small, "insert into marts.texts values (repeat('x', 40000))")
    assert export("texts", "--format", "xlsx") == 1
    assert "40,000 characters" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [small]


def test_an_export_that_fails_midway_leaves_the_last_one_as_it_was(small, tmp_path, monkeypatch, capsys):
    export("kinds", "texts", "-o", "out")
    before = {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}

    def fill_the_disk(batches, path):
        path.write_text("half")
        if "texts" in path.name:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(tables, "write_csv", fill_the_disk)
    assert export("kinds", "texts", "-o", "out") == 1
    assert "No space left" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in (tmp_path / "out").iterdir()} == before


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("w.duckdb", ["export", "-o", "w.duckdb"]),
        ("w.duckdb", ["export", "-o", "w.duckdb", "--format", "xlsx"]),
        ("w.xlsx", ["export", "-o", "w.xlsx", "--format", "xlsx"]),
        ("texts.csv", ["export", "-o", "."]),
        ("w.duckdb", ["docs", "-o", "w.duckdb", "--no-browser"]),
    ],
)
def test_the_warehouse_is_never_overwritten(small, name, arguments, capsys):
    path = small.rename(small.with_name(name))
    before = path.read_bytes()
    assert main([*arguments, "--warehouse", name]) == 1
    assert "--output" in capsys.readouterr().err
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], before)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["regoins"], "did you mean regions?"),
        (["regions", "--format", "hubverse"], "leave out regions"),
        (["-o", "all.csv"], "can hold one mart"),
        (["texts", "-o", "t.csv", "--format", "parquet"], "does not end in .parquet"),
        (["-o", "hub.csv", "--format", "hubverse"], "give --output a folder"),
    ],
)
def test_a_mistaken_request_gets_its_remedy(small, arguments, message, capsys):
    assert export(*arguments) == 1
    assert message in capsys.readouterr().err


@pytest.mark.slow
def test_the_demo_exports_whole_and_marked_as_simulated(demo_warehouse, tmp_path, query):
    export("--warehouse", demo_warehouse, "-o", tmp_path)
    export("region_summary", "--warehouse", demo_warehouse, "-o", tmp_path, "--format", "xlsx")
    marts = query(demo_warehouse, "select table_name from duckdb_tables() where schema_name = 'marts'")
    for name in (name for (name,) in marts if not name.endswith("_draws")):
        header, *rows = rows_of(tmp_path / f"{name}.csv")
        assert [(len(rows),)] == query(demo_warehouse, f"select count(*) from marts.{name}")
        assert all(row[header.index("is_simulated")] == "true" for row in rows)
    assert (tmp_path / "_about.txt").read_text().startswith("Simulated data")
    assert openpyxl.load_workbook(tmp_path / "undercount.xlsx")["About"]["A1"].value.startswith(
        "Simulated data"
    )


@pytest.fixture(scope="module")
def hub(demo_warehouse, tmp_path_factory):
    """The demo's hubverse export, with sir marked as warned in IN and failed in OH."""
    folder = tmp_path_factory.mktemp("hub")
    copy = shutil.copy(demo_warehouse, folder / "undercount.duckdb")
    change(
        copy,
        """
        update marts.fit_diagnostics set status = 'warning', reason = 'Why'
        where method = 'sir' and region = 'IN';
        update marts.fit_diagnostics set status = 'failed' where method = 'sir' and region = 'OH';
        """,
    )
    assert export("--format", "hubverse", "--warehouse", copy, "-o", folder) == 0
    return folder


def hub_table(hub, method):
    [path] = (hub / "model-output" / f"simulated-{method}").iterdir()
    table = pd.read_csv(path, dtype={"location": str}, parse_dates=["reference_date", "target_end_date"])
    assert path.name == f"{table.reference_date[0]:%Y-%m-%d}-simulated-{method}.csv"
    return table


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "levels"),
    [
        ("joint", [0.01, 0.025, *np.arange(5, 100, 5) / 100, 0.975, 0.99]),
        ("sir", [0.01, 0.025, *np.arange(5, 100, 5) / 100, 0.975, 0.99]),
        ("deconvolution", [0.025, 0.5, 0.975]),
        ("bias_analysis", [0.025, 0.5, 0.975]),
        ("demographic_ifr", [0.05, 0.95]),
    ],
)
def test_a_hub_table_has_the_standard_columns_and_only_the_levels_that_its_method_gives(hub, method, levels):
    table = hub_table(hub, method)
    task = ["reference_date", "target", "horizon", "location", "target_end_date"]
    assert list(table) == [*task, "output_type", "output_type_id", "value"]
    assert (table.reference_date + pd.to_timedelta(7 * table.horizon, "D") == table.target_end_date).all()
    assert set(table.target_end_date.dt.day_name()) == {"Saturday"}
    assert "18" in set(table.location)
    assert "US" in set(table.location) or method == "demographic_ifr"
    quantiles = table.pivot(index=task, columns="output_type_id", values="value")
    assert list(quantiles) == levels
    assert (np.diff(quantiles) >= 0).all()


@pytest.mark.slow
def test_sir_quantiles_are_those_of_each_draws_whole_weeks(hub, demo_warehouse):
    with read_only(demo_warehouse) as connection:
        draws = connection.execute("from marts.sir_draws where region = 'IN'").df()
    weeks = draws.pivot(index="date", columns="draw", values="infections").astype(float).resample("W-SAT")
    expected = weeks.sum()[weeks.size() == 7].quantile(0.25, axis=1)
    rows = hub_table(hub, "sir").query(
        "location == '18' and output_type_id == 0.25 and target == 'wk inc covid infections'"
    )
    assert list(rows.target_end_date) == list(expected.index)
    assert rows.value.to_numpy() == pytest.approx(expected.to_numpy())


@pytest.mark.slow
def test_joint_quantiles_are_those_of_each_draws_running_total(hub, demo_warehouse):
    with read_only(demo_warehouse) as connection:
        draws = connection.execute("from marts.joint_draws where region = 'IN'").df()
    totals = draws.pivot(index="week_ending", columns="draw", values="infections").astype(float).cumsum()
    rows = hub_table(hub, "joint").query(
        "location == '18' and output_type_id == 0.25 and target == 'wk cum covid infections'"
    )
    assert list(rows.target_end_date) == list(totals.index)
    assert rows.value.to_numpy() == pytest.approx(totals.quantile(0.25, axis=1).to_numpy())


@pytest.mark.slow
def test_stored_bounds_are_exported_unchanged(hub, demo_warehouse, query):
    stored = query(
        demo_warehouse,
        "select infections_upper from infections_weekly "
        "where method = 'deconvolution' and region = 'IN' and days = 7 order by week_ending",
    )
    rows = hub_table(hub, "deconvolution").query(
        "location == '18' and output_type_id == 0.975 and target == 'wk inc covid infections'"
    )
    assert list(rows.value) == pytest.approx([value for (value,) in stored])


@pytest.mark.slow
def test_a_warned_fit_is_exported_a_failed_one_is_not_and_both_are_listed(hub):
    fits = pd.read_csv(hub / "fits.csv", dtype={"location": str}).set_index(["model_id", "location"])
    assert list(fits.loc[("simulated-sir", "18"), ["status", "reason"]]) == ["warning", "Why"]
    assert fits.loc[("simulated-sir", "39"), "status"] == "failed"
    assert set(hub_table(hub, "sir").location) & {"18", "39"} == {"18"}
