from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.sir_coverage import PRIORS, coverage, fitted, simulate
from models_py.sir import posterior
from models_py.sir.chain import Chain, fit_truncated_normal
from models_py.sir.convergence import Convergence, check_convergence
from models_py.sir.coordinates import Epidemics
from models_py.sir.draws import paired_rows
from models_py.sir.fit import fit_region, ifr_below_cap
from models_py.sir.sampler import run_nuts
from models_py.sir.settings import SirSettings
from tests.models_py.sir.short_chains import short_chains_kept
from tests.processes import python

DATA = simulate(1, days=98).data
QUICK = SirSettings(draws=40, max_attempts=1)


def fit(data=DATA, settings=QUICK, seed=0):
    return fit_region("A", data, Chain(PRIORS), settings, seed, data.dates[-1])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"population": np.nan}, "no population"),
        ({"population": 100}, "Check the population"),
        ({"new_deaths": np.zeros(DATA.days)}, "no deaths"),
        ({"new_deaths": np.full(DATA.days, np.nan)}, "no deaths"),
        ({"dates": DATA.dates[:5]}, "5 days"),
    ],
)
def test_too_little_data_fails_with_the_reason(changes, words):
    result = fit(replace(DATA, **changes))
    assert (result.diagnostics.status, result.tables) == ("failed", {})
    assert words in result.diagnostics.reason


@pytest.mark.slow
@short_chains_kept()
def test_a_short_run_warns_and_repeats_exactly_under_the_same_seed():
    first, again, other = fit(), fit(), fit(seed=1)
    assert first.diagnostics.status == "warning"
    assert "effective draws" in first.diagnostics.reason
    pd.testing.assert_frame_equal(first.tables["draws"], again.tables["draws"], check_exact=True)
    assert not first.tables["draws"].equals(other.tables["draws"])


@pytest.mark.slow
def test_retries_reach_convergence_and_leave_the_number_of_stored_draws_alone():
    result = fit(settings=SirSettings(draws=75))
    assert result.diagnostics.status == "ok"
    assert result.diagnostics.attempts > 1
    assert len(result.tables["parameter_draws"]) == 150


@pytest.mark.slow
def test_the_best_attempt_is_kept_when_a_later_one_is_worse(monkeypatch):
    verdicts = iter([Convergence(1.01, 300, 0, 120), Convergence(1.2, 10, 0, 240)])
    monkeypatch.setattr(posterior, "check_convergence", lambda *_: next(verdicts))
    diagnostics = fit(settings=replace(QUICK, max_attempts=2)).diagnostics
    assert (diagnostics.min_ess, diagnostics.attempts) == (300, 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ess", "divergences", "is_kept"), [(300, 1, True), (300, 20, False), (20, 0, False)]
)
def test_chains_that_fall_short_are_extended_unless_they_were_stuck(monkeypatch, ess, divergences, is_kept):
    verdicts, judged = iter([Convergence(1.01, ess, divergences, 160), Convergence(1.0, 500, 0, 320)]), []

    def judge(epidemics, chains, divergences):
        judged.append((epidemics.parameters["ifr"].reshape(chains, -1), divergences))
        return next(verdicts)

    monkeypatch.setattr(posterior, "check_convergence", judge)
    fit(settings=replace(QUICK, max_attempts=2))
    (first, _), (second, counted) = judged
    assert np.array_equal(second[:, : first.shape[1]], first) == is_kept
    if is_kept:
        assert second.size > first.size
        assert counted >= divergences


@pytest.mark.slow
@pytest.mark.parametrize(
    ("divergences", "attempts", "remedy"), [(40, 2, "--through"), (0, 3, "max_attempts")]
)
def test_chains_that_are_stuck_twice_are_given_up(monkeypatch, divergences, attempts, remedy):
    monkeypatch.setattr(posterior, "check_convergence", lambda *_: Convergence(2.6, 2, divergences, 160))
    diagnostics = fit(settings=replace(QUICK, max_attempts=3)).diagnostics
    assert (diagnostics.status, diagnostics.attempts) == ("failed", attempts)
    assert remedy in diagnostics.reason


def test_naming_the_job_imports_no_sampler():
    code = "import sys, models_py.sir.fit; print({'nutpie', 'arviz', 'numba', 'pymc'} & set(sys.modules))"
    assert python("-c", code).stdout.strip() == "set()"


@pytest.mark.slow
@pytest.mark.parametrize(("finished", "status"), [(0, "failed"), (1, "warning")])
@short_chains_kept()
def test_a_budget_that_runs_out_is_named_in_the_reason(monkeypatch, finished, status):
    calls = []

    def run_until_time_is_up(*arguments):
        calls.append(arguments)
        if len(calls) > finished:
            raise TimeoutError
        return run_nuts(*arguments)

    monkeypatch.setattr(posterior, "run_nuts", run_until_time_is_up)
    diagnostics = fit(settings=SirSettings(draws=40)).diagnostics
    assert diagnostics.status == status
    assert "sir.time_budget_seconds" in diagnostics.reason


@pytest.mark.slow
@short_chains_kept()
def test_more_cases_than_infections_is_a_detected_share_above_one():
    summary = fit(replace(DATA, cumulative_cases=np.full(DATA.days, DATA.population))).tables["summary"]
    assert summary.set_index("quantity").loc["detected_share", "lower"] > 1


def squared_distance(truth, fit):
    """From the posterior to the true parameters, in its own covariance. The logarithms are nearly normal."""
    draws = np.log(fit.tables["parameter_draws"][list(truth.parameters)])
    miss = np.log(pd.Series(truth.parameters)) - draws.mean()
    return miss @ np.linalg.solve(draws.cov(), miss)


@pytest.mark.slow
def test_fits_converge_and_are_as_far_from_a_simulated_truth_as_they_say():
    runs = [fitted(seed) for seed in range(3)]
    covered = pd.DataFrame([coverage(*run) for run in runs])
    assert covered["converged"].all()
    # Each distance is chi-squared on 6 degrees of freedom: 30 epidemics gave a mean of 5.7 and an sd of 3.7.
    # A posterior that is biased or too narrow gives more, and one that is too wide gives less.
    least, most = stats.chi2(6 * len(runs)).interval(0.99)
    assert least < sum(squared_distance(*run) for run in runs) < most
    # An epidemic's days miss together, so its coverage has an sd of 0.09. Allow 3 standard errors below 0.95.
    assert covered[runs[0][0].daily.columns].mean(axis=None) > 0.8


def test_convergence_is_refused_for_split_chains_stuck_chains_and_divergences():
    path = np.random.default_rng(0).normal(size=(2000, 30))

    def check(infections, divergences=0):
        return check_convergence(Epidemics({"ifr": path[:, 1]}, infections, path, path, path), 2, divergences)

    assert check(path, divergences=20).is_ok
    assert "diverged" in check(path, divergences=21).faults()[0]
    assert "R-hat" in check(path + np.repeat([[0], [1]], 1000, axis=0)).faults()[0]
    assert check(np.ones_like(path)).max_r_hat == np.inf


def test_a_prior_fitted_to_draws_that_pile_up_at_a_bound_has_their_distribution():
    draws = stats.truncnorm.rvs(-7, -1, 12.5, 1, size=4000, random_state=0)
    mean, sd = fit_truncated_normal(draws, 5.5, 11.5)
    fitted = stats.truncnorm((5.5 - mean) / sd, (11.5 - mean) / sd, mean, sd)
    assert stats.kstest(draws, fitted.cdf).statistic < 0.022  # the 5% critical value for 4,000 draws


def test_a_draw_number_is_the_same_quantile_of_phi_in_every_region():
    one, other = np.random.default_rng(0).uniform(size=(2, 4000))
    one = one[:2000]
    stored = one[paired_rows(one, 2000, 400, 0, "A")], other[paired_rows(other, 4000, 400, 0, "B")]
    assert np.argsort(stored[0]).tolist() == np.argsort(stored[1]).tolist()
    # Three standard errors of a correlation of 400 independent pairs.
    assert abs(np.corrcoef(stored[0], np.arange(400))[0, 1]) < 0.15
    assert abs(np.corrcoef(*(paired_rows(None, 2000, 400, 0, region) for region in "AB"))[0, 1]) < 0.15


def test_a_fatality_rate_that_crowds_against_the_end_of_its_prior_fails_a_check():
    assert ifr_below_cap(np.linspace(0.01, 0.03, 9)).passed
    assert "2.90%, sits against the method's cap of 3%" in ifr_below_cap(np.linspace(0.028, 0.03, 9)).detail
