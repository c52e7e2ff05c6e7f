"""Users' surveys that once spoilt a refresh, from the folder ``faults`` beside the real data."""

import pandas as pd
import pytest

from flows.settings import Settings
from tests.dbt_project import without_dbt
from tests.flows.methods.in_process import fitted

pytestmark = pytest.mark.slow


def test_spike_antibodies_of_mid_2021_are_not_counted_as_infections(faults):
    models = without_dbt.cleaned(data=faults / "vaccine-antibodies-counted-as-infections" / "data")
    [fit] = fitted(models, "joint", Settings()).values()
    share = fit.tables["summary"].set_index("quantity").loc["ever_infected_share"]
    # The truth is 21.6%, and fitting the surveys gave 46% to 84%.
    assert share["lower"] < 0.216 < share["upper"]
    assert share["estimate"] < 0.35
    assert fit.diagnostics.status == "warning"
    assert "near_surveys" not in [check.name for check in fit.checks]
    assert models["int_surveys_left_out"]["reason"].tolist() == ["vaccines could explain its antibodies"] * 2


@pytest.fixture(scope="module")
def refreshed(faults, real_data, real_sources, quick_refresh, tmp_path_factory):
    """Three states of the real files, with the fault's surveys and one of spike antibodies."""
    data, folder = real_sources("census", "cdc_serology", "owid"), tmp_path_factory.mktemp("own_surveys")
    counts = pd.read_csv(real_data / "data" / "scenario_hub" / "time-series.csv", dtype=str)
    own = pd.read_csv(faults / "own-survey-wipes-estimates" / "surveys.csv", dtype=str)
    spike = own[:1].assign(survey="Made-up spike survey", positive_share="98%", antibody_target="anti-S")
    tables = {
        "scenario_hub": counts.query("location in ('18', '39', '42')"),
        "surveys": pd.concat([own, spike]),
    }
    for name, rows in tables.items():
        (data / name).mkdir()
        rows.to_csv(data / name / f"{name}.csv", index=False)
    return folder, quick_refresh(folder, "--data", data, "--methods", "joint")


def test_own_surveys_are_fitted_beside_the_cdcs(refreshed, query):
    warehouse = refreshed[0] / "undercount.duckdb"
    answered = "select region from marts.answers where week_ending = '2024-08-17' and infections_lower > 0"
    assert {("IN",), ("OH",), ("PA",)} <= set(query(warehouse, answered))
    series = """
        select series, count(*) from marts.survey_predictions
        where method = 'joint' and region = 'OH' and is_fitted and predicted_share > 0 group by all
    """
    counts = dict(query(warehouse, series))
    assert (counts["made_up_antibodies"], counts["made_up_swabs"]) == (1, 2)
    assert counts["commercial_late"] > 0


def test_the_refresh_says_what_it_replaced_left_out_and_took_on_trust(refreshed):
    said = " ".join(refreshed[1].stderr.split())
    assert "Indiana statewide random sample" in said and "keep_built_in_surveys" in said
    assert "vaccines could explain its antibodies: Made-up spike survey (OH)" in said
    assert "fitted as infections: Made-up antibody survey (OH)" in said
