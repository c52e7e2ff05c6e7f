import numpy as np
import pytest

from benchmarks.solver import search_excess, simulate_region
from models_py.deconvolution.cross_validation import active_days, coarse_to_fine, fold_of_day, held_out_error
from models_py.deconvolution.delay_matrix import DelayMatrix
from models_py.deconvolution.trend_filter import Problem, Solver


def test_the_first_and_last_days_always_train():
    assert fold_of_day(8).tolist() == [-1, 0, 1, 2, 0, 1, 2, -1]


@pytest.mark.parametrize("steepness", [0.1, 1, 10])
def test_the_search_finds_a_single_minimum_wherever_it_lies(steepness):
    for best in range(50):
        errors = np.maximum(steepness * (np.arange(50) - best), best - np.arange(50))
        assert coarse_to_fine(np.arange(50), lambda position, _, errors=errors: errors[position]) == best


def test_only_the_score_on_reports_allows_for_the_delay():
    # Every report is two days late and cases rise by 10 a day, so x lies 20 above y.
    delays = DelayMatrix.from_pmf(np.tile([0, 0, 1.0], (60, 1)), 0, conserve_cases=True)
    problem = Problem(delays.to_sparse() @ (10.0 * np.arange(60)), delays)
    # The ridge, and the first days' missing reports, move both a little.
    assert held_out_error(problem, "estimate", Solver())(1e4, np.inf) == pytest.approx(400, rel=0.1)
    assert held_out_error(problem, "reports", Solver())(1e4, np.inf) < 1


@pytest.mark.parametrize("score_on", ["estimate", "reports"])
def test_the_shortcuts_choose_as_well_as_the_whole_grid_and_period(score_on):
    whole = simulate_region().problem(conserve_cases=True).between(slice(500))
    problem = Problem(whole.counts * np.exp(-(((np.arange(500) - 280) / 40) ** 2)), whole.delays)
    assert len(problem.counts[active_days(problem.counts)]) < 350
    # Neighbouring penalties near the best differ by about this much.
    assert search_excess(problem, score_on) < 0.01
