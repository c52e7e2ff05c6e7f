"""The literal model, the kernel and the whitened kernel are one posterior."""

from dataclasses import replace

import numpy as np
import pytensor
import pytest
from pymc.model.transform.conditioning import remove_value_transforms

from benchmarks.sir_coverage import PRIORS, simulate
from models_py.sir.centring import find_centre
from models_py.sir.coordinates import INFECTIOUS_DAYS, SIGMA, epidemics_of, scalars_of
from models_py.sir.data import Priors
from models_py.sir.kernel import kernel_density
from models_py.sir.literal import build_literal_model, literal_density
from models_py.sir.posterior import sample_posterior
from models_py.sir.settings import SirSettings
from models_py.sir.whitening import whitening_around

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", autouse=True)
def without_a_c_compiler():
    with pytensor.config.change_flags(cxx="", mode="FAST_COMPILE"):  # so few evaluations repay no compiling
        yield


@pytest.fixture(scope="module", params=["everything", "unreported days", "no cases", "deaths only"])
def case(request):
    data = simulate(1, days=49).data
    if request.param == "unreported days":
        deaths = data.new_deaths.copy()
        deaths[[0, 20, 21, 30, 48]] = np.nan
        return replace(data, new_deaths=deaths * 1.1), PRIORS
    if request.param == "no cases":
        return replace(data, periods=data.periods[:0]), Priors(13.5, 0.9)
    if request.param == "deaths only":
        shorter = simulate(2, days=35).data
        return replace(shorter, periods=data.periods[:0], surveys=data.surveys[:0]), Priors()
    return data, PRIORS


@pytest.fixture(scope="module")
def literal(case):
    return literal_density(*case, mode="FAST_COMPILE")


def points_near_centre(data, priors):
    centre = find_centre(kernel_density(data, priors, for_centring=True), data, priors)
    points = centre + np.random.default_rng(0).normal(scale=0.01, size=(5, len(centre)))
    points[:, data.days :] += np.random.default_rng(1).normal(scale=0.2, size=(5, 7))
    points[0, 0] = 0.65  # in the bend under beta_1 = 1
    points[1, 10] = -0.17  # in the bend above beta = 0
    return points


def numerical_jacobian(function, point, step=1e-6):
    return np.array([function(point + h) - function(point - h) for h in step * np.eye(len(point))]) / (
        2 * step
    )


def literal_values(point, data):
    epidemic, scalars = epidemics_of(point[None], data), scalars_of(point)
    beta = epidemic.reproduction_number[0] / scalars["infectious_days"]
    seed = epidemic.parameters["seed_infections"][0]
    return {"first_beta": beta[0], "later_beta": beta[1:], "seed_infections": seed, **scalars}


def test_the_kernel_is_the_literal_model_plus_the_jacobian(case):
    data, priors = case
    stated = remove_value_transforms(build_literal_model(data, priors)).compile_logp()
    kernel, gaps = kernel_density(data, priors), []
    for point in points_near_centre(data, priors):
        jacobian = numerical_jacobian(lambda x: np.hstack(list(literal_values(x, data).values())), point)
        gaps.append(kernel(point)[0] - stated(literal_values(point, data)) - np.linalg.slogdet(jacobian)[1])
    # Equal up to the priors' normalising constants. Differencing leaves an error of about 1e-7.
    assert np.ptp(gaps) < 1e-5


def test_the_kernel_has_the_value_and_gradient_that_pymc_derives_from_the_literal_model(case, literal):
    kernel, gaps = kernel_density(*case), []
    for point in points_near_centre(*case):
        (value, gradient), (expected, derived) = kernel(point), literal(point)
        gaps.append(value - expected)
        np.testing.assert_allclose(gradient, derived, rtol=1e-7, atol=1e-6)  # rounding only
    assert np.ptp(gaps) < 1e-7


def test_both_reject_an_oversized_seed_and_an_epidemic_larger_than_the_population(case, literal):
    large_seed, runaway = points_near_centre(*case)[2:4]
    large_seed[case[0].days] += 10
    runaway[: case[0].days] = 0.5
    for density in (kernel_density(*case), literal):
        assert density(large_seed)[0] == density(runaway)[0] == -np.inf


def test_whitening_is_an_exact_change_of_variables(case):
    density = kernel_density(*case)
    centring = kernel_density(*case, for_centring=True)
    whitening = whitening_around(centring, find_centre(centring, *case)[None])
    whitened, gaps = whitening.whiten(density), []

    def in_double_precision(z):
        jacobian = numerical_jacobian(lambda x: whitening.points(x[None])[0], z, step=1e-4)
        return density(whitening.points(z[None])[0])[0] + np.linalg.slogdet(jacobian)[1]

    rng = np.random.default_rng(2)
    for z in rng.normal(scale=0.03, size=(4, len(whitening.centre))):
        z[[INFECTIOUS_DAYS, SIGMA]] *= 20, 50  # these two drive the parts that are not linear
        value, gradient = whitened(z)
        gaps.append(value - in_double_precision(z))
        for direction in np.vstack([np.eye(len(z))[[INFECTIOUS_DAYS, SIGMA]], rng.normal(size=(3, len(z)))]):
            slope = (
                in_double_precision(z + 1e-4 * direction) - in_double_precision(z - 1e-4 * direction)
            ) / 2e-4
            assert gradient @ direction == pytest.approx(slope, rel=1e-3, abs=1e-3)  # differencing error
    assert np.ptp(gaps) < 1e-4  # single precision


def test_the_pymc_gradient_drives_the_sampler_when_it_is_asked_for(monkeypatch):
    data, calls = simulate(1, days=49).data, []

    def counted(*arguments):
        density = kernel_density(*arguments)  # the same function, as shown above, and far quicker
        return lambda point: calls.append(point) or density(point)

    monkeypatch.setattr("models_py.sir.literal.literal_density", counted)
    for gradient in ("kernel", "pymc"):
        settings = SirSettings(gradient=gradient, draws=20, max_attempts=1)
        draws = sample_posterior(data, PRIORS, settings, np.random.default_rng(1)).best.points
        assert (len(calls) > len(draws)) == (gradient == "pymc")
