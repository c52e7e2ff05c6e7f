"""A warehouse that release 0.2.0 wrote (`python -m tools.old_warehouse f62705a`), and the refreshes after."""

import csv
import io
import json
import shutil
import tarfile
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow.parquet
import pytest

from flows.cli.arguments import main
from flows.warehouse.journal import workspace_of
from tests.processes import python
from undercount import __version__

PACKED = Path(__file__).with_name("formats") / "format-2.tar.xz"
# The joint model's job fails in its worker, and bias_analysis outside any job.
BROKEN = """
import sys
import flows.methods.bias_analysis, flows.methods.joint
from models_py.joint.assumptions import age_ifrs
from flows.cli import main

flows.methods.joint.fit_together = age_ifrs
flows.methods.joint.submit_folds = lambda *_: []
flows.methods.bias_analysis.melded_scenarios = lambda run: 1 / 0
sys.exit(main())
"""
KEPT = {
    "answers": "region, week_ending, method, columns('^(people|ever|infect|cumulative_i)'), cumulative_cases",
    "joint_draws": "region, draw, week_ending, infections",
    "joint_streams": "region, stream, week_ending, expected",
    "bias_daily": "region, date, same_day_infections",
}


@pytest.fixture
def path(tmp_path):
    folder = tmp_path / "it's [a]* {{odd}} #100% é"
    with tarfile.open(PACKED) as packed:
        packed.extractall(folder, filter="data")
    return folder / "undercount.duckdb"


@pytest.fixture
def command(path, capsys):
    def run(*arguments, status=0):
        assert main([*map(str, arguments), "--warehouse", str(path)]) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run


def row(command, *arguments):
    [cells] = csv.DictReader(io.StringIO(command("estimate", *arguments, "--format", "csv")))
    return cells


def test_it_answers_for_a_period_and_a_group_before_any_refresh_and_names_what_it_lacks(command):
    both, *each = (
        row(command, *places, "--to", "2020-06") for places in (["OH", "--and", "IN"], ["OH"], ["IN"])
    )
    assert float(both["infections"]) == pytest.approx(sum(float(one["infections"]) for one in each))
    assert float(both["infections_lower"]) < float(both["infections"]) < float(both["infections_upper"])
    assert float(both["deaths_per_infection"]) > 0
    assert "undercount refresh" in command("estimate", "39001", "--and", "39003", status=1)
    assert "no estimates by age" in command("estimate", "OH", "--age", "65+", status=1)


def test_it_answers_and_exports_with_its_run_before_any_refresh(path, command, tmp_path):
    before = path.read_bytes()
    assert "Published by run 1 of " in command("estimate", "OH")
    assert command("estimate", "OH", "--run", 1).endswith("(undercount 0.2.0).\n")
    assert row(command, "OH", "--run", 1) == row(command, "OH")
    assert row(command, "39001")["run_id"] == "1"
    assert "no history of counties" in command("estimate", "39001", "--run", 1, status=1)
    assert "no published run 2" in command("estimate", "OH", "--run", 2, status=1)
    assert "run 1 of" in command("status")

    command("export", "runs", "--format", "parquet", "-o", tmp_path)
    about = (tmp_path / "_about.txt").read_text()
    assert f"undercount {__version__}" in about and "run_id | 1 |" in about
    assert pyarrow.parquet.read_schema(tmp_path / "runs.parquet").metadata[b"run_id"] == b"1"
    command("export", "runs", "-o", tmp_path / "runs.xlsx")
    assert ["run_id", "1"] in pd.read_excel(tmp_path / "runs.xlsx", dtype=str).iloc[:, :2].to_numpy().tolist()
    assert path.read_bytes() == before


@pytest.mark.slow
def test_failed_fits_keep_its_estimates_and_what_a_later_refresh_drops_is_named(
    path, command, query, quick_refresh
):
    """One test, because each refresh starts from the last."""

    def held():
        return {
            mart: query(path, f"select {columns} from {mart} order by all") for mart, columns in KEPT.items()
        }

    columns = "select table_name, list(column_name order by column_index) from duckdb_columns() "
    columns += "where schema_name = 'marts' group by all"
    before, first, old_columns = held(), row(command, "OH"), dict(query(path, columns))
    with duckdb.connect(path) as connection:
        connection.execute("create table notes as select 'ask about April' as note")

    arguments = ["refresh", "--data", "data", "--methods", "joint,bias_analysis", "--strict"]
    done = python("-c", BROKEN, *arguments, cwd=path.parent, check=False)
    assert done.returncode == 3 and "Traceback" not in done.stderr, done.stderr
    assert held() == before and all(before.values())
    assert query(path, "from notes") == [("ask about April",)]
    new_columns = dict(query(path, columns))
    assert {mart: new_columns[mart][: len(names)] for mart, names in old_columns.items()} == old_columns

    [(message, versions)] = query(path, "select message, versions from runs where run_id = 2")
    assert "bias_analysis failed for IN, OH and US (the fit stopped with ZeroDivisionError" in message
    assert "joint failed for IN, OH, US, 18001" in message and "estimates of run 1 are kept" in message
    assert json.loads(versions)["undercount"] == __version__
    assert done.stdout.splitlines()[-1] == message and message in command("status")
    assert "Dropped the source line_lists" in done.stdout
    for place in ("OH", "US", "39001"):
        kept = row(command, place)
        assert (kept["run_id"], kept["fit_status"]) == ("1", "warning")
        assert "Kept from run 1, because a later fit failed (the fit stopped with TypeError" in kept["caveat"]
    marked = row(command, "OH")

    # The counties outlast even their source, and a source that is missing fails no other method.
    shutil.rmtree(path.parent / "data" / "jhu")
    choice = [
        "--methods",
        "joint",
        "--regions",
        "IN",
        "--through",
        "2020-10-17",
        "--from-scratch",
        "--strict",
    ]
    done = quick_refresh(path.parent, "--data", "data", *choice)
    assert "its last copy stays until --no-counties" in done.stderr
    assert "Dropped weeks from the joint estimates of IN, OH and US, and 8 counties" in done.stdout
    assert "Revised run 2's infections in US to " in done.stdout
    assert query(path, "select distinct run_id from answers") == [(3,)]
    assert query(path, "select count(distinct region) from answers where level = 'county'") == [(8,)]
    assert not query(path, "from answers where caveat like '%Kept from%'")
    assert query(path, "select distinct method from fit_diagnostics where failure is not null") == [
        ("bias_analysis",)
    ]
    assert "ZeroDivisionError" in (workspace_of(path) / "logs" / "run-2.log").read_text()
    assert not (workspace_of(path) / "logs" / "run-3.log").exists()

    done = quick_refresh(path.parent, "--data", "data", "--methods", "bias_analysis", "--no-counties")
    assert "Dropped the joint estimates of 8 counties." in done.stdout
    assert "Dropped the source jhu," in done.stdout
    assert not query(path, "from answers where level = 'county'")
    rounds = "select distinct region, reference_date::varchar, run_id from forecasts order by all"
    assert query(path, rounds) == [(region, "2020-10-24", 3) for region in ("IN", "OH", "US")]
    assert command("estimate", "OH").startswith("In simulated data, in the week ending 17 October 2020, Ohio")
    assert not query(path, "from fit_diagnostics where failure is not null")

    history = "select distinct run_id, region from answers_history where run_id < 4 order by all"
    assert query(path, history) == [(run, region) for run in (1, 2, 3) for region in ("IN", "OH", "US")]
    assert row(command, "OH", "--run", 1).items() >= first.items()
    assert row(command, "OH", "--run", 2) == marked
