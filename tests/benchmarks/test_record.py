import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from app import record
from app.record import typical_factor
from benchmarks.joint import fading, how_close, replay
from benchmarks.joint.record import store
from benchmarks.replication.__main__ import ROOT

DESIGNED, LATER = pd.Timestamp("2025-12-27"), pd.Timestamp("2026-01-03")


@pytest.fixture
def empty_record(tmp_path, monkeypatch):
    monkeypatch.setattr(record, "PATH", tmp_path / "record.csv")
    record.trend_calls.cache_clear()
    yield
    record.trend_calls.cache_clear()


def test_half_and_double_are_the_same_miss():
    assert typical_factor(pd.Series([0.5, 0.5, 1.1])) == pytest.approx(2)
    assert typical_factor(pd.Series([2, 2, 1.1])) == pytest.approx(2)


def test_a_study_replaces_its_own_rows_and_no_others(empty_record):
    store("one", [{"method": "old", "count": 1}])
    store("two", [{"method": "kept", "count": 2, "first": LATER}])
    store("one", [{"method": "new", "count": 3}])
    assert record.scores("one")["count"].to_dict() == {"new": 3}
    assert record.scores("two")["first"].to_dict() == {"kept": LATER}


def test_trend_calls_are_judged_by_admissions_in_the_unseen_rounds_alone(empty_record):
    last = LATER + pd.Timedelta(weeks=1)
    known = pd.DataFrame(
        [(DESIGNED, 0.9, 1), (LATER, 0.8, 1), (LATER, 0.95, -1), (LATER, 0.5, 1), (last, 0.1, -1)],
        columns=["round", "chance", "admitted"],
    )
    store("trend", replay.trend_record(known.assign(fit=1)))
    assert record.trend_calls() == {
        "rising": record.Calls(2, 1, LATER.date(), last.date()),
        "falling": record.Calls(1, 1, LATER.date(), last.date()),
    }


def test_forecasts_are_recorded_on_what_all_three_forecast_and_without_the_reported_week(empty_record):
    keys = [(DESIGNED, "OH", 0), (LATER, "OH", -1), (LATER, "OH", 0), (LATER, "KY", 0), (LATER, "IN", 0)]
    index = pd.MultiIndex.from_tuples(keys, names=replay.KEYS)
    ours = pd.DataFrame({"counts": [99, 99, 1, 5, 99], "logs": 1, "held": [True] * 3 + [False] * 2}, index)
    theirs = ours.assign(counts=4).iloc[:-1]
    scored = replay.side_by_side({"joint": ours, "ensemble": theirs, "baseline": theirs})
    store("forecasts", replay.forecast_record(scored, pd.Series({"OH": "Ohio", "KY": "Kentucky"})))
    unseen = record.scores("forecasts", rounds=record.UNSEEN)
    assert unseen.loc["joint", ["count", "right", "score"]].tolist() == [2, 1, 3]
    assert unseen.loc["ensemble", ["score", "closer", "further"]].tolist() == [4, 1, 1]
    by_state = record.scores("forecasts", "state", record.UNSEEN).loc["joint"]
    assert dict(zip(by_state["group"], by_state["score"], strict=True)) == {"Kentucky": 5, "Ohio": 1}


def test_the_baseline_after_the_last_survey_reads_only_the_surveys_just_before_it():
    weeks = pd.date_range("2021-10-02", "2022-12-31", freq="7D")
    reports = pd.Series(np.arange(100.0, 100 + len(weeks)), weeks)
    at_middles = reports.set_axis(weeks - pd.Timedelta(days=3))
    is_later = at_middles.index > fading.LAST_FITTED
    is_recent = at_middles.index > fading.LAST_FITTED - fading.SCALED_OVER
    surveys = at_middles * np.select([is_later, is_recent], [7, 2], 5)
    assert fading.scaled(reports, surveys).tolist() == (2 * at_middles[is_later]).tolist()


def test_the_readmes_table_is_the_records():
    assert how_close.table() in (ROOT / "README.md").read_text("utf-8")


def test_the_readme_names_the_best_baseline_and_marks_a_draw(tmp_path, monkeypatch):
    monkeypatch.setattr(record, "PATH", Path(shutil.copy(record.PATH, tmp_path)))
    span = {"first": DESIGNED, "last": LATER, "count": 10}
    rows = [
        {"method": "joint", "miss": 1.5, "right": 9},
        {"method": "poor_rule", "miss": 3, "closer": 10, "further": 0, "outcome": "win"},
        {"method": "good_rule", "miss": 1.4, "closer": 4, "further": 6, "outcome": "draw"},
    ]
    store("after_surveys", [row | span for row in rows])
    assert (
        "2025\u201326 | 1.50-fold | Good rule: 1.40-fold | 4 of 10 surveys (a draw) | 90% |"
        in how_close.table()
    )
