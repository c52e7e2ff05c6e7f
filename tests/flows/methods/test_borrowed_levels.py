"""A region's numbers say what they rest on, and do not depend on which regions are asked for."""

import datetime

import pandas as pd
import pytest

from flows.catalogue import METHODS
from flows.methods import bases
from flows.preconditions import idle_steps
from flows.settings import Settings, Step
from flows.sources import given
from models_py.joint.settings import JointSettings
from models_py.results import Check, Diagnostics, Fit
from models_py.simulation.country import simulate_country
from tests.dbt_project import without_dbt
from tests.flows.methods.in_process import fitted

QUICK = JointSettings(folds=2, draws=200)


def joint_fits(**given):
    return fitted(without_dbt.cleaned(**given), "joint", Settings(joint=QUICK, **given))


def last_share(fit):
    return fit.tables["summary"].set_index("quantity").loc["ever_infected_share"]


@pytest.mark.slow
def test_a_region_with_cases_alone_and_no_survey_is_not_ok_or_precise(real_data):
    fits = joint_fits(data=real_data / "faults/unanchored-region-ok/data")
    borrowing, surveyed = fits["LOWDETECT"], fits["N0"]
    assert borrowing.diagnostics.status == "warning"
    assert borrowing.diagnostics.reason.startswith("Its level is borrowed")
    assert set(borrowing.tables["bases"]["basis"]) == {"other surveys"}
    assert "4 other regions, through its cases alone" in borrowing.tables["bases"]["caveat"][0]
    # The truth is ten times the estimate, which no data here can show.
    assert last_share(borrowing)["upper"] > 5 * last_share(borrowing)["estimate"]

    assert surveyed.diagnostics.status == "ok"
    assert "all of them from random samples" in surveyed.tables["bases"]["caveat"][0]
    assert last_share(surveyed)["upper"] < 1.5 * last_share(surveyed)["estimate"]


@pytest.fixture(scope="module")
def countries(tmp_path_factory):
    """Johns Hopkins' file of three countries, the last of which is given by its two provinces."""
    counts = simulate_country(3, regions=4, days=210, streams=["deaths"]).counts
    totals = counts.pivot(index="region", columns="week_ending", values="count").fillna(0).cumsum(axis=1)
    table = totals.round().astype(int).rename(columns=lambda day: f"{day.month}/{day.day}/{day:%y}")
    places = {
        "Province/State": ["", "", "Ontario", "Quebec"],
        "Country/Region": ["Peru", "Chile", *["Canada"] * 2],
    }
    path = tmp_path_factory.mktemp("countries") / "time_series_covid19_deaths_global.csv"
    pd.DataFrame({**places, "Lat": 0, "Long": 0}, table.index).join(table).to_csv(path, index=False)
    return {
        "sources": {"reports": path},
        "populations": dict.fromkeys(["Peru", "Chile", "Canada"], 20_000_000),
    }


@pytest.mark.slow
def test_choosing_a_country_from_a_file_changes_none_of_its_numbers(countries):
    every, chosen = (joint_fits(**countries, regions=regions)["Peru"] for regions in ((), ("Peru",)))
    pd.testing.assert_frame_equal(chosen.tables["weekly"], every.tables["weekly"])
    assert chosen.tables["bases"]["caveat"].str.contains("No survey was fitted").all()


def test_a_province_that_only_regions_brings_in_is_kept_out_of_the_countries_fit(countries):
    _, own = given.with_reports(Settings(**countries), ("Peru", "Ontario"))
    assert set(own.rows["region"]) == {"Peru", "Chile", "Canada", "Ontario"}
    assert own.regions.query("is_on_request")["region"].tolist() == ["Ontario"]


def test_a_country_can_still_be_chosen_from_a_file_that_is_refused_as_a_whole(tmp_path):
    path = tmp_path / "reports.csv"
    path.write_text(
        "country,date,new_deaths,population\nPeru,2020-04-01,1,9000\nChile,2020-04-01,many,9000\n"
    )
    _, own = given.with_reports(Settings(sources={"reports": path}), ("Peru",))
    assert set(own.rows["region"]) == {"Peru"}
    assert "its numbers differ" in own.notes[-1]


def test_a_published_method_has_a_basis_from_the_surveys_that_it_fitted():
    weekly = pd.DataFrame({"week_ending": pd.date_range("2020-03-07", "2021-03-06", freq="7D")})
    fits = [Fit(region, Diagnostics(), {"weekly": weekly}) for region in ("IN", "TX")]
    inputs = {"regions": pd.DataFrame({"region": ["IN", "TX"], "population": 1})}
    results = pd.DataFrame(
        {"region": ["IN", "TX"], "kind": "antibody", "is_random_sample": True}
        | {"survey_date": pd.to_datetime(["2020-04-27", "2021-06-01"])}
    )
    indiana, texas = (
        fit.tables["bases"]
        for fit in bases.with_bases(METHODS["sir"], fits, inputs | {bases.SURVEYS: results})
    )
    assert indiana["basis"].tolist() == ["own surveys", "assumptions"]
    assert texas["basis"].tolist() == ["other surveys", "assumptions"]
    assert indiana["caveat"][0].endswith("a random sample. It allows for no reinfection.")
    [unsurveyed, _] = bases.with_bases(METHODS["demographic_ifr"], fits, inputs)
    assert unsurveyed.tables["bases"]["basis"].tolist() == ["assumptions"]


def test_a_checks_doubt_enters_the_caveat_from_its_week_on():
    weekly = pd.DataFrame({"week_ending": pd.date_range("2020-03-07", "2021-03-06", freq="7D")})
    check = Check("streams_keep_level", True, "Named.", (("2020-09-02", "Its admissions step."),))
    fit = Fit("OH", Diagnostics(), {"weekly": weekly}, checks=(check,))
    inputs = {"regions": pd.DataFrame({"region": ["OH"], "population": 1})}
    [doubted] = bases.with_bases(METHODS["demographic_ifr"], [fit], inputs)
    before, after = doubted.tables["bases"].itertuples()
    assert (before.last_week, after.first_week) == (pd.Timestamp("2020-08-29"), pd.Timestamp("2020-09-05"))
    assert after.caveat == f"Its admissions step. {before.caveat}"


def test_a_declared_step_with_no_reports_either_side_is_named(countries):
    day = datetime.date(2020, 6, 1)
    steps = (
        Step("Peru", day, "deaths"),
        Step("Chile", day, "cases"),
        Step("Canada", day.replace(2022), "deaths"),
    )
    models = without_dbt.cleaned(**countries, steps=steps)
    for name in ("int_steps", "int_joint_counts"):
        models.build(name)
    assert [note.split()[4] for note in idle_steps(models.connection)] == ["Canada", "Chile"]


@pytest.mark.slow
def test_a_country_that_missed_most_deaths_is_scaled_up_and_believed(tmp_path):
    """The same few reports, from places of the same size and ages."""
    weeks = pd.date_range("2020-04-04", "2021-10-30", freq="7D")
    rows = pd.DataFrame({"region": "A", "date": weeks, "new_cases": 2500, "new_deaths": 35})
    rows.to_csv(tmp_path / "reports.csv", index=False)

    def fit(country):
        text = f"region,population,share_over_65,country\nA,200000000,0.03,{country}\n"
        (tmp_path / "regions.csv").write_text(text)
        return joint_fits(sources={name: tmp_path / f"{name}.csv" for name in ("regions", "reports")})["A"]

    nigeria, nowhere = fit("Nigeria"), fit("")
    assert last_share(nowhere)["estimate"] < 0.02
    assert 0.2 < last_share(nigeria)["estimate"] < 0.9
    assert last_share(nigeria)["upper"] < 1
    assert "believable_fatality_rate" in [check.name for check in nigeria.checks if check.passed]
