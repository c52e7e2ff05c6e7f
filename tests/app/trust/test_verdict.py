import pandas as pd

from app.trust.verdict import verdict

SCORE = {
    "method": "joint",
    "yardstick": "commercial_late",
    "is_held_out": True,
    "counted_from": None,
    "observations": 300,
    "median_abs_error": 0.08,
    "scaled_cases_median_abs_error": 0.12,
    "baseline_median_abs_error": 0.3,
    "coverage": 0.93,
    "interval_level": 0.95,
}


def said(*changes):
    return " ".join(verdict(pd.DataFrame([SCORE | change for change in changes]), "joint"))


def test_a_good_score_is_called_good():
    text = said({})
    assert "by 8%." in text and "it was closer." in text
    assert "held 93% of the results, so they are wide" in text


def test_losing_to_the_better_rule_and_narrow_intervals_are_said_plainly():
    text = said({}, {"yardstick": "donor_2022", "median_abs_error": 0.2, "coverage": 0.6})
    assert "8% to 20%" in text
    assert "closer on 1 and further off on 1" in text
    assert "wider than they show" in text


def test_agreement_with_surveys_that_were_fitted_or_few_is_no_verdict():
    assert said({"is_held_out": False}).startswith("is untested")
    assert said({"observations": 3}).startswith("has met too few surveys")
    assert said({"counted_from": pd.Timestamp("2020-06-01")}).startswith("cannot be scored fairly")


def test_intervals_that_fall_a_little_short_are_not_called_wide_enough():
    assert "held 90% of the results, so they can be a little too narrow" in said({"coverage": 0.9})


def test_a_users_series_counts_once_though_it_is_also_pooled():
    named, pooled = {"yardstick": "ENE-COVID"}, {"yardstick": "fitted_surveys", "median_abs_error": 0.5}
    assert said(named, pooled) == said(named)
    with_unnamed = pooled | {"observations": 400}
    assert said(named, with_unnamed) == said(with_unnamed)


def test_results_scored_in_two_groups_count_once():
    assert said({}, {"yardstick": "commercial", "median_abs_error": 0.5}) == said({})
