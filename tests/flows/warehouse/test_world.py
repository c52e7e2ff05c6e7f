import shutil

import pytest

from flows.errors import UserError
from flows.settings import Settings
from flows.sources import who
from flows.warehouse import raw
from tests import made_world

REPORTS = "region,date,cumulative_deaths\nIN,2020-04-01,3\n"


@pytest.mark.parametrize(
    ("source", "words"),
    [("reports", "your own reports"), ("regions", "your own regions"), ("simulated_truth", "simulated data")],
)
def test_the_world_is_refused_beside_other_data(tmp_path, source, words):
    (tmp_path / source).mkdir()
    (tmp_path / source / f"{source}.csv").write_text(REPORTS)
    with pytest.raises(UserError, match=f"--world cannot be used with {words}.*another warehouse"):
        raw.require_inputs(Settings(data=tmp_path, world=True))


def test_a_missing_file_is_named(quick_refresh, tmp_path):
    made_world.write(tmp_path / "data", ("KEN",))
    (tmp_path / "data" / "who" / who.VACCINATIONS_FILE).unlink()
    shutil.rmtree(tmp_path / "data" / "serotracker")
    with pytest.raises(
        AssertionError, match=f"without who/{who.VACCINATIONS_FILE}, serotracker/serotracker_"
    ):
        quick_refresh(tmp_path, "--data", "data", "--world")
    assert not (tmp_path / "undercount.duckdb").exists()


def test_countries_stay_until_they_are_dropped(quick_refresh, demo_data, tmp_path, query):
    def refresh(*flags):
        done = quick_refresh(tmp_path, "--data", data, *flags)
        fits = query(tmp_path / "undercount.duckdb", "select distinct method, region from estimates.weekly")
        return done.stdout + done.stderr, set(fits)

    data = tmp_path / "data"
    made_world.write(data, ("DEU", "US", "BRA", "IND", "KEN", "TKM"), last_week="2021-03-27")
    _, of_world = refresh("--world")
    assert {("joint", region) for region in ("US", "KEN")} <= of_world

    for source in ("covid_tracking", "census"):
        shutil.copytree(demo_data / source, data / source)
    shutil.rmtree(data / "serotracker")
    another = "--methods", "bias_analysis", "--regions", "IN"
    said, fits = refresh(*another)
    assert "its last copy stays until --no-world" in said
    assert of_world < fits

    (tmp_path / "own.csv").write_text(REPORTS)
    with pytest.raises(AssertionError, match="holds the world's countries"):
        refresh("--source", "reports=own.csv")

    said, left = refresh(*another, "--no-world")
    assert left == fits - of_world
    assert "Dropped the joint estimates" in said
    for rows in ("world_surveys", "estimates.fits where method = 'joint'", "regions where region = 'WORLD'"):
        assert query(tmp_path / "undercount.duckdb", f"from {rows}") == []
