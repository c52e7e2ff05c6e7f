import csv
import re
import shlex
from pathlib import Path

import pytest

import undercount
from flows.cli.arguments import build_parser, main, settings_of
from flows.errors import UserError
from flows.settings import load_settings
from tests.processes import python

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_flags_beat_the_environment_which_beats_the_file(monkeypatch):
    Path("undercount.toml").write_text(
        "seed = 1\nworkers = 1\nregions = ['CT']\n[sir]\ndraws = 50\nmax_attempts = 2"
    )
    monkeypatch.setenv("UNDERCOUNT_SEED", "2")
    monkeypatch.setenv("UNDERCOUNT_REGIONS", "IN, OH")
    monkeypatch.setenv("UNDERCOUNT_SIR__DRAWS", "60")
    settings = load_settings(None, {"seed": 3})
    assert (settings.seed, settings.workers, settings.regions) == (3, 1, ("IN", "OH"))
    assert (settings.sir.draws, settings.sir.max_attempts) == (60, 2)


def test_a_preset_is_only_a_set_of_defaults():
    assert load_settings(None, {"preset": "paper"}).sir.pair_draws_by == "random"
    Path("undercount.toml").write_text("[sir]\npair_draws_by = 'phi'")
    assert load_settings(None, {"preset": "paper"}).sir.pair_draws_by == "phi"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_paths_in_a_file_start_from_its_folder(tmp_path, encoding):
    config = tmp_path / "project" / "mine.toml"
    config.parent.mkdir()
    config.write_text("data = 'données'\n[sources]\ncensus = 'c.csv'", encoding=encoding)
    settings = load_settings(config, {})
    assert (settings.data, settings.sources) == (
        config.parent / "données",
        {"census": config.parent / "c.csv"},
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[sir]\ndrawz = 5", r"undercount.toml, sir.drawz is not a setting; did you mean draws\?"),
        ("[sir]\ndraws = 5", "draws is 5; it must be from"),
        ("workers = 0", "workers cannot be 0"),
        ("through = 'March'", "like 2021-03-07"),
        ("seed = ", "not valid TOML"),
        ("[[backlogs]]\nregion = 'OH'\nmeasure = 'deaths'", "backlogs.0.date is missing"),
    ],
)
def test_a_bad_setting_is_named_with_its_file(text, message):
    Path("undercount.toml").write_text(text)
    with pytest.raises(UserError, match=message):
        load_settings(None, {})


def test_a_named_file_must_exist():
    with pytest.raises(UserError, match=r"absent\.toml cannot be read"):
        load_settings(Path("absent.toml"), {})


def with_set(*assignments, flags=()):
    return settings_of(
        build_parser().parse_args(["refresh", *flags, *(f"--set={each}" for each in assignments)])
    )


@pytest.mark.parametrize(
    ("assignment", "line"),
    [
        (" joint.drift = 2", "joint.drift = 2"),
        ("joint={drift = 2}", "joint.drift = 2"),
        ("sir.use_cases=false", "sir.use_cases = false"),
        ("preset=paper", "preset = 'paper'"),
        ("through=2021-01-06", "through = 2021-01-06"),
        ("regions=39001", "regions = ['39001']"),
        ("regions=[IN, New York]", "regions = ['IN', 'New York']"),
        ("sir.survey_order=OH,IN", "sir.survey_order = ['OH', 'IN']"),
        ("populations.St. Lucia=180_000", "populations.'St. Lucia' = 180000"),
        ("sources.census=~/a=b", "sources.census = '~/a=b'"),
        (
            "steps={region = 'OH', date = 2021-01-06, measure = 'cases'}",
            "[[steps]]\nregion = 'OH'\ndate = 2021-01-06\nmeasure = 'cases'",
        ),
    ],
)
def test_set_does_what_a_line_of_the_file_does(assignment, line):
    Path("other.toml").write_text(line)
    assert with_set(assignment) == load_settings(Path("other.toml"), {}) != with_set()


def test_set_replaces_one_entry_and_yields_only_to_the_settings_own_flag(monkeypatch, capsys):
    Path("undercount.toml").write_text("[joint]\ndrift = 3\nfolds = 2")
    monkeypatch.setenv("UNDERCOUNT_JOINT__DRIFT", "4")
    settings = with_set("joint.drift=5", "joint.fading=0", "joint.drift=2", "seed=1", flags=["--seed", "7"])
    assert (settings.joint.drift, settings.joint.folds, settings.joint.fading, settings.seed) == (2, 2, 0, 7)
    assert capsys.readouterr().err == "--set seed is ignored, because that setting's own flag is given too.\n"


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("joint.drfit=2", r"In --set, joint.drfit is not a setting; did you mean drift\?"),
        ("drift=2", r"did you mean joint.drift\?"),
        ("joint.drift=9", "In --set, joint: drift is 9"),
        ("joint.drift=two", "In --set, joint.drift cannot be 'two'"),
        ("joint.drift", "--set takes KEY=VALUE"),
        ("steps=[{region=OH}]", "In --set, steps .* is not valid TOML"),
    ],
)
def test_a_bad_set_is_named(assignment, message):
    with pytest.raises(UserError, match=message):
        with_set(assignment)


def test_an_assumption_is_tried_and_compared_as_the_manual_says(quick_refresh, tmp_path, capsys):
    page = (ROOT / "docs" / "settings.md").read_text(encoding="utf-8").partition("## Trying an assumption")[2]
    refresh, sql = (shlex.split(each)[1:] for each in re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    Path("simulate.py").write_bytes((ROOT / "examples" / "own-data" / "simulate.py").read_bytes())
    python("simulate.py", cwd=tmp_path)
    Path("undercount.toml").write_text("data = 'data'\nmethods = ['joint']\n[joint]\ndraws = 100\nfolds = 2")
    assert "joint.draws = 100, joint.drift = 2, " in quick_refresh(tmp_path, *refresh[1:]).stdout
    assert not Path("undercount.duckdb").exists()
    # A copy that goes back to the usual settings serves as the first warehouse, which saves a refresh.
    tried = Path("what-if.duckdb").read_bytes()
    Path("undercount.duckdb").write_bytes(tried)
    again = quick_refresh(tmp_path).stdout
    assert "Refitted with other settings than before: joint.drift from 2 to 1.\n" in again

    assert main([*sql, "--format", "csv"]) == 0
    out, err = capsys.readouterr()
    rows = list(csv.DictReader(out.splitlines()))
    assert [row["region"] for row in rows] == ["XX", "IN", "NA"]
    assert all(0.001 < abs(float(row["ratio"]) - 1) < 0.5 for row in rows)
    assert err.count("Simulated data") == 2 and "what-if.duckdb" in err
    with pytest.warns(UserWarning, match="Simulated"):
        ratios = undercount.query(sql[-1], attach={"what_if": "what-if.duckdb"})["ratio"]
    assert list(ratios) == pytest.approx([float(row["ratio"]) for row in rows])

    for attached, query, message in [
        ("b=what-if.duckdb", "delete from b.marts.answers", "read-only"),
        ("b=what-if.duckdb", "from read_blob('what-if.duckdb')", "cannot read or write files"),
        ("b=what-if.duckdb", "from b.answers", "like b.marts.answers"),
        ("marts=what-if.duckdb", "select 1", "give it another name"),
        ("b=undercount.duckdb", "select 1", "open already"),
        (
            "simulate.py",
            "select 1",
            "not a warehouse that can be opened, and was left as it is; choose another with --attach",
        ),
    ]:
        assert main(["sql", query, "--attach", attached]) == 1
        assert message in capsys.readouterr().err
    assert Path("what-if.duckdb").read_bytes() == tried

    assert main(["status", "--warehouse", "what-if.duckdb"]) == 0
    assert "joint.drift = 2" in capsys.readouterr().out
