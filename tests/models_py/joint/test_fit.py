from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.joint.simulated import joint_data
from models_py.joint import solver, validation
from models_py.joint.fit import fit_together
from models_py.joint.settings import JointSettings
from models_py.simulation.country import simulate_country
from models_py.simulation.surveys import RANDOM_SAMPLE, US_SERIES

SETTINGS = JointSettings(draws=200, kept_draws=200)


def weekly(fit, quantity):
    rows = fit.tables["weekly"]
    return rows[rows["quantity"] == quantity].set_index("week_ending")


def failed(fit):
    return {check.name for check in fit.checks if not check.passed}


def fitted(data):
    return fit_together(data, {"all": list(data.regions.index)}, SETTINGS, 0)


def beside_the_truth(country, whole):
    """Each region's weekly infections, from when they are many until the surveys end."""
    for region, truth in country.truth.set_index("week_ending").groupby("region"):
        rows = weekly(whole.fits[region], "infections").assign(truth=truth["infections"])
        yield rows["2020-04-01":"2022-02-19"]


@pytest.fixture(scope="module")
def country():
    """Surveys end in February 2022, and the counts ten months later."""
    return simulate_country(2, regions=4, series=US_SERIES[:3])


@pytest.fixture(scope="module")
def whole(country):
    return fitted(joint_data(country))


@pytest.fixture(scope="module")
def spring():
    return joint_data(simulate_country(3, regions=3, days=210, series=[RANDOM_SAMPLE]))


@pytest.fixture(scope="module")
def springs():
    """Five countries, each with its fit, from which the surveys of R002 were withheld."""
    pairs = []
    for seed in range(5):
        country = simulate_country(seed, regions=3, days=210, series=[RANDOM_SAMPLE])
        data = joint_data(country)
        pairs.append((country, fitted(data.withholding((data.surveys["region"] == "R002").to_numpy()))))
    return pairs


@pytest.mark.parametrize("week", ["2021-01-02", "2021-10-02", "2022-02-19"])
def test_it_recovers_an_epidemic_that_other_equations_made(country, whole, week):
    truth = country.truth[country.truth["week_ending"] == week]["cumulative_infections"].sum()
    found = weekly(whole.totals["all"], "cumulative_infections").loc[week]
    assert found["estimate"] == pytest.approx(truth, rel=0.3)
    assert found["upper"] < 2 * found["lower"]
    # Its surveys' biases are one draw, which moves all three dates together. A sound 95% interval misses at
    # one of them in up to 14% of epidemics, and three standard errors in under 1%. So this finds only an
    # error of a third or more, and the next two tests are the sharp ones.
    standard_error = np.log(found["upper"] / found["lower"]) / (2 * 1.96)
    assert abs(np.log(found["estimate"] / truth)) < 3 * standard_error
    assert not any(failed(fit) for fit in whole.fits.values())


@pytest.mark.parametrize("quantity", ["recently_infected_share", "reinfected_share"])
def test_it_recovers_who_was_infected_lately_and_twice_and_a_total_adds_up_people(country, whole, quantity):
    truth = country.truth.pivot(index="week_ending", columns="region", values=quantity)
    for region, fit in whole.fits.items():
        for week in ("2022-03-05", "2022-12-03"):
            found = weekly(fit, quantity).loc[week]
            assert found["lower"] < truth.loc[week, region] < found["upper"]
            assert found["estimate"] == pytest.approx(truth.loc[week, region], rel=0.5)
    shares = pd.DataFrame({region: weekly(fit, quantity)["estimate"] for region, fit in whole.fits.items()})
    summed = shares @ country.populations / country.populations.sum()
    np.testing.assert_allclose(weekly(whole.totals["all"], quantity)["estimate"], summed, rtol=1e-5)


def test_its_level_is_unbiased_over_several_epidemics(springs):
    errors = [
        np.log(weekly(whole.totals["all"], "cumulative_infections").loc["2020-06-06", "estimate"])
        - np.log(country.truth.set_index("week_ending").loc["2020-06-06", "cumulative_infections"].sum())
        for country, whole in springs
    ]
    # Over 40 such epidemics the error has an sd of 0.16. This is two standard errors of a mean of five.
    assert abs(np.mean(errors)) < 2 * 0.16 / np.sqrt(len(errors))


def test_it_puts_infections_in_the_right_weeks(country, whole):
    misplaced = [
        abs(rows["estimate"] / rows["estimate"].sum() - rows["truth"] / rows["truth"].sum()).sum() / 2
        for rows in beside_the_truth(country, whole)
    ]
    # The level cancels. In 20 epidemics 6 to 11% were misplaced, and 15 to 21% by a curve a week late.
    assert np.mean(misplaced) < 0.13


def test_reinfections_are_rare_until_omicron(whole):
    again, every = (weekly(whole.totals["all"], name)["estimate"] for name in ("reinfections", "infections"))
    first = weekly(whole.totals["all"], "first_infections")["estimate"]
    np.testing.assert_allclose(first + again, every, rtol=1e-5)
    assert (again / every)[:"2021-11-01"].max() < 0.1
    assert (again / every)["2022-09-01":].min() > 0.2


def test_days_add_up_to_their_weeks(whole):
    fit = whole.fits["R001"]
    days = fit.tables["daily"].query("quantity == 'infections'").set_index("date")["estimate"]
    np.testing.assert_allclose(days.resample("W-SAT").sum(), weekly(fit, "infections")["estimate"], atol=1e-6)


def test_weekly_intervals_mostly_hold_the_truth(country, whole):
    rows = pd.concat(beside_the_truth(country, whole))
    # The weeks of one epidemic miss together: in 20 epidemics, 86 to 99% of them were held.
    assert rows["truth"].between(rows["lower"], rows["upper"]).mean() > 0.8


def test_a_day_in_mid_week_is_as_unsure_as_its_week(whole):
    fit = whole.fits["R002"]
    weeks = weekly(fit, "infections")["2020-04-01":]
    days = fit.tables["daily"].query("quantity == 'infections'").set_index("date")
    wednesdays = days.loc[weeks.index - pd.Timedelta(days=3)]
    for bound in ("lower", "upper"):
        np.testing.assert_allclose(
            wednesdays[bound] / wednesdays["estimate"], weeks[bound] / weeks["estimate"]
        )


def test_a_total_is_summed_within_each_draw(whole):
    summed = sum(fit.tables["draws"]["infections"] for fit in whole.fits.values())
    draws = whole.totals["all"].tables["draws"]
    np.testing.assert_allclose(draws["infections"], summed, rtol=1e-5)
    bounds = draws.groupby("draw")["infections"].sum().quantile([0.025, 0.975])
    last = weekly(whole.totals["all"], "cumulative_infections").iloc[-1]
    np.testing.assert_allclose(bounds, last[["lower", "upper"]].astype(float), rtol=0.05)


def test_the_kept_draws_agree_with_the_published_estimate(spring):
    whole = fit_together(spring, {"all": list(spring.regions.index)}, JointSettings(), 0)
    for fit, off_centre in ((whole.fits["R001"], 0.005), (whole.totals["all"], 0.05)):
        published = weekly(fit, "infections")["2020-04-01":"2020-08-01"]
        draws = fit.tables["draws"].groupby("week_ending")["infections"]
        # A sum of skewed draws has its median a little above the sum of theirs.
        np.testing.assert_allclose(draws.median()[published.index], published["estimate"], rtol=off_centre)
        np.testing.assert_allclose(draws.quantile(0.975)[published.index], published["upper"], rtol=0.15)


def test_weeks_after_the_last_survey_are_marked_and_less_certain(country, whole):
    rows = weekly(whole.totals["all"], "infections")
    width, after = np.log(rows["upper"] / rows["lower"]), rows["is_after_last_survey"]
    assert pd.Timedelta(0) < after.idxmax() - country.surveys["survey_date"].max() < pd.Timedelta(weeks=2)
    assert width["2022-10-01":"2022-11-30"].mean() > 1.5 * width["2021-01-01":"2021-10-01"].mean()
    assert rows["is_extrapolated"].iloc[-1]
    assert not rows["is_extrapolated"]["2020-04-01":"2022-11-30"].any()


def test_with_no_survey_it_warns_and_is_wider(spring):
    def width(fit):
        last = weekly(fit, "cumulative_infections").iloc[-1]
        return np.log(last["upper"] / last["lower"])

    with_surveys, without = (
        fitted(each).totals["all"] for each in (spring, replace(spring, surveys=spring.surveys[:0]))
    )
    assert (with_surveys.diagnostics.status, without.diagnostics.status) == ("ok", "warning")
    assert "No survey was fitted" in without.diagnostics.reason
    assert width(without) > 2 * width(with_surveys)


def test_with_no_survey_a_small_epidemic_is_not_taken_for_a_mild_one():
    country = simulate_country(3, regions=24, days=175, streams=["cases", "deaths"], has_tests=False)
    data = joint_data(replace(country, surveys=country.surveys[:0]))
    # Epidemics up to 100 times smaller, of which up to 10 times as much is detected.
    smaller, counts = pd.Series(np.geomspace(1, 100, 24), data.regions.index), data.counts
    divisor = counts["region"].map(smaller) ** np.where(counts["stream"] == "cases", 0.5, 1)

    def log_totals(each):
        return np.log([weekly(fit, "infections")["estimate"].sum() for fit in fitted(each).fits.values()])

    change = log_totals(replace(data, counts=counts.assign(count=counts["count"] // divisor))) - log_totals(
        data
    )
    assert np.polyfit(np.log(smaller), change, 1)[0] == pytest.approx(-1, abs=0.25)


@pytest.mark.parametrize("stream", ["cases", "admissions", "deaths"])
def test_one_region_with_one_stream_is_enough(stream):
    country = simulate_country(
        4, regions=1, days=420, streams=[stream], series=US_SERIES[:1], has_tests=False
    )
    found = weekly(fitted(joint_data(country)).fits["R001"], "ever_infected_share").loc["2021-03-06"]
    truth = country.truth.set_index("week_ending").loc["2021-03-06", "ever_infected_share"]
    assert found["lower"] < truth < found["upper"] < 4 * found["lower"]


def test_infections_stay_above_cases_and_say_when_they_were_raised(spring):
    counts = spring.counts.copy()
    is_inflated = (counts["region"] == "R001") & (counts["stream"] == "cases")
    counts.loc[is_inflated, "count"] *= 20
    fit = fitted(replace(spring, counts=counts)).fits["R001"]
    cases = counts[is_inflated].set_index("week_ending")["count"].cumsum()
    assert (weekly(fit, "cumulative_infections")["lower"][cases.index] >= cases).all()
    assert weekly(fit, "detected_share")["upper"].max() <= 1
    assert "fit_within_bounds" in failed(fit)


def test_an_estimate_on_the_floor_is_as_unsure_as_its_fit_and_says_so(spring):
    counts = spring.counts.copy()
    counts.loc[(counts["region"] == "R001") & (counts["stream"] == "cases"), "count"] *= 100
    fit = fitted(replace(spring, counts=counts, surveys=spring.surveys[:0])).fits["R001"]
    last = weekly(fit, "cumulative_infections").iloc[-1]
    assert weekly(fit, "undercount_factor")["estimate"].iloc[-1] < 1.5
    assert last["upper"] > 2 * last["estimate"]
    assert fit.tables["bases"]["caveat"].iloc[-1].startswith("The fit was raised to the reported cases")


def test_a_level_borrowed_through_cases_alone_is_wide_and_warned_of(spring):
    is_other = spring.counts["region"] != "R001"
    borrowing = replace(spring, surveys=spring.surveys.query("region != 'R001'").reset_index(drop=True))
    cases = spring.counts[is_other | (spring.counts["stream"] == "cases")].reset_index(drop=True)
    fits = [fitted(each).fits["R001"] for each in (spring, borrowing, replace(borrowing, counts=cases))]
    own, by_deaths, by_cases = (
        np.log(last["upper"] / last["lower"])
        for last in (weekly(fit, "cumulative_infections").iloc[-1] for fit in fits)
    )
    assert own < by_deaths < by_cases / 1.5
    assert [fit.tables["bases"]["basis"][0] for fit in fits] == ["own surveys", *["other surveys"] * 2]
    assert ["level_anchored" in failed(fit) for fit in fits] == [False, False, True]


def test_a_fold_copes_with_a_region_whose_reports_all_follow_the_surveys(spring):
    late = spring.counts[spring.counts["region"] != "R003"].reset_index(drop=True)
    data = replace(
        spring, counts=late, surveys=spring.surveys.query("region != 'R003'").reset_index(drop=True)
    )
    assert (
        validation.predict_fold(data, ["R001"], SETTINGS, 0)["survey_predictions"]["predicted_share"]
        .notna()
        .all()
    )


def test_a_declared_step_is_not_taken_for_a_fall_in_infections():
    country = simulate_country(4, regions=1, days=420, streams=["admissions"], series=US_SERIES[:1])
    data = joint_data(country)
    data = replace(data, surveys=data.surveys.query("survey_date < '2020-11-01'").reset_index(drop=True))
    factor = np.where(data.counts["week_ending"] >= "2021-01-09", 0.4, 1)
    stepped = replace(data, counts=data.counts.assign(count=data.counts["count"] * factor))
    steps = pd.DataFrame({"region": ["R001"], "stream": "admissions", "date": pd.Timestamp("2021-01-03")})
    sound, undeclared, declared = (
        weekly(fitted(each).fits["R001"], "infections")["estimate"]["2021-01-16":"2021-02-27"].sum()
        for each in (data, stepped, stepped.with_steps(steps))
    )
    assert undeclared < 0.6 * sound
    # The step's size is learnt from the weeks either side of it, and so has their noise.
    assert declared == pytest.approx(sound, rel=0.25)


def test_a_search_that_did_not_converge_says_so(spring, monkeypatch):
    monkeypatch.setattr(solver, "MOST_FACTORINGS", 1)
    monkeypatch.setattr(solver, "STEPS_PER_FACTORING", 0)
    whole = fitted(spring)
    assert all("converged" in failed(fit) for fit in (*whole.fits.values(), *whole.totals.values()))


def test_a_prediction_uses_nothing_of_what_is_held_out(spring):
    is_held = spring.surveys["region"] == "R002"
    changed = spring.surveys.copy()
    changed.loc[is_held, ["positive_share", "positive_share_lower", "positive_share_upper"]] = 0.5, 0.1, 0.9
    first, second = (
        validation.predict_fold(each, ["R002"], SETTINGS, 0)["survey_predictions"]
        for each in (spring, replace(spring, surveys=changed))
    )
    assert len(first) == is_held.sum()
    np.testing.assert_allclose(first.filter(like="predicted"), second.filter(like="predicted"), rtol=1e-9)


def test_a_prediction_allows_that_a_sites_antibodies_may_fade_fast(country):
    """Only the laboratories' first rounds have a waning of their own at each site."""
    data = validation.up_to_surveys(joint_data(country))
    found = validation.predict_fold(data, ["R002"], SETTINGS, 0)["survey_predictions"]
    last = found.sort_values("survey_date").groupby("series").last()
    below = np.log(last["predicted_share"] / last["predicted_share_lower"])
    above = np.log(last["predicted_share_upper"] / last["predicted_share"])
    assert (below / above)["commercial_early"] > 1.2 * (below / above)["donor"]


def test_a_survey_that_is_not_to_be_fitted_is_predicted(springs):
    """A region's results miss together, so coverage is counted over several countries."""
    is_covered = []
    for country, whole in springs:
        found = whole.predictions
        assert list(found["region"]) == ["R002"] * (country.surveys["region"] == "R002").sum()
        bounds = found["predicted_share_lower"], found["predicted_share_upper"]
        is_covered.extend(found["positive_share"].between(*bounds))
    assert np.mean(is_covered) >= 0.8
