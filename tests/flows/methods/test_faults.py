"""sir on a clean region and on spoilt copies of it, from the folder ``faults`` beside the real data."""

import pandas as pd
import pytest

from flows.methods.sir import FITTING
from models_py.checks.evidence import Evidence
from models_py.checks.series import Counts, day_numbers
from models_py.checks.verdict import check_fit
from models_py.sir.chain import Chain
from models_py.sir.data import Priors, death_delay_pmf, from_frames
from models_py.sir.fit import fit_region
from models_py.sir.settings import SirSettings
from tests.models_py.sir.short_chains import short_chains_kept

pytestmark = pytest.mark.slow

FOLDERS = (
    "one-day-glitch-in-totals",
    "wrong-year-in-one-row",
    "cases-and-tests-on-different-weekdays",
    "deaths-stop-or-cases-exceed-tests",
)
RESULTS = """
    select region, fit_status, fit_reason, cumulative_infections, (
        select sum(infections) from marts.infections_daily as days
        where days.region = summary.region and date < '2020-05-01'
    ) as before_may
    from marts.region_summary as summary
"""


@pytest.fixture(scope="module")
def refreshed(faults, quick_refresh, query, tmp_path_factory):
    """One more copy, LATE, starts in mid-epidemic."""

    def rows(table):
        files = [faults / folder / "data" / table / f"{table}.csv" for folder in FOLDERS]
        return pd.concat([pd.read_csv(file, dtype=str) for file in files]).drop_duplicates()

    reports = rows("reports").query("region != 'POS100'")
    clean = reports[reports["region"] == "CLEAN"]
    reports = pd.concat([reports, clean[clean["date"] >= "2020-05-01"].assign(region="LATE")])
    tables = {
        "reports": reports,
        "regions": pd.DataFrame({"region": reports["region"].unique(), "population": 1_000_000}),
        "surveys": rows("surveys"),
    }
    data = tmp_path_factory.mktemp("faults")
    for name, table in tables.items():
        (data / name).mkdir()
        table.to_csv(data / name / f"{name}.csv", index=False)
    (data / "undercount.toml").write_text("[sir]\nmax_attempts = 2\n")
    quick_refresh(data, "--data", ".", "--methods", "sir")
    columns = ["region", "status", "reason", "total", "before_may"]
    return pd.DataFrame(query(data / "undercount.duckdb", RESULTS), columns=columns).set_index("region")


def test_the_clean_region_is_ok_and_near_its_truth(refreshed):
    assert refreshed.loc["CLEAN", "status"] == "ok"
    assert refreshed.loc["CLEAN", "total"] == pytest.approx(211_000, rel=0.1)


@pytest.mark.parametrize("region", ["SPIKET", "ZERODAY", "YEARTYPO", "MISALIGN"])
def test_a_fault_that_can_be_repaired_gives_the_clean_result(refreshed, region):
    for figure in ("total", "before_may"):
        assert refreshed.loc[region, figure] == pytest.approx(refreshed.loc["CLEAN", figure], rel=0.1)


@pytest.mark.parametrize(
    ("region", "cause"),
    [
        ("POSOVER", "more cases than tests from 2020-03-02 to 2020-07-19: 43,214 against 7,458"),
        ("FROZEN", r"Its deaths (?:stand still|are not reported).* from 2020-05-2\d"),
        ("LATE", "start in mid-epidemic, on 2020-05-01"),
    ],
)
def test_a_fault_that_cannot_be_repaired_is_named(refreshed, region, cause):
    assert refreshed.loc[region, "status"] != "ok"
    assert refreshed.loc[[region], "reason"].str.contains(cause).item()


def test_a_winter_of_omicron_is_named_and_its_detected_share_is_not_capped(faults):
    """Its dates are a year after the others', so it cannot share their refresh."""
    data = faults / "sir-fewer-infections-than-cases" / "data"
    totals = pd.read_csv(data / "reports" / "reports.csv", parse_dates=["date"])
    new = totals.filter(like="cumulative_").diff().fillna(totals).rename(columns=lambda name: name[11:])
    ends = totals[6::7].assign(end_date=totals["date"])
    periods = ends.join(
        ends.filter(like="cumulative_").diff().fillna(ends).rename(columns=lambda name: f"new_{name[11:]}")
    )
    days = totals.assign(report_date=totals["date"], new_deaths=new["deaths"])
    surveys = pd.read_csv(data / "surveys" / "surveys.csv", parse_dates=["start_date", "end_date"])
    observed = from_frames(1e6, days, periods, surveys, death_delay_pmf())
    settings = SirSettings(draws=40, max_attempts=1)

    with short_chains_kept():
        fit = fit_region("A", observed, Chain(Priors()), settings, 0, observed.dates[-1])
    streams = {name: Counts.from_rows(day_numbers(totals["date"]), 1, counts) for name, counts in new.items()}
    fit = check_fit(fit, Evidence(streams), FITTING.assumes)

    assert "fewer infections in all than reported cases" in fit.diagnostics.reason
    assert "Omicron" in fit.diagnostics.reason
    assert fit.tables["summary"].set_index("quantity").loc["detected_share", "estimate"] > 1
