"""Prevalence, the chance of rising and the reproduction number, from draws of infections."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.joint.simulated import CALENDAR
from models_py.joint.course import Course
from models_py.joint.present import chances_rising, generation_ratios, prevalences, reproduction_numbers
from models_py.joint.settings import JointSettings


def test_steady_infections_test_positive_for_eleven_days_or_for_as_long_as_each_draw_has_it():
    none = np.zeros(20)
    course = Course(
        1e6, np.full((20, 2), 700.0), *np.zeros((3, 20, 2)), none, none, none, {}, np.array([1, 2])
    )
    np.testing.assert_allclose(prevalences(course)[-1], [1100 / 1e6, 2200 / 1e6], rtol=0.002)


def test_the_chance_of_rising_is_the_share_of_draws_that_rise_and_is_never_certain():
    growth = np.array([0.9, *[1.1] * 75, *[0.9] * 25])
    assert chances_rising(growth ** np.arange(4)[:, None]) == pytest.approx(0.75, abs=0.005)
    assert 0.99 < chances_rising(np.full(101, 1.1) ** np.arange(4)[:, None])[-1] < 1


def test_the_reproduction_number_follows_the_growth_rate():
    doubling_weekly, ratios = 2.0 ** np.arange(5)[:, None], np.ones(5)
    fixed_week = JointSettings(generation_days=7, generation_sd_days=0.1)
    np.testing.assert_allclose(reproduction_numbers(doubling_weekly, fixed_week, ratios), 2, rtol=1e-3)
    np.testing.assert_allclose(
        reproduction_numbers(doubling_weekly, fixed_week, ratios / 2), 2**0.5, rtol=1e-3
    )
    np.testing.assert_allclose(reproduction_numbers(np.ones((5, 1)), JointSettings(), ratios), 1)


def test_the_generation_time_follows_the_variant():
    weeks = pd.DatetimeIndex(["2020-11-07", "2021-09-04", "2021-12-18", "2026-01-03"])
    days = JointSettings.generation_days * generation_ratios(weeks, CALENDAR)
    np.testing.assert_allclose(days, [5.2, 3.8, 3.4, 3.0])
