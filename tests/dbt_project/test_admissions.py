"""Publishers' admissions, in states that share two waves. All but the first few are spoilt."""

import re
from datetime import date

import numpy as np
import pandas as pd
import pytest

from flows import repairs
from flows.settings import Backlog
from tests.dbt_project.without_dbt import cleaned

WEEKS = pd.date_range("2021-01-09", periods=80, freq="7D")
HHS_WEEKS = 50
BOTH = ("hhs", "scenario_hub")
# The sources, the first week and the one after the last, and the factor.
FAULTS = {
    **dict.fromkeys(("AL", "AZ", "CA", "CO", "CT", "DE"), ((), 0, 0, 1)),
    "GA": (["scenario_hub"], 15, 40, 1.7),
    "HI": (["hhs"], 15, 40, 1.7),
    "IA": (["scenario_hub"], 15, 40, 0.6),
    "ID": (["hhs"], 15, 40, 0.6),
    "IL": (["scenario_hub"], 0, 30, 1.7),
    "IN": (["scenario_hub"], 30, 80, 1.7),
    "KS": (["scenario_hub"], 30, HHS_WEEKS, 1.7),
    "KY": (BOTH, 15, 40, 3),
    "LA": (["scenario_hub"], 60, 62, 4),
    "MA": (["scenario_hub"], 60, 63, 0),
    "MD": (["scenario_hub"], 79, 80, 10),
    "ME": (["scenario_hub"], 76, 80, 2.5 ** np.arange(1, 5)),
}
SPIKED_DAY = "2021-03-17"


def level(lag=0.0):
    week = np.arange(len(WEEKS)) - lag
    return 1 + 3 * np.exp(-0.5 * ((week - 20) / 5) ** 2) + 5 * np.exp(-0.5 * ((week - 55) / 4) ** 2)


def published(**settings):
    rng, reports, hub, hhs = np.random.default_rng(0), [], [], []
    for region, (sources, first, last, factor) in FAULTS.items():
        totals = {
            "cumulative_cases": rng.poisson(3000 * rng.lognormal(0, 0.1) * level()).cumsum(),
            "cumulative_deaths": rng.poisson(50 * rng.lognormal(0, 0.1) * level(1.5)).cumsum(),
        }
        reports.append(pd.DataFrame({"region": region, "report_date": WEEKS, **totals}))
        counts = {source: rng.poisson(280 * level()).astype(float) for source in BOTH}
        for source in sources:
            counts[source][first:last] *= factor
        hub.append(pd.DataFrame({"region": region, "week_ending": WEEKS, "count": counts["scenario_hub"]}))
        days = pd.date_range(end=WEEKS[HHS_WEEKS - 1], periods=7 * HHS_WEEKS)
        daily = np.repeat(counts["hhs"][:HHS_WEEKS] / 7, 7) * np.where(
            (region == "DE") & (days == SPIKED_DAY), 20, 1
        )
        hhs.append(pd.DataFrame({"region": region, "date": days, "admissions": daily}))
    models = cleaned(pd.concat(reports), **settings)
    tables = {
        "hhs_admissions": pd.concat(hhs),
        "scenario_hub_counts": pd.concat(hub).assign(measure="admissions"),
    }
    for name, rows in tables.items():
        models.connection.register("given", rows)
        models.connection.execute(f"insert into raw.{name} by name from given")
    return models


@pytest.fixture(scope="module")
def models():
    return published()


def used(models, region):
    """What joint reads, with its ``ratio`` to the true mean."""
    counts = models["int_joint_counts"].query("stream == 'admissions' and region == @region")
    return (
        counts.set_index("week_ending")
        .reindex(WEEKS)
        .assign(ratio=lambda rows: rows["count"] / 280 / level())
    )


def rules(models, region):
    return set(models["data_repairs"].query("region == @region")["rule"])


def test_sources_that_agree_are_left_alone(models):
    for region in ("AL", "AZ", "CA", "CO", "CT"):
        assert set(used(models, region)["source"]) == {"scenario_hub"} and not rules(models, region)


@pytest.mark.parametrize("region", ["GA", "HI", "IA", "ID", "IL", "KS"])
def test_the_sound_source_is_used_whichever_is_spoilt_and_in_either_direction(models, region):
    [spoilt], first, last, _ = FAULTS[region]
    [sound], weeks = set(BOTH) - {spoilt}, used(models, region)
    assert set(weeks["source"].iloc[first:last]) == {sound}
    # Four sds of a count of 280.
    assert weeks["ratio"].between(0.76, 1.24).all()
    compared = models["source_comparisons"].query("region == @region").iloc[first:last]
    assert compared["is_disputed"].all() and set(compared["sound_source"]) == {sound}
    assert rules(models, region) == {"other_source"}
    runs = models["joint_sources"].query("region == @region").dropna(subset="reason")
    assert set(runs["source"]) == {sound} and runs["reason"].str.contains(spoilt).all()


def test_there_is_no_step_where_the_sound_source_ends(models):
    ratio = used(models, "IN")["ratio"]
    assert ratio.iloc[HHS_WEEKS : HHS_WEEKS + 3].mean() == pytest.approx(1, abs=0.1)
    assert rules(models, "IN") == {"other_source", "joined"}


def test_weeks_that_both_sources_have_far_from_cases_and_deaths_are_unknown(models):
    is_unknown = used(models, "KY")["count"].isna()
    assert is_unknown.iloc[15:40].all() and is_unknown.sum() <= 25 + 4
    assert rules(models, "KY") == {"wrong_level"}


@pytest.mark.parametrize(("region", "rule"), [("LA", "spike"), ("MA", "dropout"), ("MD", "spike")])
def test_a_lone_sources_spikes_and_dropouts_are_unknown(models, region, rule):
    _, first, last, _ = FAULTS[region]
    assert list(np.flatnonzero(used(models, region)["count"].isna())) == list(range(first, last))
    assert rules(models, region) == {rule}


def test_a_steep_rise_in_the_newest_weeks_is_kept(models):
    assert used(models, "ME")["ratio"].iloc[-1] == pytest.approx(2.5**4, rel=0.2)
    assert not rules(models, "ME")


def test_one_days_spike_takes_the_usual_count_for_every_method(models):
    days = models["int_admissions"].query("region == 'DE'").set_index("date")["admissions"]
    assert days[SPIKED_DAY] == pytest.approx(days["2021-03-16"], rel=0.3)
    assert rules(models, "DE") == {"spike"}


def test_the_days_that_deconvolution_reads_follow_the_sound_source(models):
    days = models["int_admissions"].set_index("date").groupby("region")["admissions"]
    weeks = days.get_group("HI").resample("W-SAT").sum()
    assert weeks.iloc[15:40].tolist() == pytest.approx(used(models, "HI")["count"].iloc[15:40].tolist())
    assert days.get_group("KY")[WEEKS[15] : WEEKS[39]].empty


@pytest.mark.parametrize("last", [35, 54])
def test_later_weeks_change_nothing_from_over_three_months_before(models, last):
    def old_weeks(models):
        counts = models["int_joint_counts"].query("stream == 'admissions'")
        return counts[counts["week_ending"] <= WEEKS[last - 13]].reset_index(drop=True)

    pd.testing.assert_frame_equal(old_weeks(published(through=WEEKS[last].date())), old_weeks(models))


def test_the_paper_preset_reads_admissions_as_published():
    paper = published(preset="paper")
    as_published = paper.connection.sql("select sum(admissions) from raw.hhs_admissions").fetchall()[0][0]
    assert paper["int_admissions"]["admissions"].sum() == as_published
    assert paper["int_weeks_repaired"].empty


def test_a_veto_keeps_the_whole_stretch():
    vetoes = [
        Backlog("LA", WEEKS[60].date(), "admissions", False),
        Backlog("KY", date(2021, 7, 1), "admissions", False),
    ]
    vetoed = published(backlogs=tuple(vetoes))
    assert all(used(vetoed, region)["count"].notna().all() for region in ("LA", "KY"))


def test_a_refresh_names_large_disagreements_in_one_note(models):
    models.build("int_repair_sizes")
    *others, disagreements = repairs.notes(models.connection)
    assert re.search(r"over scenario_hub in [A-Z, ]*GA", disagreements)
    assert re.search(r"over hhs in [A-Z, ]*HI", disagreements)
    assert any(note.startswith("Repaired KY in hhs: admissions are far from") for note in others)


def test_the_real_files_known_faults_are_mended_and_omicron_is_not_clipped(real_data):
    names = ("hhs", "scenario_hub", "forecast_hub", "covidcast")
    real = cleaned(sources={name: real_data / "data" / name for name in names})
    counts = real["int_joint_counts"].query("stream == 'admissions'").set_index(["region", "week_ending"])
    for region, week in [("HI", "2020-08-29"), *((each, "2021-05-22") for each in ("GA", "TN", "LA", "NV"))]:
        assert counts.loc[(region, week), "source"] == "hhs"
    assert ("KY", "2021-06-19") not in counts.index
    left_out = real["int_weeks_repaired"].query("rule in ('spike', 'dropout', 'wrong_level')")
    assert not left_out["date"].between("2021-12-01", "2022-03-01").any()
