"""Which scenarios run, and what the others say, on exact draws of a simulated Ohio and nation."""

from datetime import date
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from flows.errors import UserError
from flows.methods.base import JobFailed, Run
from flows.methods.sir_projection import TABLES, with_projections
from flows.settings import Settings, load_settings
from models_py.projection.settings import ProjectionSettings, Scenario
from models_py.results import Diagnostics, Fit, no_estimates
from models_py.simulation.epidemic import DATES, simulate_epidemic

DAYS, POPULATIONS = 372, {"OH": 1e6, "US": 1e7}


def fit(region):
    truth = simulate_epidemic("A", POPULATIONS[region], seed=0)
    series = {
        name: getattr(truth, name)[:DAYS] for name in ("infections", "cumulative_infections", "infectious")
    }
    tables = {
        "draws": pd.DataFrame({"date": DATES[:DAYS], **series}),
        "parameter_draws": pd.DataFrame({"ifr": [truth.ifr], "seed_infections": truth.seed_infections}),
        "summary": pd.DataFrame({"population": [truth.population]}),
    }
    return Fit(region, Diagnostics(), tables)


def projected(
    *scenarios, vaccinated="US", submit=lambda _, job, *args: SimpleNamespace(result=lambda: job(*args))
):
    regions = pd.DataFrame(
        {
            "region": ["OH", "IN", "CT", "US"],
            "name": ["Ohio", "Indiana", "Connecticut", "United States"],
            "parent": ["US", "US", "US", None],
            "population": [1e6, 5e6, 4e6, 1e7],
        }
    )
    inputs = {
        "regions": regions,
        "region_names": regions,
        "days": pd.DataFrame({"region": "OH", "report_date": DATES[:DAYS], "cumulative_cases": 0.0}),
        "vaccinations": pd.DataFrame(
            {"region": vaccinated, "date": DATES[317:517], "people_fully_vaccinated": 2e4 * np.arange(200)}
        ),
    }
    run = Run(Settings(projection=ProjectionSettings(scenarios=scenarios)), inputs, submit)
    fits = with_projections(run, [fit("OH"), no_estimates("IN", "failed", "It broke."), fit("US")])
    assert [each.diagnostics.status for each in fits] == ["ok", "failed", "ok"]
    for each in fits:
        assert all(set(each.tables.get(name, ())) <= set(columns) for name, columns in TABLES.items())
    rows = [each.tables["projection_summary"] for each in fits if "projection_summary" in each.tables]
    return pd.concat(rows).set_index("scenario")


def test_the_published_scenarios_say_which_data_they_rest_on():
    rows = projected()
    assert set(rows["fitted_through"]) == {pd.Timestamp("2021-03-07")}
    assert rows["vaccinations_through"].dropna().to_dict() == {"journal": pd.Timestamp("2021-04-16")}


def test_a_region_a_tenth_the_size_has_a_tenth_of_the_infections_and_the_same_date():
    shared = {"vaccination": "ramp", "ramp_pace_per_100k": 300, "reproduction": "fixed"}
    rows = projected(Scenario("state", "ohio", **shared), Scenario("nation", **shared))
    state, nation = rows.loc["state"], rows.loc["nation"]
    assert 10 * state["further_infections"] == pytest.approx(nation["further_infections"])
    assert state["suppression_date"] == nation["suppression_date"]


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"region": "Atlantis"}, "not a known region"),
        ({"region": "CT"}, "CT among --regions"),
        ({"region": "IN"}, "It broke"),
        ({"region": "OH"}, "--source owid=PATH"),
        ({"start_date": date(2021, 3, 8)}, "to 2021-03-07"),
        ({"start_date": date(2020, 3, 2)}, "first 14 days"),
        ({"observed_until": date(2021, 1, 1)}, "begin on 2021-01-12"),
    ],
)
def test_a_scenario_that_cannot_run_says_why_and_the_rest_run(settings, reason):
    rows = projected(Scenario("mine", **settings))
    assert rows["status"].to_dict() == {"mine": "skipped", "journal": "ok", "preprint": "ok"}
    assert reason in rows.loc["mine", "reason"]


def test_a_ramp_needs_no_recorded_vaccinations():
    assert projected(vaccinated="CT")["status"].to_dict() == {"journal": "skipped", "preprint": "ok"}


def test_a_job_that_breaks_leaves_the_fits_alone():
    def result():
        raise JobFailed("The worker died.")

    assert set(projected(submit=lambda *_: SimpleNamespace(result=result))["status"]) == {"failed"}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("ifr = 0.68", "0.0068 for 0.68%"),
        ("end_date = 2020-01-01", "days after start_date"),
        ('vaccination = "ramp"', "needs ramp_pace_per_100k"),
        ('vaccination = "ramp"\nramp_pace_per_100k = 750000', "per 100,000"),
        ("reproduction_number = 1.2", 'only with reproduction = "fixed"'),
        ("pace = 3", "pace is not a setting"),
        ('[[projection.scenarios]]\nname = "a"', "another scenario"),
    ],
)
def test_a_wrong_scenario_is_refused_with_its_remedy(tmp_path, lines, message):
    (tmp_path / "settings.toml").write_text(f'[[projection.scenarios]]\nname = "a"\n{lines}')
    with pytest.raises(UserError, match=message):
        load_settings(tmp_path / "settings.toml", {})


@pytest.mark.slow
def test_the_demo_projects_both_scenarios_beside_the_deaths_that_followed(demo_warehouse, query):
    assert query(
        demo_warehouse,
        """
        select scenario, is_fitted_after_start, uses_later_vaccinations, is_simulated,
            observed_deaths_first_100_days = (
                select sum(observed_deaths) from marts.projections as days
                where days.scenario = summary.scenario and date <= '2021-04-16'
            )
        from marts.projection_summary as summary order by scenario
        """,
    ) == [("journal", True, True, True, True), ("preprint", True, False, True, True)]
