"""The log density of ``literal.py`` in the fast coordinates, and its gradient, written out by hand for speed.

It needs no PyMC import and no compiling after a machine's first run. A test holds it to that model,
so change the two together. Compartments are shares of the population here, and ``d_x`` is the
derivative of the log density with respect to ``x``.
"""

import math

import numpy as np

from models_py.compiled import kernel
from models_py.sir.coordinates import CAP_SHARPNESS, LOWER, SHARPNESS, UPPER, Density
from models_py.sir.data import MAX_SEED_SHARE, Priors, SirData
from models_py.sir.vectorised import correlate, expm1, log


def kernel_density(data: SirData, priors: Priors, *, for_centring: bool = False) -> Density:
    """Return the log density, up to a constant, and its gradient as a function of a point.

    ``for_centring`` leaves out the Jacobian's -ln(S/N), with which the mode runs off to an epidemic
    that infects everyone.
    """
    constants = np.array(
        [
            data.population,
            priors.infectious_days_mean,
            priors.infectious_days_sd**-2,
            priors.phi_mean,
            priors.phi_sd**-2,
            0.0 if for_centring else 1.0,
            SHARPNESS,
            CAP_SHARPNESS,
            MAX_SEED_SHARE,
        ]
    )
    arrays = (constants, LOWER, UPPER, data.delay_pmf, data.death_reports, data.periods, data.surveys)
    arguments = tuple(np.array(array, dtype=float, order="C") for array in arrays)
    return lambda point: _log_density(point, *arguments)


@kernel
def _deaths(
    infections: np.ndarray, scale: float, delay_pmf: np.ndarray, reports: np.ndarray
) -> tuple[float, float, np.ndarray]:
    """Return the log likelihood and its derivatives in ln(scale) and ``infections``, seed days first."""
    lags, weights = len(delay_pmf) - 1, scale * delay_pmf
    mean, d_mean = correlate(infections, weights[::-1].copy()), np.zeros(len(infections) + lags)
    pooled, deaths = np.empty(len(reports)), reports[:, 1].copy()
    start = 0
    for row in range(len(reports)):
        end = int(reports[row, 0])
        pooled[row] = mean[start]
        while (start := start + 1) < end:
            pooled[row] += mean[start]
    log_pooled, d_pooled = log(pooled), np.empty(len(reports))
    total, d_log_scale = 0.0, 0.0
    for row in range(len(reports)):
        total += deaths[row] * log_pooled[row] - pooled[row]
        d_log_scale += deaths[row] - pooled[row]
        d_pooled[row] = deaths[row] / pooled[row] - 1
    row = 0
    for day in range(start):
        d_mean[lags + day] = d_pooled[row]
        if reports[row, 0] == day + 1:
            row += 1
    return total, d_log_scale, correlate(d_mean, weights)


@kernel
def _cases(
    susceptible: np.ndarray,
    phi: float,
    eta: float,
    population: float,
    periods: np.ndarray,
    d_susceptible: np.ndarray,
) -> tuple[float, float, float]:
    """Return the log likelihood and its derivatives in phi and eta."""
    total, d_phi, d_eta = -len(periods) * math.log(eta), 0.0, -len(periods) / eta
    day_before, root_before = 0, 0.0
    for row in range(len(periods)):
        day, root = int(periods[row, 0]), 100 * math.sqrt(periods[row, 3] / population)
        reach = root * (1 - susceptible[day]) - root_before * (1 - susceptible[day_before])
        miss = 100 * periods[row, 1] / population - phi * reach
        pull = miss * population / (eta * eta * periods[row, 2])
        total -= 0.5 * miss * pull
        d_phi += pull * reach
        d_eta += miss * pull / eta
        d_susceptible[day] -= pull * phi * root
        d_susceptible[day_before] += pull * phi * root_before
        day_before, root_before = day, root
    return total, d_phi, d_eta


@kernel
def _surveys(
    susceptible: np.ndarray,
    infectious: np.ndarray,
    surveys: np.ndarray,
    d_susceptible: np.ndarray,
    d_infectious: np.ndarray,
) -> float:
    total = 0.0
    for row in range(len(surveys)):
        first, stop, is_antibody = int(surveys[row, 0]), int(surveys[row, 1]) + 1, surveys[row, 2] > 0
        theta = 0.0
        for t in range(first, stop):
            theta += (1 - susceptible[t] - infectious[t] if is_antibody else infectious[t]) / (stop - first)
        spread, miss, size = theta * (1 - theta), surveys[row, 3] - theta, surveys[row, 4]
        squared = size * miss * miss / spread
        total -= 0.5 * (squared + math.log(spread))
        d_each = (size * miss + 0.5 * (squared - 1) * (1 - 2 * theta)) / spread / (stop - first)
        for t in range(first, stop):
            d_susceptible[t] -= d_each if is_antibody else 0.0
            d_infectious[t] += -d_each if is_antibody else d_each
    return total


@kernel
def _log_density(
    point: np.ndarray,
    constants: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    delay_pmf: np.ndarray,
    reports: np.ndarray,
    periods: np.ndarray,
    surveys: np.ndarray,
) -> tuple[float, np.ndarray]:
    population, days_mean, days_precision, phi_mean, phi_precision = constants[:5]
    depletion, sharpness, cap_sharpness, max_seed = constants[5:]
    days, lags = len(point) - len(lower) - 1, len(delay_pmf) - 1
    gradient = np.zeros(len(point))

    total = 0.0
    place, scalars = np.empty(len(lower)), np.empty(len(lower))
    for i in range(len(lower)):
        place[i] = 1 / (1 + math.exp(-point[days + 1 + i]))
        scalars[i] = lower[i] + (upper[i] - lower[i]) * place[i]
        total += math.log(place[i] * (1 - place[i]))
    ifr, infectious_days, seed_infectious_share, phi, eta, sigma = scalars
    total -= 0.5 * days_precision * (infectious_days - days_mean) ** 2
    total -= 0.5 * phi_precision * (phi - phi_mean) ** 2

    # Forwards: the epidemic and the Jacobian.
    stay = 1 - 1 / infectious_days
    log_stay = math.log(stay)
    susceptible, infectious = np.empty(days + 1), np.empty(days + 1)
    infections, slope = np.empty(lags + days), np.empty(days)
    infectious[0] = math.exp(point[days]) * infectious_days / (ifr * population)
    seed = infectious[0] / seed_infectious_share
    susceptible[0] = 1 - seed
    for t in range(lags):
        infections[t] = seed
    if not seed < max_seed:
        return -np.inf, gradient
    cap = math.log(stay + 1 - seed)
    past_cap = cap_sharpness * (point[0] - cap)
    overshoot = max(past_cap, 0.0) + math.log1p(math.exp(-abs(past_cap)))
    first_growth = point[0] - overshoot / cap_sharpness
    total += math.log(seed) - overshoot
    bend = sharpness * (point[:days] - log_stay)
    bend[0] = sharpness * (first_growth - log_stay)
    tail_less_one = expm1(-np.abs(bend))
    log_tail, excess = log(2 + tail_less_one), np.empty(days)
    for t in range(days):
        excess[t] = (max(bend[t], 0.0) + log_tail[t]) / sharpness
        slope[t] = (1 + tail_less_one[t] * (bend[t] <= 0)) / (2 + tail_less_one[t])
        total += log_stay + excess[t] + min(bend[t], 0.0) - log_tail[t]
    rise = expm1(excess)
    product = 1.0  # of the susceptible shares: one logarithm serves many days
    now_infectious, now_susceptible = infectious[0], susceptible[0]
    for t in range(days):
        infections[lags + t] = new = stay * rise[t] * now_infectious
        infectious[t + 1] = now_infectious = stay * now_infectious + new
        susceptible[t + 1] = now_susceptible = now_susceptible - new
        product *= susceptible[t]
        if product < 1e-200:
            total -= depletion * math.log(product)
            product = 1.0
    if not susceptible[days] > 0:
        return -np.inf, gradient
    total -= depletion * math.log(product)

    per_susceptible = 1 / susceptible[:days]
    beta = stay * rise * per_susceptible
    pull = np.zeros(days + 1)
    steps = 0.0
    for t in range(days - 1):
        step = (beta[t + 1] - beta[t]) / sigma
        steps += step * step
        pull[t + 1] = step / sigma
    d_beta = pull[1:] - pull[:-1]
    total -= 0.5 * steps + (days - 1) * math.log(sigma)

    d_susceptible, d_infectious = np.zeros(days + 1), np.zeros(days + 1)
    of_deaths, d_log_ifr, d_infections = _deaths(infections, ifr * population, delay_pmf, reports)
    of_cases, d_phi, d_eta = _cases(susceptible, phi, eta, population, periods, d_susceptible)
    total += of_deaths + of_cases + _surveys(susceptible, infectious, surveys, d_susceptible, d_infectious)

    # Backwards through the epidemic.
    d_new = np.empty(days)
    d_next_infectious, d_next_susceptible = d_infectious[days], d_susceptible[days]
    for t in range(days - 1, -1, -1):
        d_new[t] = d_today = d_infections[lags + t] + d_next_infectious - d_next_susceptible
        d_next_susceptible += d_susceptible[t] - (d_beta[t] * beta[t] + depletion) * per_susceptible[t]
        d_next_infectious = d_infectious[t] + stay * (d_next_infectious + d_today * rise[t])
        d_infectious[t] = d_next_infectious
    d_stay, d_log_stay = 0.0, 0.0
    for t in range(days):
        d_rate = d_new[t] * infectious[t] + d_beta[t] * per_susceptible[t]
        d_stay += d_infectious[t + 1] * infectious[t] + d_rate * rise[t]
        gradient[t] = (d_rate * stay * (1 + rise[t]) + 1) * slope[t] + sharpness * (1 - slope[t])
        d_log_stay += 1 - gradient[t]
    d_cap = -math.expm1(-overshoot) * (gradient[0] + cap_sharpness)
    gradient[0] -= d_cap
    d_stay += d_cap / (stay + 1 - seed)
    d_seed = -d_next_susceptible - d_cap / (stay + 1 - seed)
    for t in range(lags):
        d_seed += d_infections[t]
    d_log_seed = 1 + seed * d_seed
    d_level = d_log_seed + d_infectious[0] * infectious[0]
    gradient[days] = d_level

    d_scalars = (
        (d_log_ifr - d_level) / ifr,
        (d_level + (d_stay + d_log_stay / stay) / infectious_days) / infectious_days
        - days_precision * (infectious_days - days_mean),
        -d_log_seed / seed_infectious_share,
        d_phi - phi_precision * (phi - phi_mean),
        d_eta,
        (steps - (days - 1)) / sigma,
    )
    for i in range(len(lower)):
        stretch = (upper[i] - lower[i]) * place[i] * (1 - place[i])
        gradient[days + 1 + i] = d_scalars[i] * stretch + 1 - 2 * place[i]
    return total, gradient
