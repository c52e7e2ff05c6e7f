from pathlib import Path

import pytest

from flows.errors import UserError
from flows.settings import load_settings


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
