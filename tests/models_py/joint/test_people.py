"""The shares infected recently and twice or more, given the infections and in fitted countries."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.joint.simulated import CALENDAR, joint_data
from models_py.joint.immunity import Immunity
from models_py.joint.settings import JointSettings
from models_py.simulation.country import simulate_counties, simulate_country
from models_py.world.calibration import calibrate
from models_py.world.country import Reports
from models_py.world.fit import fit_countries
from models_py.world.level import Country
from models_py.world.shape import fit_shape

IMMUNITY = Immunity(np.full(200, 0.4), np.exp(-7 / 90))


def people(infections, first):
    return [each[:, 0] for each in IMMUNITY.people(np.c_[infections], np.c_[first])]


def test_they_are_what_a_count_of_individuals_with_the_same_immunity_finds():
    rng, size, weeks = np.random.default_rng(0), 100_000, np.arange(120)
    times, last, is_protected = np.zeros(size, int), np.full(size, -99), np.zeros(size, bool)
    rows = []
    for week, force in zip(weeks, 0.06 * (1 + np.sin(weeks / 4)), strict=True):
        is_infected = ~is_protected & (rng.random(size) < force * np.where(times, 0.6, 1))
        times += is_infected
        last[is_infected] = week
        is_protected = (is_protected | is_infected) & (rng.random(size) < IMMUNITY.kept)
        rows.append(np.mean([is_infected, is_infected & (times == 1), last > week - 26, times > 1], axis=1))
    infections, first, *counted = np.transpose(rows)
    assert np.mean(times > 2) > 0.4
    np.testing.assert_allclose(people(infections, first), counted, atol=0.004)


def test_they_are_near_the_simulators_whose_protection_is_longer_and_begins_with_omicron():
    country = simulate_country(1, regions=1, days=1400)
    counties = simulate_counties(country, "R001", [200, 2_000, 20_000])
    for places in (country, counties):
        for region, truth in places.truth.groupby("region"):
            a_head = truth[["infections", "first_infections"]] / places.populations[region]
            recently, reinfected = people(*a_head.to_numpy().T)
            np.testing.assert_allclose(recently, truth["recently_infected_share"], rtol=0.05)
            np.testing.assert_allclose(reinfected, truth["reinfected_share"], atol=0.04)
            # Counting infections in place of people would be far off.
            assert (a_head["infections"] - a_head["first_infections"]).sum() > 1.15 * reinfected[-1]


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.integers(0, 10_000), st.floats(1, 1000), st.floats(-12, 0))
def test_no_draw_counts_more_people_than_it_can(seed, protected_days, log_size):
    immunity = Immunity(IMMUNITY.risks, np.exp(-7 / protected_days))
    infections = np.minimum(np.random.default_rng(seed).lognormal(log_size, 2, (200, 5)), 0.5)
    infections[:3] = infections[160:] = 0
    first = np.minimum(immunity.first_infections(infections), infections)
    recently, reinfected = immunity.people(infections, first)
    ever, rounding = first.cumsum(axis=0), 1e-6 * infections.cumsum(axis=0)
    assert (np.maximum(recently, reinfected) <= ever + rounding).all()
    assert (reinfected <= infections.cumsum(axis=0) - ever + rounding).all()
    assert (np.diff(reinfected, axis=0, prepend=0) >= 0).all()
    assert recently[28] == pytest.approx(ever[28], rel=1e-5)
    assert recently[184].all() and not recently[185:].any()


@pytest.mark.slow
def test_the_model_of_countries_recovers_them():
    """The made-up world of the other tests has no reinfections, so simulated regions stand for countries."""
    simulated, chosen, countries = simulate_country(2, regions=3), JointSettings(draws=100), []
    data, days = joint_data(simulated), pd.to_datetime(["2020-10-17", "2021-01-16", "2022-04-16"])
    truth = simulated.truth.set_index(["region", "week_ending"])
    for region, population, age_ifr in data.regions[["population", "age_ifr"]].itertuples():
        counts = data.counts[(data.counts["region"] == region) & (data.counts["stream"] != "admissions")]
        doses = simulated.covariates.set_index("week_ending").query("region == @region")["vaccinated_share"]
        shape = fit_shape(Reports(region, population, age_ifr, counts, doses, CALENDAR), chosen, 0)
        shares = truth.loc[region, "ever_infected_share"][days - pd.Timedelta(weeks=2)].to_numpy()
        surveys = pd.DataFrame(
            {"survey": days.astype(str), "survey_date": days, "positive_share": shares}
        ).assign(
            region=region,
            scope="national",
            kind="antibody",
            sample_size=4000.0,
            is_test_adjusted=True,
            is_random_sample=True,
        )
        countries.append(Country(region, population, "High income", 1, shape, surveys, is_long_after=True))
    national, misses = pd.concat(each.surveys for each in countries), {"High income": "Untested."}
    for fit in fit_countries(countries, calibrate(countries, chosen), national, misses, chosen, 0):
        rows = fit.tables["weekly"].set_index(["quantity", "week_ending"])
        for quantity, week, factor in [
            ("recently_infected_share", "2021-01-02", 1.5),
            ("recently_infected_share", "2022-12-03", 1.5),
            ("reinfected_share", "2022-12-03", 2.5),
        ]:
            found, true = rows.loc[(quantity, week)], truth.loc[(fit.region, week), quantity]
            assert found["lower"] < true < found["upper"]
            assert 1 / factor < found["estimate"] / true < factor
