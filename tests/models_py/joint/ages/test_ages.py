from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from benchmarks.joint.simulated import joint_data
from models_py.joint import validation
from models_py.joint.ages import assumptions
from models_py.joint.ages.data import AgeData, pooled
from models_py.joint.ages.fit import shared_out
from models_py.joint.ages.split import hazard, with_slopes
from models_py.joint.fit import fit_together
from models_py.joint.settings import JointSettings
from models_py.simulation.country import simulate_country
from models_py.simulation.surveys import RANDOM_SAMPLE

SETTINGS = JointSettings(draws=200, kept_draws=200)
RANGES = {"0-17": (0, 17), "18-49": (18, 49), "50-64": (50, 64), "65+": (65, 120)}
RATIOS = np.array([1.8, 1.1, 0.7, 0.4])
SIZE = 20_000


def split(share, weights, ratios=RATIOS):
    factor = brentq(lambda each: weights @ (1 - np.exp(-each * ratios)) - share, 0, 100)
    return 1 - np.exp(-factor * ratios)


def weights_of(country, region):
    ages = country.ages[country.ages["region"] == region]
    people = np.array([ages.loc[ages["age"].between(*ends), "population"].sum() for ends in RANGES.values()])
    return people / people.sum()


@pytest.fixture(scope="module")
def country():
    return simulate_country(3, regions=3, days=420, series=[RANDOM_SAMPLE])


@pytest.fixture(scope="module")
def results(country):
    """Every survey by age, but those of R003."""
    rng, rows = np.random.default_rng(0), []
    for survey in country.surveys.query("kind == 'antibody' and region != 'R003'").to_dict("records"):
        shares = (
            rng.binomial(SIZE, split(survey["positive_share"], weights_of(country, survey["region"]))) / SIZE
        )
        rows += [
            survey | {"youngest": youngest, "oldest": oldest, "positive_share": share, "sample_size": SIZE}
            for (youngest, oldest), share in zip(RANGES.values(), shares, strict=True)
        ]
    return pd.DataFrame(rows).assign(
        positive_share_lower=np.nan, positive_share_upper=np.nan, waning_per_year=np.nan
    )


def with_ages(country, results, ages=None):
    data = joint_data(country)
    return data.with_ages(AgeData.of(results, country.ages if ages is None else ages, data.regions.index))


def fitted(data):
    whole = fit_together(data, {"all": list(data.regions.index)}, SETTINGS, 0)
    return {**whole.fits, **whole.totals}


@pytest.fixture(scope="module")
def fits(country, results):
    return fitted(with_ages(country, results))


def shares(fit, end=""):
    rows = fit.tables["ages"]
    rows = rows.assign(share=rows[f"people_infected{end}"] / rows["population"])
    return rows.pivot(index="week_ending", columns="age_group", values="share")


@pytest.mark.parametrize("region", ["R001", "R003"])
def test_it_recovers_the_ratios_where_there_are_surveys_by_age_and_where_there_are_none(
    country, fits, region
):
    found, weights = shares(fits[region]).iloc[-1].to_numpy(), weights_of(country, region)
    np.testing.assert_allclose(found, split(weights @ found, weights), rtol=0.08)


def test_the_groups_add_up_to_their_region_and_to_the_total_and_never_fall(fits):
    for fit in fits.values():
        people = fit.tables["ages"].groupby("week_ending")["people_infected"].sum()
        first = fit.tables["weekly"].query("quantity == 'first_infections'").set_index("week_ending")
        np.testing.assert_allclose(people, first["estimate"].cumsum()[people.index], rtol=1e-4)
        assert (shares(fit).diff().iloc[1:] >= 0).all(axis=None)


def test_it_ends_soon_after_the_last_survey_by_age_and_says_what_it_rests_on(country, results):
    first = results[results["survey_date"] < results["survey_date"].min() + pd.Timedelta(weeks=10)]
    fits = fitted(with_ages(country, first[first["youngest"] > 0]))
    last = fits["R001"].tables["ages"].groupby("age_group").last()
    assert 8 <= (last["week_ending"].iloc[0] - first["survey_date"].max()).days / 7 < 10
    assert last.loc["0-17", "caveat"].startswith("No survey covers this age group")
    assert last.loc["65+", "caveat"].startswith("This age group's part rests on")
    assert "follows other regions' surveys" in fits["R003"].tables["ages"]["caveat"].iloc[-1]
    width = np.log(last["people_infected_upper"] / last["people_infected_lower"])
    assert width["0-17"] > 1.5 * width["18-49"]


def test_a_region_of_unknown_ages_has_no_groups_and_nor_has_its_total(country, results, fits):
    without = fitted(with_ages(country, results, country.ages.query("region != 'R003'")))
    assert [region for region, fit in without.items() if "ages" in fit.tables] == ["R001", "R002"]
    pd.testing.assert_frame_equal(without["R001"].tables["weekly"], fits["R001"].tables["weekly"])


def test_a_fold_predicts_results_by_age_without_seeing_them(country, results):
    is_own = results["region"] == "R002"
    changed = results.assign(positive_share=results["positive_share"].mask(is_own, 0.5))
    true, other = (
        validation.predict_fold(with_ages(country, rows), ["R002"], SETTINGS, 0)["age_predictions"]
        for rows in (results, changed)
    )
    assert len(true) == is_own.sum()
    np.testing.assert_allclose(true["predicted_share"], other["predicted_share"], rtol=1e-3)
    # The level's error is common to a survey's groups, and the pattern's is what is left.
    errors = np.log(true[["predicted_share", "all_ages_share"]].div(true["positive_share"], axis=0))
    spread = errors.groupby(true["survey_date"]).std().mean()
    assert spread["predicted_share"] < 0.25 * spread["all_ages_share"]


def test_finer_groups_are_pooled_by_their_people_and_a_wider_one_spans_two(country, results):
    rows = results.iloc[[0, 0, 0]].assign(
        youngest=[18, 30, 55], oldest=[29, 49, 120], positive_share=[0.3, 0.1, 0.2]
    )
    even = pd.DataFrame({"region": rows["region"].iloc[0], "age": range(75), "population": 100})
    data = AgeData.of(rows, even, pd.Index(rows["region"].unique()))
    found, sampled = pooled(data, np.array([120, 200, 50]))
    np.testing.assert_allclose(found[["positive_share", "size"]], [[0.175, 320], [0.2, 50]])
    np.testing.assert_allclose(sampled, [[0, 1, 0, 0], [0, 0, 0.5, 0.5]])


def test_the_slopes_are_those_of_the_shares():
    rng = np.random.default_rng(0)
    values, (weights, sampled) = rng.normal(0, 0.7, (20, 5)), rng.dirichlet(np.ones(4), (2, 20))

    def at(each):
        return with_slopes(each[:, 0], each[:, 1:], weights, sampled)

    for step, slope in zip(1e-6 * np.eye(5), at(values)[1].T, strict=True):
        change = np.log(hazard(at(values + step)[0]) / hazard(at(values - step)[0]))
        np.testing.assert_allclose(change / 2e-6, slope, atol=1e-4)


def test_a_ratio_that_falls_between_waves_takes_no_infection_back():
    first, weights = np.array([0.3, 1e-4, 1e-4, 0.6])[:, None], np.full(4, 0.25)
    ratios = np.array([RATIOS, RATIOS[::-1], RATIOS[::-1], RATIOS[::-1]])
    found = shared_out(first, np.log(ratios)[:, None], weights)[:, 0]
    assert (np.diff(found, axis=0) > 0).all()
    np.testing.assert_allclose(found @ weights, first.cumsum())
    np.testing.assert_allclose(found[0], split(0.3, weights), rtol=1e-4)


def test_the_page_gives_the_groups_and_the_end_that_the_code_has():
    page = (Path(__file__).parents[4] / "docs" / "methods" / "ages.md").read_text(encoding="utf-8")
    assert "age groups: {}, {}, {} and {}.".format(*assumptions.GROUPS) in page
    assert f"end {assumptions.WEEKS_AFTER} weeks after" in page
