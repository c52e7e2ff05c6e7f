import numpy as np
import pandas as pd
import pytest
from scipy import stats

from models_py.demographic_ifr import seir
from models_py.demographic_ifr.fatality import Ages, death_rates, fatality, population_ifr
from models_py.demographic_ifr.model import Model
from models_py.demographic_ifr.settings import DemographicIfrSettings
from models_py.demographic_ifr.tempering import meld

AGES = Ages(np.full(86, 50_000.0), np.zeros(86))
DATES = pd.date_range("2020-02-01", "2020-09-08")


def literal_seir(seed_share, delay_days, log_r, knots, last_day):
    s, e, i, h1, h2, h3, r = 1 - seed_share, seed_share, 0, 0, 0, 0, 0
    k, resolved = 3 / (delay_days - 8), [0]
    for day in range(last_day):
        new = s * -np.expm1(-np.exp(np.interp(day, knots, log_r)) * i / 5)
        s, e, i, h1 = s - new, e + new - e / 3, i + e / 3 - i / 5, (before := h1) + i / 5 - k * h1
        h2, h3, r = h2 + k * (before - h2), h3 + k * (h2 - h3), r + k * h3
        resolved.append(r)
    return resolved, 1 - s


def test_the_kernel_follows_the_equations_day_by_day():
    model = Model(AGES, pd.Series(0.0, DATES), DemographicIfrSettings())
    runs = model.parameters(np.random.default_rng(0).normal(size=(21, model.dimensions)))
    resolved, attack = seir.simulate(
        runs.seed_share, runs.delay_days, runs.log_r, model.knots, np.arange(221)
    )
    for n in range(21):
        expected = literal_seir(runs.seed_share[n], runs.delay_days[n], runs.log_r[n], model.knots, 220)
        # The series that stands for 1 - exp(-x) is good to 1e-8.
        np.testing.assert_allclose(np.r_[resolved[:, n], attack[n]], np.r_[expected], rtol=1e-6)


def test_knots_stop_three_weeks_before_the_last_day():
    knots = Model(AGES, pd.Series(0.0, DATES), DemographicIfrSettings()).knots
    assert DATES[knots].strftime("%m-%d").tolist() == ["03-10", "04-01", "05-01", "06-01", "07-01", "08-01"]


def test_a_week_without_a_total_joins_the_next():
    deaths = pd.Series(np.arange(221.0), DATES).mask(DATES == "2020-09-01")
    assert Model(AGES, deaths, DemographicIfrSettings()).weekly_deaths[-3:].tolist() == [7, 7, 14]


def test_the_likelihood_is_students_t_and_rules_out_high_attack_rates():
    model = Model(AGES, pd.Series(np.arange(221.0) * 5, DATES), DemographicIfrSettings())
    normals = np.random.default_rng(1).normal(size=(200, model.dimensions))
    totals, attack = model.expected_deaths(model.parameters(normals), model.week_ends)
    mean = np.diff(totals, axis=0)
    density = stats.t.logpdf(35, 4, mean, np.sqrt(1 + mean + (0.2 * mean) ** 2)) - stats.t.logpdf(0, 4)
    assert 0 < np.mean(attack > 0.7) < 1
    np.testing.assert_allclose(model.log_likelihood(normals), np.where(attack > 0.7, -np.inf, density.sum(0)))


@pytest.mark.parametrize(
    ("age", "weight", "scale", "expected"),
    [(9, 0, 1, 0.0000161), (85, 0, 2, 0.156), (85, 1, 1, 0.27925), (50, 1, 1, 0.002378), (85, 1, 5, 1)],
)
def test_a_population_of_one_age_has_that_ages_fatality(age, weight, scale, expected):
    ages = Ages(np.eye(86)[age], np.zeros(86))
    by_age = fatality(ages, np.array([weight], float), np.array([scale]), np.array([23.0]))
    assert population_ifr(ages, by_age)[0] == pytest.approx(expected, rel=1e-3)  # Given to four figures.


def test_other_causes_take_those_who_would_die_before_the_virus_killed_them():
    rates = death_rates(np.r_[np.full(100, -np.expm1(-0.5)), 1], 86)
    np.testing.assert_allclose(rates, 0.5)
    run = np.array([0.5]), np.array([1.0]), np.array([73.0])
    np.testing.assert_allclose(fatality(Ages(AGES.people, rates), *run), fatality(AGES, *run) * np.exp(-0.1))


def test_tempering_finds_a_known_normal_posterior_far_from_the_prior():
    rng = np.random.default_rng(2)
    melded = meld(lambda z: -0.5 * ((z - 3) ** 2).sum(axis=1) / 0.04, rng.normal(size=(3000, 4)), 50, rng)
    assert melded.temperature == 1
    # About five standard errors, were a third of the runs independent.
    np.testing.assert_allclose(melded.normals.mean(axis=0), 3 * 25 / 26, atol=0.03)
    np.testing.assert_allclose(melded.normals.std(axis=0), 26**-0.5, rtol=0.1)
