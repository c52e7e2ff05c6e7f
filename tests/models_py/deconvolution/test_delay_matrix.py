import numpy as np
import pytest

from models_py.deconvolution.delay_matrix import DelayMatrix

PMF = np.random.default_rng(0).dirichlet(np.ones(7), size=20)


def dense(first_lag, conserve_cases):
    return DelayMatrix.from_pmf(PMF, first_lag, conserve_cases=conserve_cases).to_sparse().toarray()


@pytest.mark.parametrize("first_lag", [0, -3])
@pytest.mark.parametrize("conserve_cases", [False, True])
def test_an_entry_is_the_chance_of_its_delay_on_the_day_seen_or_the_day_of_the_event(
    first_lag, conserve_cases
):
    expected = np.zeros((20, 20))
    for seen, happened in np.ndindex(20, 20):
        if 0 <= (k := seen - happened - first_lag) < 7:
            expected[seen, happened] = PMF[happened if conserve_cases else seen, k]
    assert np.array_equal(dense(first_lag, conserve_cases), expected)


def test_only_the_conserving_form_sees_every_event_exactly_once():
    assert dense(0, True).sum(axis=0)[:14] == pytest.approx(1)
    assert dense(0, False).sum(axis=0)[:14] != pytest.approx(1, abs=0.1)


def test_a_run_of_days_is_a_block_of_the_matrix():
    part = DelayMatrix.from_pmf(PMF, -3, conserve_cases=True).between(slice(4, 15))
    assert np.array_equal(part.to_sparse().toarray(), dense(-3, True)[4:15, 4:15])
