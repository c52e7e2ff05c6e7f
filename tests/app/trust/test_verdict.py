import pandas as pd

from app.trust.verdict import verdict

SCORE = {
    "method": "joint",
    "yardstick": "commercial_late",
    "is_held_out": True,
    "counted_from": None,
    "observations": 300,
    "miss": 1.08,
    "coverage": 0.93,
    "interval_level": 0.95,
}
MATCHUP = {
    "rival": "scaled_cases",
    "rival_miss": 1.12,
    "regions_closer": 40,
    "regions_further": 11,
    "outcome": "win",
}
DRAW = {"regions_closer": 27, "regions_further": 24, "outcome": "draw"}


def said(*changes, against_twice=None):
    """Each change gives a series' score, and its matchup with scaled cases."""
    rows = pd.DataFrame([SCORE | MATCHUP | change for change in changes])
    twice = rows.assign(
        **MATCHUP | {"rival": "twice_reported_cases", "rival_miss": 1.3} | (against_twice or {})
    )
    return " ".join(verdict(rows[list(SCORE)], pd.concat([rows, twice], ignore_index=True), "joint"))


def test_a_good_score_is_called_good():
    text = said({})
    assert "by a factor of 1.08." in text and "it was clearly closer." in text
    assert "held 93% of the results, so they are wide" in text


def test_losing_to_the_better_rule_and_narrow_intervals_are_said_plainly():
    text = said({}, {"yardstick": "donor_2022", "miss": 1.2, "outcome": "loss", "coverage": 0.6})
    assert "1.08 to 1.20" in text
    assert "clearly closer on 1 of the 2 series of surveys and clearly further off on 1" in text
    assert "wider than they show" in text


def test_agreement_with_surveys_that_were_fitted_or_few_is_no_verdict():
    assert said({"is_held_out": False}).startswith("is untested")
    assert said({"observations": 3}).startswith("has met too few surveys")
    assert said({"counted_from": pd.Timestamp("2020-06-01")}).startswith("cannot be scored fairly")


def test_intervals_that_fall_a_little_short_are_not_called_wide_enough():
    assert "held 90% of the results, so they can be a little too narrow" in said({"coverage": 0.9})


def test_a_users_series_counts_once_though_it_is_also_pooled():
    named, pooled = {"yardstick": "ENE-COVID"}, {"yardstick": "fitted_surveys", "miss": 1.5}
    assert said(named, pooled) == said(named)
    with_unnamed = pooled | {"observations": 400}
    assert said(named, with_unnamed) == said(with_unnamed)


def test_results_scored_in_two_groups_count_once():
    assert said({}, {"yardstick": "commercial", "miss": 1.5}) == said({})


def test_a_smaller_miss_that_the_sign_test_calls_a_draw_is_not_called_closer():
    text = said({}, {"yardstick": "donor_2022"} | DRAW, {"yardstick": "donor_areas"} | DRAW)
    assert "clearly closer on 1 of the 3 series of surveys and not clearly better or worse on 2." in text


def test_a_win_must_be_over_both_rules():
    assert "it was not clearly better or worse." in said({}, against_twice=DRAW)


def test_a_sweep_of_five_regions_decides_nothing():
    assert "too few regions to tell" in said({"regions_closer": 5, "regions_further": 0})
    assert "clearly closer" in said({"regions_closer": 6, "regions_further": 0})


def test_a_rule_with_the_smaller_miss_is_named_though_the_regions_are_too_few():
    behind = {"rival_miss": 1.05, "regions_closer": 0, "regions_further": 4, "outcome": "loss"}
    assert "A simple rule had the smaller typical miss." in said(behind)
    assert "smaller typical miss" not in said({})
