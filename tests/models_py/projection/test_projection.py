"""Known answers, on a simulated epidemic whose S, I and r(t) are known exactly."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from models_py.projection.dynamics import State, run_forward
from models_py.projection.history import History, starting_point
from models_py.projection.project import project
from models_py.projection.reproduction import autoregression, days_since_first_wave
from models_py.projection.settings import Scenario
from models_py.projection.tables import summary_row, suppression_days
from models_py.projection.vaccination import ramp, running_total, usable_record
from models_py.simulation.epidemic import DATES, INFECTIOUS_DAYS, simulate_epidemic
from models_py.sir.data import death_delay_pmf

N, PAST = 1_000_000, 312  # to 2021-01-06
TRUTH = simulate_epidemic("A", N, seed=0)
HISTORY = History(
    N,
    DATES[:PAST],
    *(series[None, :PAST] for series in (TRUTH.infections, TRUTH.cumulative_infections, TRUTH.infectious)),
    seed_infections=np.array([TRUTH.seed_infections]),
    ifr=np.array([TRUTH.ifr]),
    cumulative_cases=40_000,
)
NO_RECORD = pd.Series([], index=pd.DatetimeIndex([]), dtype=float)


def run(recorded=NO_RECORD, **settings):
    scenario = Scenario("a", **{"vaccination": "none", "reproduction": "fixed", **settings})
    return project("A", HISTORY, recorded, scenario, death_delay_pmf(), 1.5, 0)


def test_without_vaccination_the_true_r_continues_the_true_epidemic():
    state, past = starting_point(HISTORY, np.zeros(PAST), excludes_confirmed=False)
    np.testing.assert_allclose(state.recovery_rate, 1 / INFECTIOUS_DAYS)
    np.testing.assert_allclose(past[0], TRUTH.reproduction_number[:PAST])
    future = TRUTH.reproduction_number[None, PAST:]
    course = run_forward(state, future, np.zeros_like(future))
    np.testing.assert_allclose(course.infections[0], TRUTH.infections[PAST:])


@pytest.mark.parametrize("excludes_confirmed", [False, True])
def test_people_are_conserved_even_when_doses_and_contacts_are_far_too_many(excludes_confirmed):
    rng = np.random.default_rng(0)
    state, _ = starting_point(HISTORY, np.zeros(PAST), excludes_confirmed)
    course = run_forward(state, rng.uniform(0, 20, (1, 60)), rng.uniform(0, N / 10, (1, 60)))
    infected = TRUTH.cumulative_infections[PAST - 1] + course.infections.cumsum()
    np.testing.assert_allclose(course.susceptible[0] + infected + course.protected.cumsum(), N)
    assert course.susceptible.min() == 0
    assert course.vaccinations.sum() == pytest.approx(N - state.ineligible_share[0] * infected[-1])


def test_doses_reach_the_susceptible_in_proportion_to_their_share_of_the_eligible():
    state = State(100, *np.array([[60.0], [0], [20], [0.5], [0.1]]))
    assert run_forward(state, np.zeros((1, 2)), np.full((1, 2), 8)).protected.tolist() == [[6, 6]]


def test_at_r_0_nobody_is_infected_and_only_those_already_infected_die():
    projection = run(reproduction_number=0, ifr=0.01)
    owed = np.convolve(TRUTH.infections[:PAST], death_delay_pmf())[PAST:]
    np.testing.assert_allclose(projection.daily["deaths"], np.r_[0.01 * owed, np.zeros(325)], atol=1e-9)
    assert projection.summary["further_infections"] == 0
    assert projection.summary["suppression_date"] == pd.Timestamp("2021-01-07")


def test_vaccinations_before_the_start_add_immunity_but_no_jump_in_infections():
    recorded = pd.Series(np.linspace(0, 0.3, 30), index=DATES[PAST - 30 : PAST])
    plain, vaccinated = (
        run().daily.iloc[0],
        run(recorded, vaccination="ramp", ramp_pace_per_100k=0).daily.iloc[0],
    )
    assert vaccinated["infections"] == pytest.approx(plain["infections"])
    assert vaccinated["immune_share"] > plain["immune_share"] + 0.2


def test_the_record_is_followed_by_its_trend_up_to_the_cap_and_later_days_are_unread():
    recorded = pd.Series([0.10, 0.11, 0.13, 0.16, 0.9], index=DATES[PAST : PAST + 5])
    usable = usable_record(recorded, Scenario("a", observed_until=DATES[PAST + 3].date()))
    totals = running_total(usable, DATES[PAST - 1 : PAST + 7], max_pace=0.05)
    np.testing.assert_allclose(totals, [0, 0.10, 0.11, 0.13, 0.16, 0.20, 0.25, 0.30])


def test_a_ramp_rises_to_its_pace_and_stays():
    scenario = Scenario("a", vaccination="ramp", ramp_pace_per_100k=200, ramp_days=2)
    np.testing.assert_allclose(ramp(scenario, 1, np.random.default_rng(0))[0, :3], [0.001, 0.002, 0.002])
    ranged = ramp(replace(scenario, ramp_pace_per_100k=(100, 200)), 50, np.random.default_rng(0))[:, -1]
    assert 0.001 < ranged.min() < 0.0015 < ranged.max() < 0.002


def test_the_autoregression_keeps_the_moments_of_its_past():
    past = 2 + 0.2 * np.sin(np.arange(2000) * np.pi / 4)[None, :]
    path = autoregression(past, 20_000, np.random.default_rng(0))[0]
    # 3% is about three standard errors of the sd.
    moments = path.mean(), path.std(), np.corrcoef(path[1:], path[:-1])[0, 1]
    assert moments == pytest.approx((2, 0.2 / np.sqrt(2), np.cos(np.pi / 4)), rel=0.03)


def test_a_dip_is_no_suppression_and_draws_never_suppressed_count_as_latest():
    infections = np.array([[9.0, 1, 1, 1], [9, 1, 9, 1], [9, 1, 1, 9]])
    assert suppression_days(infections, 5).tolist() == [1, 3, 4]
    names = ("infections", "further_infections", "further_deaths", "immune_share")
    row = summary_row(DATES[:4], dict.fromkeys(names, infections), np.ones(3), 5)
    assert (row["suppression_date"], row["suppressed_draws_share"]) == (DATES[3], 2 / 3)
    assert not {"suppression_date_q75", "deaths_first_100_days"} & set(row)


@pytest.mark.parametrize(("path", "days"), [([3.0] * 20 + [0.9] * 10 + [1.2] * 30, 40), ([1.2] * 50, 50)])
def test_the_autoregression_starts_where_the_first_wave_was_checked(path, days):
    assert days_since_first_wave(np.array([path])) == days
