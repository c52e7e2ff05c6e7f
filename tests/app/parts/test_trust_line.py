from datetime import date, timedelta

import pandas as pd
import pytest

from app import record
from app.parts import trust_line
from app.parts.trust_line import Grade
from undercount._answers.answers import Answer
from undercount._answers.places import Place, Places

DAY = date(2021, 10, 2)
PLACES = Places(
    {
        code: Place(code, name, name, level, parent, None, None)
        for code, name, level, parent in [
            ("US", "United States", "nation", None),
            ("OH", "Ohio", "state", "US"),
            ("IN", "Indiana", "state", "US"),
            ("39049", "Franklin County", "county", "OH"),
            ("18097", "Marion County", "county", "IN"),
        ]
    }
)
ROW = {
    "method": "joint",
    "as_of": DAY,
    "basis": "own surveys",
    "caveat": "",
    "fit_status": "ok",
    "is_extrapolated": False,
    "is_after_last_survey": False,
    "is_simulated": False,
    "released_on": DAY,
    "ever_infected_share_lower": 0.3,
    "ever_infected_share_upper": 0.4,
    "infections_lower": 900,
    "infections_upper": 1200,
}


def results(count=20, factor=1.1, held=None, weeks_away=0, kind="antibody", is_held_out=True):
    return pd.DataFrame(
        {
            "survey_date": pd.Timestamp(DAY + timedelta(weeks=weeks_away)),
            "kind": kind,
            "positive_share": 0.2,
            "predicted_share": 0.2 * factor,
            "is_covered": [each < (count if held is None else held) for each in range(count)],
            "is_held_out": is_held_out,
            "interval_level": 0.95,
        }
    )


@pytest.fixture
def judge(monkeypatch):
    """Only Ohio has surveys."""

    def run(ohio, region="OH", is_total=True, passed=True, group=(), **row):
        checked = pd.DataFrame({"passed": [passed], "detail": ["It is twice its surveys. Look at them."]})
        monkeypatch.setattr(trust_line, "predictions", lambda _, code: ohio if code == "OH" else ohio[:0])
        monkeypatch.setattr(trust_line, "checks", lambda *_: checked)
        monkeypatch.setattr("app.data.places", lambda: PLACES)
        place = Place("+", "Both", "Both", "group", None, None, None) if group else PLACES[region]
        members = [PLACES[code] for code in group]
        return trust_line.of_level(Answer(place, ROW | row), members, is_total=is_total)

    return run


def test_close_predictions_of_its_own_surveys_near_the_date_are_good_evidence(judge):
    trust = judge(results(held=19))
    assert trust.grade == Grade.GOOD and trust.markdown().startswith(":green-badge")
    assert "a factor of 1.10 (as if it said 18% or 22% where a survey found 20%)" in trust.why
    assert "held 19 of 20" in trust.why and "this figure uses them" in trust.why


@pytest.mark.parametrize(
    ("surveys", "changes", "grade"),
    [
        ({"factor": 1.58}, {}, Grade.WEAK),
        # 40% too low is a factor of 1.67.
        ({"factor": 0.6}, {}, Grade.WEAK),
        ({"factor": 1.3}, {}, Grade.FAIR),
        ({"count": 100, "held": 73}, {}, Grade.WEAK),
        ({"count": 4}, {}, Grade.FAIR),
        ({"is_held_out": False}, {}, Grade.UNTESTED),
        ({"weeks_away": 27}, {}, Grade.UNTESTED),
        ({"weeks_away": -200}, {"basis": "assumptions"}, Grade.UNTESTED),
        ({"weeks_away": -20}, {"is_after_last_survey": True}, Grade.FAIR),
        ({}, {"ever_infected_share_upper": 0.7}, Grade.FAIR),
        ({}, {"is_total": False}, Grade.FAIR),
        ({"kind": "swab"}, {}, Grade.FAIR),
        ({}, {"region": "39049", "basis": "other surveys"}, Grade.FAIR),
        ({}, {"fit_status": "warning"}, Grade.CARE),
        ({}, {"passed": False}, Grade.CARE),
    ],
)
def test_anything_less_is_not_green(judge, surveys, changes, grade):
    trust = judge(results(**surveys), **changes)
    assert trust.grade == grade and "green" not in trust.markdown()


def test_only_the_results_near_the_date_are_counted(judge):
    trust = judge(pd.concat([results(6, factor=2), results(50, weeks_away=40)]))
    assert trust.grade == Grade.WEAK and "on 6 unseen" in trust.why


def test_a_group_is_not_green_on_the_surveys_of_one_member(judge):
    trust = judge(results(), group=["OH", "IN"])
    assert trust.grade == Grade.FAIR and "from Ohio alone" in trust.why


def test_counties_of_two_states_take_their_states_scores(judge):
    trust = judge(results(), group=["39049", "18097"], basis="other surveys")
    assert trust.grade == Grade.FAIR and "from Ohio as a whole" in trust.why


def test_a_weeks_line_gives_the_coverage_that_lowered_its_grade_and_whose_it_is(judge):
    trust = judge(results(held=10), region="39049", is_total=False, basis="other surveys")
    assert trust.grade == Grade.WEAK
    assert "from Ohio as a whole" in trust.why and "held 10 of 20" in trust.why


def test_a_total_does_not_disown_its_members_surveys(judge):
    assert "places in this total borrow" in judge(results(), region="US", basis="other surveys").why
    assert "The level is borrowed" in judge(results(), region="IN", basis="other surveys").why


def test_swabs_can_vouch_for_a_week(judge):
    assert judge(results(kind="swab"), is_total=False).grade == Grade.GOOD


@pytest.mark.parametrize(
    ("region", "row", "grade", "words"),
    [
        ("OH", {"chance_rising": 0.05}, Grade.GOOD, "90 times in 100"),
        ("OH", {"chance_rising": 0.95}, Grade.FAIR, "70 times in 100"),
        ("OH", {"chance_rising": 0.5}, Grade.NO_CALL, "80% or more"),
        ("OH", {"chance_rising": 0.05, "fit_status": "warning"}, Grade.CARE, "has a warning"),
        ("OH", {"chance_rising": 0.05, "is_simulated": True}, Grade.UNTESTED, "scored."),
        ("OH", {"chance_rising": 0.05, "released_on": None}, Grade.UNTESTED, "scored."),
        ("39049", {"chance_rising": 0.05}, Grade.UNTESTED, "Only the trends of US states"),
    ],
)
def test_a_trend_is_green_only_where_such_calls_were_borne_out(monkeypatch, region, row, grade, words):
    calls = {"rising": record.Calls(100, 70, DAY, DAY), "falling": record.Calls(100, 90, DAY, DAY)}
    monkeypatch.setattr(record, "trend_calls", lambda: calls)
    trust = trust_line.of_trend(Answer(PLACES[region], ROW | row, is_latest=True))
    assert trust.grade == grade and words in trust.why
