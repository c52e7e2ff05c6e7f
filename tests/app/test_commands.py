import json
import shlex
from dataclasses import replace

import pytest

from app import commands
from app.widgets.advice import advice
from flows.cli.arguments import build_parser, settings_of
from flows.settings import ADAPTER, Settings


def read(command):
    """The subcommand and the settings, as the command line reads them."""
    arguments = build_parser().parse_args(shlex.split(command)[1:])
    return arguments.command, settings_of(arguments)


def recorded(settings, is_simulated=False):
    return json.loads(ADAPTER.dump_json(settings)) | {"is_simulated": is_simulated}


def test_the_command_reads_the_same_files_in_the_same_way_from_any_folder(tmp_path, monkeypatch):
    project = tmp_path / "Ann's `work`"
    for folder in ("my data", "more", "out"):
        (project / folder).mkdir(parents=True)
    monkeypatch.chdir(project)
    _, first = read(
        "undercount refresh --warehouse out/w.duckdb --data 'my data' --source jhu=more --methods sir "
        "--regions IN --through 2021-01-06 --seed 3 --preset paper --date-order dmy --decimal-mark , "
        "--column 'new_cases=nuovi positivi' --population Côte=5 --set keep_built_in_surveys=true "
        """--set 'steps=[{region="IN", date=2020-06-01, measure="deaths"}]'"""
    )
    monkeypatch.chdir(tmp_path)
    warehouse = project / "out/w.duckdb"
    moved = {"warehouse": warehouse, "data": project / "my data", "sources": {"jhu": project / "more"}}
    assert read(commands.refresh(warehouse, recorded(first), ["--methods", "joint"])) == (
        "refresh",
        replace(first, **moved, methods=("joint",), regions=()),
    )


@pytest.mark.parametrize(("folder", "verb"), [("deleted", "demo"), ("", "refresh")])
def test_simulated_data_are_made_again_and_not_replaced_by_real_ones(tmp_path, folder, verb):
    settings = recorded(Settings(data=tmp_path / folder, seed=4), is_simulated=True)
    command, again = read(commands.refresh(tmp_path / "w.duckdb", settings, ["--methods sir"]))
    assert (command, again.seed, again.warehouse) == (verb, 4, tmp_path / "w.duckdb")


def test_advice_names_the_open_warehouse_unless_it_is_about_another(tmp_path, monkeypatch):
    monkeypatch.setenv("UNDERCOUNT_WAREHOUSE", str(tmp_path / "a`b.duckdb"))
    here = advice("*Run* `undercount refresh --counties`.")
    assert here.startswith(r"\*Run\* `` ")
    assert here.endswith(f"refresh --counties --warehouse '{tmp_path}/a`b.duckdb' ``\\.")
    assert "--warehouse" not in advice("Run `undercount refresh --world` on another warehouse.")
