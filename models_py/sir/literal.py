"""The SIR model as the paper states it: beta sampled directly, and the epidemic run day by day.

NUTS crawls along this posterior's thin ridge, so no refresh uses it. It is the reference for ``model.py``,
and shares no arithmetic with it.
"""

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
from pytensor.tensor import TensorVariable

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
