"""The SIR model in PyMC, in the fast coordinates. This is the definition that the kernel is held to."""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd
import pymc as pm
import pytensor
import pytensor.tensor as pt
from scipy import linalg

from models_py.sir.coordinates import CAP_SHARPNESS, SHARPNESS, Density
from models_py.sir.data import BOUNDS, MAX_SEED_SHARE, Priors, SirData


def model_inputs(data: SirData, priors: Priors) -> dict[str, np.ndarray]:
    """Everything that differs between regions, by the name of its ``pm.Data``."""
    days = np.arange(1, data.days + 1)
    report_day, deaths = data.death_reports.T
    in_report = (days > np.r_[0, report_day[:-1]][:, None]) & (days <= report_day[:, None])
    padded_pmf = np.r_[data.delay_pmf, np.zeros(data.days)][: data.days]
    delay = linalg.toeplitz(padded_pmf, np.zeros(data.days))
    first, last, is_antibody, share, size = data.surveys.T
    in_survey = (days >= first[:, None]) & (days <= last[:, None])
    end_day, cases, tests, cumulative_tests = data.periods.T
    return {
        "population": np.array(float(data.population)),
        "prior_means": np.array([priors.infectious_days_mean, priors.phi_mean]),
        "prior_precisions": np.array([priors.infectious_days_sd, priors.phi_sd]) ** -2.0,
        "deaths": deaths,
        "death_weights": in_report @ delay,
        "seed_death_weights": in_report @ np.maximum(1 - delay.sum(axis=1), 0),
        "period_end": end_day.astype("int32") - 1,
        "cases_percent": 100 * cases / data.population,
        "tests_share": tests / data.population,
        "cumulative_tests_share": cumulative_tests / data.population,
        "survey_weights": in_survey / in_survey.sum(axis=1, keepdims=True),
        "is_antibody": is_antibody,
        "survey_share": share,
        "survey_size": size,
    }


INPUT_DIMS = {
    "population": (),
    **dict.fromkeys(["prior_means", "prior_precisions"], ("chained_parameter",)),
    **dict.fromkeys(["deaths", "seed_death_weights"], ("death_report",)),
    "death_weights": ("death_report", "day"),
    **dict.fromkeys(["period_end", "cases_percent", "tests_share", "cumulative_tests_share"], ("period",)),
    "survey_weights": ("survey", "day"),
    **dict.fromkeys(["is_antibody", "survey_share", "survey_size"], ("survey",)),
}


def build_model(data: SirData, priors: Priors) -> pm.Model:
    """Build the model. Its value variables, in order, are the fast coordinates."""
    with pm.Model() as model:
        given = {
            name: pm.Data(name, value, dims=INPUT_DIMS[name])
            for name, value in model_inputs(data, priors).items()
        }
        population = given["population"]

        growth = pm.Flat("growth", dims="day")
        level = pm.Flat("level")
        ifr, infectious_days, seed_infectious_share, phi, eta, sigma = (
            pm.Uniform(name, *bounds) for name, bounds in BOUNDS.items()
        )
        deviations = pt.stack([infectious_days, phi]) - given["prior_means"]
        pm.Potential("chained_priors", -0.5 * pt.sum(given["prior_precisions"] * deviations**2))

        # The epidemic, with no recursion left.
        gamma = 1 / infectious_days
        log_stay = pt.log1p(-gamma)
        first_infectious = pt.exp(level) / (ifr * gamma)
        seed = first_infectious / seed_infectious_share
        cap = pt.log(2 - gamma - seed / population)  # the first day's growth when beta_1 is 1
        headroom = CAP_SHARPNESS * (cap - growth[0])
        capped_growth = pt.set_subtensor(growth[0], cap - pt.softplus(headroom) / CAP_SHARPNESS)
        bend = SHARPNESS * (capped_growth - log_stay)
        excess = pt.softplus(bend) / SHARPNESS
        infectious = first_infectious * pt.exp(pt.cumsum(log_stay + excess))
        per_infectious = (1 - gamma) * pt.expm1(excess)
        infections = per_infectious * infectious * pt.exp(-log_stay - excess)
        ever_infected = seed + pt.cumsum(infections)
        susceptible_before = 1 - (ever_infected - infections) / population
        beta = per_infectious / susceptible_before

        pm.Potential("seed_prior", pm.logp(pm.Uniform.dist(0, MAX_SEED_SHARE * population), seed))
        pm.Potential("random_walk", pm.logp(pm.Normal.dist(beta[:-1], sigma), beta[1:]).sum())
        pm.Potential("some_left_susceptible", pt.switch(ever_infected[-1] < population, 0.0, -np.inf))
        pm.Potential(
            "jacobian",
            pt.log(seed)
            - pt.softplus(-headroom)
            + pt.sum(log_stay + excess - pt.softplus(-bend) - pt.log(susceptible_before)),
        )

        # Cleaned deaths need not be whole numbers, so this is the Poisson kernel, not pm.Poisson.
        mean_deaths = ifr * (given["death_weights"] @ infections + given["seed_death_weights"] * seed)
        pm.Potential("death_likelihood", pt.sum(given["deaths"] * pt.log(mean_deaths) - mean_deaths))

        reach = pt.sqrt(given["cumulative_tests_share"]) * ever_infected[given["period_end"]] / population
        pm.Normal(
            "cases",
            mu=100 * phi * (reach - pt.concatenate([[0.0], reach])[:-1]),
            sigma=eta * pt.sqrt(given["tests_share"]),
            observed=given["cases_percent"],
            dims="period",
        )

        viral = given["survey_weights"] @ infectious
        antibody = given["survey_weights"] @ (ever_infected - infectious)
        theta = pt.where(given["is_antibody"], antibody, viral) / population
        pm.Normal(
            "surveys",
            mu=theta,
            sigma=pt.sqrt(theta * (1 - theta) / given["survey_size"]),
            observed=given["survey_share"],
            dims="survey",
        )
    return model


@cache
def _compiled_density(mode: str) -> Callable[..., list[np.ndarray]]:
    """Compile once a process. The data are arguments, so any region and number of days can follow."""
    placeholder = SirData(
        population=1e6,
        dates=pd.date_range("2020-01-01", periods=3),
        new_deaths=np.ones(3),
        cumulative_cases=np.ones(3),
        periods=np.ones((2, 4)),
        surveys=np.ones((2, 5)),
    )
    model = build_model(placeholder, Priors())
    log_density = model.logp()
    gradient = pm.gradient(log_density, model.value_vars)
    inputs = {model[name]: model[name].type(name) for name in INPUT_DIMS}
    outputs = pytensor.clone_replace([log_density, gradient], inputs)
    return pm.compile([*model.value_vars, *inputs.values()], outputs, mode=mode)


def pymc_density(data: SirData, priors: Priors, mode: str = "NUMBA") -> Density:
    """Return the model's log density and gradient as a function of a point. ``mode`` is PyTensor's."""
    function, values = _compiled_density(mode), model_inputs(data, priors)
    arguments = [values[name] for name in INPUT_DIMS]

    def density(point: np.ndarray) -> tuple[float, np.ndarray]:
        log_density, gradient = function(point[: data.days], *point[data.days :], *arguments)
        if np.isnan(log_density):  # outside the support, logarithms of negative numbers hide the -inf
            return -np.inf, np.zeros_like(point)
        return float(log_density), gradient

    return density
