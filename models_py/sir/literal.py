"""The SIR model as the paper states it: beta sampled directly, and the epidemic run day by day.

NUTS crawls along this posterior's thin ridge, so it is only sampled in the fast coordinates. It is the
reference for ``kernel.py``, and shares no arithmetic with it.

Deaths are Poisson. Cases, in periods of a week or more, are normal, with an sd of eta sqrt(tests / N) per
cent of N. Surveys are normal with binomial variance. Priors are uniform over `data.BOUNDS`, except where
`data.Priors` gives a normal one. The reproduction number is beta / gamma, which ignores immunity.
"""

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
from pymc.model.transform.conditioning import remove_value_transforms
from pytensor.tensor import TensorVariable

from models_py.sir.coordinates import CAP_SHARPNESS, LOWER, SHARPNESS, UPPER, Density
from models_py.sir.data import BOUNDS, MAX_SEED_SHARE, Priors, SirData


def _bounded(name: str, mean: float = 0.0, sd: float = np.inf) -> TensorVariable:
    lower, upper = BOUNDS[name]
    if np.isinf(sd):
        return pm.Uniform(name, lower, upper)
    return pm.TruncatedNormal(name, mu=mean, sigma=sd, lower=lower, upper=upper)


def _next_day(
    beta: TensorVariable,
    susceptible: TensorVariable,
    infectious: TensorVariable,
    gamma: TensorVariable,
    population: TensorVariable,
) -> tuple[TensorVariable, ...]:
    infections = beta * infectious * susceptible / population
    return susceptible - infections, (1 - gamma) * infectious + infections, infections


def build_literal_model(data: SirData, priors: Priors) -> pm.Model:
    """Build the model. Entry t - 1 of every series is day t."""
    population = float(data.population)
    with pm.Model(coords={"later_day": data.dates[1:]}) as model:
        ifr, eta, sigma = _bounded("ifr"), _bounded("eta"), _bounded("sigma")
        gamma = 1 / _bounded("infectious_days", priors.infectious_days_mean, priors.infectious_days_sd)
        phi = _bounded("phi", priors.phi_mean, priors.phi_sd)
        seed = pm.Uniform("seed_infections", 0, MAX_SEED_SHARE * population)
        first_infectious = seed * _bounded("seed_infectious_share")

        beta = pt.concatenate([[pm.Uniform("first_beta", 0, 1)], pm.HalfFlat("later_beta", dims="later_day")])
        pm.Potential("random_walk", pm.logp(pm.Normal.dist(beta[:-1], sigma), beta[1:]).sum())
        susceptible, infectious, infections = pytensor.scan(
            _next_day,
            sequences=[beta],
            outputs_info=[population - seed, first_infectious, None],
            non_sequences=[gamma, pt.constant(population, dtype="float64")],
            return_updates=False,
        )
        ever_infected = pm.Deterministic("cumulative_infections", population - susceptible)
        pm.Potential("some_left_susceptible", pt.switch(susceptible[-1] > 0, 0.0, -np.inf))

        # The seed stands in for every day before day 1, and a report holds all deaths since the last one.
        source_day = np.arange(1, data.days + 1)[:, None] - np.arange(len(data.delay_pmf))
        daily_deaths = ifr * (
            pt.concatenate([[seed], infections])[np.maximum(source_day, 0)] @ data.delay_pmf
        )
        report_day, deaths = data.death_reports.T
        mean_deaths = pt.diff(pt.concatenate([[0.0], pt.cumsum(daily_deaths)[report_day.astype(int) - 1]]))
        pm.Potential("deaths", pt.sum(deaths * pt.log(mean_deaths) - mean_deaths))

        if len(data.periods):
            end_day, cases, tests, cumulative_tests = data.periods.T
            found = phi * np.sqrt(cumulative_tests / population) * ever_infected[end_day.astype(int) - 1]
            pm.Normal(
                "cases",
                mu=100 * pt.diff(pt.concatenate([[0.0], found])) / population,
                sigma=eta * np.sqrt(tests / population),
                observed=100 * cases / population,
            )

        for number, (first, last, is_antibody, share, size) in enumerate(data.surveys):
            positive = ever_infected - infectious if is_antibody else infectious
            theta = positive[int(first) - 1 : int(last)].mean() / population
            pm.Normal(f"survey_{number}", theta, pt.sqrt(theta * (1 - theta) / size), observed=share)
    return model


def _variables_at(point: TensorVariable, data: SirData) -> tuple[dict[str, TensorVariable], TensorVariable]:
    """The model's variables at a point in the fast coordinates, and the log Jacobian of that change."""
    place = pt.sigmoid(point[data.days + 1 :])
    scalars = {name: (LOWER + (UPPER - LOWER) * place)[i] for i, name in enumerate(BOUNDS)}
    gamma = 1 / scalars["infectious_days"]
    log_stay = pt.log1p(-gamma)
    first_infectious = pt.exp(point[data.days]) / (scalars["ifr"] * gamma)
    seed = first_infectious / scalars["seed_infectious_share"]

    cap = pt.log(2 - gamma - seed / data.population)  # the first day's growth when beta_1 is 1
    headroom = CAP_SHARPNESS * (cap - point[0])
    growth = pt.concatenate([[cap - pt.softplus(headroom) / CAP_SHARPNESS], point[1 : data.days]])
    bend = SHARPNESS * (growth - log_stay)
    excess = pt.softplus(bend) / SHARPNESS
    per_infectious = (1 - gamma) * pt.expm1(excess)
    infections = per_infectious * first_infectious * pt.exp(pt.cumsum(log_stay + excess) - log_stay - excess)
    susceptible_before = 1 - (seed + pt.cumsum(infections) - infections) / data.population
    beta = per_infectious / susceptible_before

    log_jacobian = (
        pt.sum(pt.log(place * (1 - place)))
        + pt.log(seed)
        - pt.softplus(-headroom)
        + pt.sum(log_stay + excess - pt.softplus(-bend) - pt.log(susceptible_before))
    )
    return {"first_beta": beta[0], "later_beta": beta[1:], "seed_infections": seed, **scalars}, log_jacobian


def literal_density(data: SirData, priors: Priors, mode: str = "NUMBA") -> Density:
    """The model's log density in the fast coordinates, differentiated by PyTensor in its ``mode``."""
    model, point = remove_value_transforms(build_literal_model(data, priors)), pt.vector("point")
    variables, log_jacobian = _variables_at(point, data)
    given = {value: variables[value.name] for value in model.value_vars}
    log_density = pytensor.clone_replace(model.logp(), given) + log_jacobian
    function = pm.compile([point], [log_density, pytensor.grad(log_density, point)], mode=mode)

    def density(point: np.ndarray) -> tuple[float, np.ndarray]:
        value, gradient = function(point)
        # Outside the support, logarithms of negative numbers hide the -inf.
        return (float(value), gradient) if np.isfinite(value) else (-np.inf, np.zeros_like(point))

    return density
