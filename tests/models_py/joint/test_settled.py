"""A further week must not rewrite earlier years."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.joint.simulated import joint_data
from flows.fingerprints import fingerprint
from models_py.joint.fit import fit_together
from models_py.joint.fixed_point import Accelerator
from models_py.joint.noise import white_noise
from models_py.joint.settings import JointSettings
from models_py.joint.validation import up_to_surveys
from models_py.simulation.country import simulate_country
from models_py.simulation.surveys import US_SERIES


def test_a_row_keeps_its_noise_when_rows_and_runs_are_added():
    before = white_noise([(("a",), 2), (("b",), 3)], 4, 0, "probes")
    after = white_noise([(("a",), 3), (("new",), 1), (("b",), 4)], 4, 0, "probes")
    np.testing.assert_array_equal(after[[0, 1, 4, 5, 6]], before)


def test_two_runs_of_one_name_have_different_noise():
    noise = white_noise([(("a",), 1), (("b",), 1), (("a",), 1)], 4, 0, "probes")
    assert not np.array_equal(noise[0], noise[2])


def test_acceleration_finds_a_fixed_point_that_plain_updates_approach_slowly():
    rates, goal, value, accelerator = np.array([0.9, 0.7, -0.9]), np.ones(3), np.zeros(3), Accelerator()
    for _ in range(8):
        update = goal + rates * (value - goal)
        value = accelerator.mixed(update, update - value)
    # Eight plain updates would leave 43% of the way.
    np.testing.assert_allclose(value, goal, atol=0.01)


def test_a_further_week_leaves_the_folds_inputs_as_they_were_so_that_they_are_reused():
    country = simulate_country(2, regions=4, series=US_SERIES[:3])

    def folds_inputs(last):
        rows = {name: getattr(country, name) for name in ("counts", "covariates")}
        cut = {name: its[its["week_ending"] <= last].reset_index(drop=True) for name, its in rows.items()}
        return fingerprint(up_to_surveys(joint_data(replace(country, **cut))))

    assert folds_inputs("2022-10-01") == folds_inputs("2022-10-08")


@pytest.mark.slow
def test_further_weeks_move_neither_earlier_years_nor_their_intervals():
    data = joint_data(simulate_country(2, regions=4, series=US_SERIES[:3]))

    def totals(weeks_less):
        whole = fit_together(data.through(data.weeks[-1 - weeks_less]), {}, JointSettings(draws=200), 0)
        rows = [fit.tables["weekly"].set_index(["quantity", "week_ending"]) for fit in whole.fits.values()]
        return [
            each.loc[("cumulative_infections", "2021-12-25"), ["estimate", "lower", "upper"]] for each in rows
        ]

    latest = np.array(totals(0), float)
    for weeks_less in (1, 4):
        np.testing.assert_allclose(np.array(totals(weeks_less), float), latest, rtol=0.01)
