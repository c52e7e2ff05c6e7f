"""Follow the manual's steps in a copy of ``models_py``. Run as a script, this file is the refresh."""

import os
import re
import shutil
import sys
import textwrap
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from flows.catalogue import METHODS
from flows.settings import Settings
from flows.warehouse import estimates
from models_py.joint.settings import JointSettings
from tests.dbt_project import without_dbt
from tests.flows.methods.in_process import fitted
from tests.processes import python

ROOT = Path(__file__).parents[1]
MARTS = ("streams", "joint_streams", "joint_shares", "joint_sources", "fit_checks", "reports_weekly")
DATA_TESTS = ("cleaning_conserves_final_totals", "repairs_explain_every_change")
PEOPLE = {"A": 1_000_000, "B": 3_000_000}
# Each stream's events per infection, and their delay in days.
TRUTH = {"cases": (0.2, 10), "deaths": (0.008, 28), "calls": (2.0, 7)}

pytestmark = pytest.mark.slow


def declare_the_manuals_stream(folder):
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    record = re.search(r"## Adding a stream.*?```python\n(.*?) *```", page, re.DOTALL)[1]
    shutil.copytree(ROOT / "models_py", folder / "models_py", ignore=shutil.ignore_patterns("__pycache__"))
    path = folder / "models_py" / "streams.py"
    start, end = path.read_text(encoding="utf-8").rsplit("\n}\n", 1)
    path.write_text(f"{start}\n{textwrap.dedent(record)}}}\n{end}", encoding="utf-8")


def supply_reports(folder):
    """One wave in the autumn of 2020, for 24 weeks from a Sunday."""
    day = np.arange(168)
    reports = pd.concat(
        pd.DataFrame({"region": region, "date": pd.date_range("2020-07-05", periods=len(day))}).assign(
            **{
                f"new_{name}": np.rint(share * people * 0.002 * np.exp(-(((day - delay - 80) / 30) ** 2)))
                for name, (share, delay) in TRUTH.items()
            }
        )
        for region, people in PEOPLE.items()
    )
    regions = pd.DataFrame(
        [
            *((region, people, "ALL") for region, people in PEOPLE.items()),
            ("ALL", sum(PEOPLE.values()), None),
        ],
        columns=["region", "population", "parent"],
    )
    for name, rows in {"reports": reports, "regions": regions}.items():
        (folder / name).mkdir(parents=True)
        rows.to_csv(folder / name / f"{name}.csv", index=False)
    return reports


def refresh(folder):
    """The readers, SQL, fit, checks and storing of a refresh, without dbt's and Prefect's start."""
    models = without_dbt.cleaned(data=folder / "data")
    fits = fitted(models, "joint", Settings(joint=JointSettings(draws=100, kept_draws=40)))
    estimates.create_tables(models.connection)
    estimates.store(models.connection, METHODS["joint"], list(fits.values()), run_id=1)
    for name in (*MARTS, *DATA_TESTS):
        models[name].to_pickle(folder / f"{name}.pickle")


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stream")
    declare_the_manuals_stream(folder)
    reports = supply_reports(folder / "data")
    places = {"PYTHONPATH": f"{folder}{os.pathsep}{ROOT}", "NUMBA_CACHE_DIR": str(folder / "numba")}
    python(__file__, folder, variables=places)
    return {"reports": reports} | {path.stem: pd.read_pickle(path) for path in folder.glob("*.pickle")}


def test_it_is_listed_cleaned_and_checked(tables):
    assert tables["streams"].set_index("stream").loc["calls", "label"] == "Calls to the helpline"
    assert set(tables["joint_sources"].query("stream == 'calls'")["region"]) == set(PEOPLE)
    assert set(tables["fit_checks"].query("check_name == 'believable_calling_rate'")["region"]) == {
        *PEOPLE,
        "ALL",
    }
    weekly = tables["reports_weekly"].query("region == 'A'")["joint_others"].dropna()
    fitted_calls = tables["joint_streams"].query("region == 'A' and stream == 'calls'")["reported"]
    assert [each["calls"] for each in weekly] == list(fitted_calls) != []
    assert all(tables[name].empty for name in DATA_TESTS)


@pytest.mark.parametrize(("region", "members"), [("A", ["A"]), ("ALL", ["A", "B"])])
def test_it_is_fitted_beside_the_other_streams_and_takes_the_place_of_none(tables, region, members):
    supplied = tables["reports"].query("region in @members")
    sums = (
        tables["joint_streams"].query("region == @region").groupby("stream")[["reported", "expected"]].sum()
    )
    assert set(sums.index) == set(TRUTH)
    for name in TRUTH:
        # The first week, which has a few events, is left out if it could be a total of earlier ones.
        assert sums.loc[name, "reported"] == pytest.approx(supplied[f"new_{name}"].sum(), rel=0.001)
        # The reports have no noise, so only the curve's smoothing parts them from the fit.
        assert sums.loc[name, "expected"] == pytest.approx(sums.loc[name, "reported"], rel=0.05)


@pytest.mark.parametrize("region", ["A", "ALL"])
def test_its_share_is_estimated_and_is_no_floor_under_infections(tables, region):
    rows = tables["joint_shares"].query("region == @region").set_index("week_ending").loc["2020-09-26"]
    shares = rows.set_index("stream")["share"]
    # With no survey only the ratio of two shares is known. The delays' sds differ from these reports' zero.
    assert shares["calls"] / shares["deaths"] == pytest.approx(2.0 / 0.008, rel=0.15)
    assert shares["calls"] > 1


if __name__ == "__main__":
    refresh(Path(sys.argv[1]))
