"""How often do the SIR method's 95% intervals hold the truth, on epidemics drawn from its own model?

Run with ``OPENBLAS_NUM_THREADS=1 python -m benchmarks.sir_coverage [--epidemics 60]``.
"""

import argparse
import time
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import stats

from models_py.results import Fit
from models_py.seeds import generator
from models_py.sir.chain import Chain
from models_py.sir.data import BOUNDS, Priors, SirData, death_delay_pmf
from models_py.sir.fit import fit_region
from models_py.sir.settings import SirSettings

POPULATION = 2e6
# What a chain of surveys might hand on. The true values are drawn from these priors too.
PRIORS = Priors(phi_mean=0.43, phi_sd=0.04)


@dataclass(frozen=True)
class Simulation:
    data: SirData
    parameters: dict[str, float]
    daily: pd.DataFrame


def draw_parameters(rng: np.random.Generator) -> dict[str, float]:
    """Draw from the priors where they are informative, and from realistic ranges where they are flat."""
    days = stats.norm(PRIORS.infectious_days_mean, PRIORS.infectious_days_sd)
    return {
        "infectious_days": days.ppf(rng.uniform(*days.cdf(BOUNDS["infectious_days"]))),
        "phi": rng.normal(PRIORS.phi_mean, PRIORS.phi_sd),
        "ifr": rng.uniform(0.004, 0.015),
        "eta": rng.uniform(0.1, 0.5),
        "sigma": rng.uniform(0.008, 0.025),
        "seed_infections": rng.uniform(100, 1000),
    }


def run_epidemic(parameters: dict[str, float], days: int, rng: np.random.Generator) -> pd.DataFrame:
    gamma, cumulative = 1 / parameters["infectious_days"], parameters["seed_infections"]
    infectious, beta, rows = cumulative * rng.uniform(), rng.uniform(0.15, 0.35), []
    for _ in range(days):
        infections = beta * infectious * (1 - cumulative / POPULATION)
        cumulative, infectious = cumulative + infections, (1 - gamma) * infectious + infections
        rows.append((infections, cumulative, infectious / POPULATION, beta / gamma))
        beta = rng.normal(beta, parameters["sigma"])
    columns = ["infections", "cumulative_infections", "prevalence", "reproduction_number"]
    return pd.DataFrame(rows, columns=columns, index=pd.date_range("2020-03-01", periods=days, name="date"))


def observe(parameters: dict[str, float], daily: pd.DataFrame, rng: np.random.Generator) -> SirData:
    """Draw daily deaths, weekly cases, and a viral and an antibody survey over five days half-way."""
    days, delay_pmf = len(daily), death_delay_pmf()
    cumulative, prevalence = daily["cumulative_infections"].to_numpy(), daily["prevalence"].to_numpy()
    infections = np.r_[np.full(len(delay_pmf) - 1, parameters["seed_infections"]), daily["infections"]]
    deaths = rng.poisson(parameters["ifr"] * np.convolve(infections, delay_pmf, "valid"))

    end_day = np.arange(7, days + 1, 7)
    tests = np.linspace(0.002, 0.02, len(end_day))  # per person
    found = parameters["phi"] * np.sqrt(tests.cumsum()) * cumulative[end_day - 1]
    cases = rng.normal(np.diff(found, prepend=0), parameters["eta"] * np.sqrt(tests) * POPULATION / 100)

    first, last, size = days // 2, days // 2 + 4, 5000
    surveys = []
    for is_antibody, share in enumerate([prevalence, cumulative / POPULATION - prevalence]):
        theta = share[first - 1 : last].mean()
        surveys.append(
            [first, last, is_antibody, rng.normal(theta, np.sqrt(theta * (1 - theta) / size)), size]
        )
    return SirData(
        population=POPULATION,
        dates=pd.DatetimeIndex(daily.index),
        new_deaths=deaths.astype(float),
        cumulative_cases=np.interp(np.arange(1, days + 1), np.r_[0, end_day], np.r_[0, cases.cumsum()]),
        periods=np.column_stack([end_day, cases, POPULATION * tests, POPULATION * tests.cumsum()]),
        surveys=np.array(surveys),
    )


def simulate(seed: int, days: int = 140) -> Simulation:
    """Draw epidemics until one keeps beta positive and infects from 2% to 40% of the population."""
    rng = generator(seed, "sir_coverage")
    while True:
        parameters = draw_parameters(rng)
        daily = run_epidemic(parameters, days, rng)
        share = daily["cumulative_infections"].iloc[-1] / POPULATION
        if daily["reproduction_number"].min() > 0 and 0.02 < share < 0.4:
            return Simulation(observe(parameters, daily, rng), parameters, daily)


def fitted(seed: int) -> tuple[Simulation, Fit]:
    truth = simulate(seed)
    dates = truth.data.dates
    return truth, fit_region("simulated", truth.data, Chain(PRIORS), SirSettings(), seed, dates[-1])


def coverage(truth: Simulation, fit: Fit) -> dict[str, float]:
    """A parameter scores 1 if its interval holds the truth; a series, its share of days."""
    result = {"converged": float(fit.diagnostics.status == "ok")}
    if not fit.has_estimates:
        return result
    for row in fit.tables["summary"].to_dict("records"):
        if row["quantity"] in truth.parameters:
            result[row["quantity"]] = float(row["lower"] <= truth.parameters[row["quantity"]] <= row["upper"])
    daily = fit.tables["daily"].set_index(["quantity", "date"]).sort_index()
    for name in truth.daily.columns:
        result[name] = truth.daily[name].between(daily["lower"][name], daily["upper"][name]).mean()
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--epidemics", type=int, default=60)
    started = time.process_time()
    results = pd.DataFrame([coverage(*fitted(seed)) for seed in range(parser.parse_args().epidemics)])
    print(pd.DataFrame({"share": results.mean(), "standard error": results.sem()}).round(3).to_string())
    print(f"{len(results)} epidemics in {time.process_time() - started:.0f} CPU-seconds")


if __name__ == "__main__":
    main()
