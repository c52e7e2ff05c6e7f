import numpy as np
import pytest

from models_py.deconvolution.incubation import incubation_pmf, infection_to_specimen_pmf


def test_rounding_up_adds_half_a_day_to_the_mean_and_leaves_nothing_on_day_zero():
    pmf = incubation_pmf(8.0, 0.5)
    assert (len(pmf), pmf[0]) == (22, 0)
    # Half a day is exact only for a density that is straight within each day.
    assert pmf @ np.arange(22) == pytest.approx(4.5, abs=1e-3)


def test_a_fixed_delay_to_specimen_shifts_the_incubation_period():
    incubation = incubation_pmf(3.05, 1.95)
    pmf = infection_to_specimen_pmf(incubation, np.eye(25)[[0, 24]])
    assert pmf[0] == pytest.approx(np.pad(incubation, (0, 24)))
    assert pmf[1] == pytest.approx(np.pad(incubation, (24, 0)))


@pytest.mark.parametrize("shape", [0.0, np.nan])
def test_a_shape_that_is_not_positive_is_refused(shape):
    with pytest.raises(ValueError, match="positive shape and scale"):
        incubation_pmf(shape, 1.0)
