"""Which zeros are believed, and what becomes of days that no count covers."""

import numpy as np
import pandas as pd
import pytest

from flows import repairs
from flows.catalogue import METHODS
from flows.methods import input_faults
from models_py.results import Diagnostics, Fit
from tests.dbt_project.without_dbt import cleaned

FLAT, DECLINE = [700] * 20, [700] * 12 + [400, 200, 100, 50, 25, 12, 5, 2]
GAP = [None] * 6
# Weekly cases and deaths. None is a week that no count covers.
BELIEVED = {
    "eliminated": (DECLINE + [0] * 20, [20] * 14 + [12, 8, 4, 2, 1, 1] + [0] * 20),
    "returns": (DECLINE + [0] * 14 + [40, 30, 50, 90, 150, 300], [0] * 40),
    "few deaths": (FLAT * 2, [1, 0, 0, 1] * 5 + [0] * 20),
}
DOUBTED = {
    "stops": (FLAT * 2, [6] * 20 + [0] * 20),
    "all stop": (FLAT + [0] * 20, [3] * 20 + [0] * 20),
    "resumes": (FLAT + [0] * 6 + FLAT[:14], [14] * 40),
    "catches up": (FLAT + [0] * 6 + [4900] + FLAT[:13], [14] * 40),
    "newest": (FLAT + FLAT[:19] + [0], [14] * 40),
}
GAPS = {
    "gap": (FLAT + GAP + FLAT[:14], [14] * 40),
    "bare gap": (FLAT + GAP + FLAT[:14], [14] * 20 + GAP + [14] * 14),
    "island": (FLAT + GAP + [700, 700] + GAP + FLAT[:6], [14] * 40),
    "risen": ([70] * 20 + GAP * 3 + [7000, 7000], [14] * 20 + GAP * 3 + [14, 14]),
    "short gap": ([*FLAT, None, *FLAT[:19]], [14] * 40),
}
WEEKS = pd.date_range("2020-03-07", periods=40, freq="7D")


def reports(region, streams, days=7, shift=0):
    """Running totals, with a row every ``days`` days."""
    dates = pd.date_range(end=WEEKS[-1] + pd.Timedelta(days=shift), periods=280 // days, freq=f"{days}D")
    rows = pd.DataFrame({"region": region, "report_date": dates})
    for measure, weekly in zip(("cases", "deaths"), streams, strict=True):
        counts = pd.Series(np.repeat(np.array(weekly, dtype=float), 7 // days) * days / 7)
        rows[f"cumulative_{measure}"] = counts.cumsum().round(6).floordiv(1).astype("Int64")
        follows_gap = counts.notna() & counts.isna().shift(fill_value=False)
        rows[f"{measure}_days"] = pd.Series(days, rows.index, "Int64").where(follows_gap)
    return rows.dropna(subset=["cumulative_cases", "cumulative_deaths"], how="all")


@pytest.fixture(scope="module", params=[7, 1], ids=["weekly", "daily"])
def models(request):
    given = [reports(*each, request.param) for each in (BELIEVED | DOUBTED | GAPS).items()]
    models = cleaned(pd.concat(given))
    for name in ("int_repair_sizes", "int_joint_counts"):
        models.build(name)
    return models


def weeks_of(models, region, stream):
    counts = models["int_joint_counts"].query("region == @region and stream == @stream")
    return counts.set_index("week_ending")


def causes(models, region):
    return models["data_repairs"].query("region == @region and is_cause")


@pytest.mark.parametrize("region", [*BELIEVED, *GAPS])
def test_joint_reads_every_known_week_as_given_zeros_too_and_no_other(models, region):
    for stream, given in zip(("cases", "deaths"), (BELIEVED | GAPS)[region], strict=True):
        weeks = weeks_of(models, region, stream)
        assert (weeks["weeks"] == 1).all()
        np.testing.assert_allclose(weeks["count"].reindex(WEEKS), np.array(given, dtype=float))
    assert set(causes(models, region)["rule"]) == ({"missing_days"} if region in GAPS else set())


@pytest.mark.parametrize(
    ("region", "stream", "unknown"),
    [
        ("stops", "deaths", range(20, 40)),
        ("all stop", "cases", range(20, 40)),
        ("all stop", "deaths", range(20, 40)),
        ("resumes", "cases", range(20, 26)),
        ("newest", "cases", [39]),
    ],
)
def test_a_stream_that_stops_dead_is_unknown_and_says_so(models, region, stream, unknown):
    weeks = weeks_of(models, region, stream)
    assert list(WEEKS.difference(weeks.index)) == list(WEEKS[list(unknown)])
    assert (weeks["weeks"] == 1).all() and weeks["count"].nunique() == 1
    assert causes(models, region).query("measure == @stream")["rule"].tolist() == ["not_updated"]


def test_a_report_that_catches_up_covers_the_zeros_before_it(models):
    weeks = weeks_of(models, "catches up", "cases")
    assert weeks["weeks"].sum() == 40 and weeks["count"].sum() == 40 * 700
    assert (weeks["count"] / weeks["weeks"] == 700).all() and set(causes(models, "catches up")["rule"]) == {
        "not_updated"
    }


def test_a_refresh_names_every_region_whose_zeros_it_doubts(models):
    notes = " ".join(repairs.notes(models.connection))
    assert all(region in notes for region in DOUBTED)
    assert not any(region in notes for region in BELIEVED)


def test_the_marts_show_a_gap_as_unknown_and_name_it(models):
    weeks = models["reports_weekly"].query("region == 'gap'")
    assert list(np.flatnonzero(weeks["new_cases"].isna())) == list(range(20, 26))
    assert "2020-07-19 to 2020-08-29" in causes(models, "gap")["reason"].item()
    assert models["repairs_explain_every_change"].empty and models["cleaning_conserves_final_totals"].empty


@pytest.mark.parametrize(
    ("method", "region", "status", "is_named"),
    [
        *(
            (name, "gap", "warning", True)
            for name in ("sir", "deconvolution", "bias_analysis", "demographic_ifr")
        ),
        ("sir", "resumes", "warning", True),
        ("sir", "short gap", "ok", False),
        ("joint", "gap", "ok", True),
        ("joint", "bare gap", "warning", True),
    ],
)
def test_a_fit_names_a_gap_that_matters(models, method, region, status, is_named):
    inputs = {name: models.connection.sql(input_faults.QUERIES[name]).df() for name in ("rewritten", "gaps")}
    inputs["missing_files"] = pd.DataFrame()
    [fit] = input_faults.marked(METHODS[method], [Fit(region, Diagnostics("ok"))], inputs)
    assert fit.diagnostics.status == status
    assert ("to 2020-08-29" in (fit.diagnostics.reason or "")) == is_named


def test_weeks_that_end_on_a_wednesday_give_only_the_saturdays_weeks_that_are_wholly_known():
    weeks = weeks_of(cleaned(reports("gap", GAPS["gap"], shift=4)), "gap", "cases").iloc[1:]
    assert list(WEEKS[2:].difference(weeks.index)) == list(WEEKS[20:27])
    assert (weeks["weeks"] == 1).all() and weeks["count"].tolist() == pytest.approx([700] * len(weeks))


def test_the_paper_preset_keeps_doubted_zeros_from_joint_alone():
    paper = cleaned(reports("stops", DOUBTED["stops"]), preset="paper")
    assert paper["reports_weekly"]["new_deaths"].tolist() == DOUBTED["stops"][1]
    assert len(weeks_of(paper, "stops", "deaths")) == 20 and len(causes(paper, "stops")) == 1


def test_a_first_report_of_admissions_is_read_unless_it_totals_earlier_weeks():
    plain = pd.DataFrame(
        {"region": "plain", "report_date": WEEKS, "cumulative_admissions": range(50, 2001, 50)}
    )
    opening = plain.assign(region="opening", cumulative_admissions=plain["cumulative_admissions"] + 900)
    models = cleaned(pd.concat([plain, opening]))
    assert weeks_of(models, "plain", "admissions")["count"].tolist() == [50] * 40
    assert weeks_of(models, "opening", "admissions")["count"].tolist() == [50] * 39
    assert models["data_repairs"][["region", "rule"]].to_numpy().tolist() == [["opening", "opening_total"]]
