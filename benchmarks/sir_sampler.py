"""How many effective draws a CPU-second does the SIR sampler give, and the literal model under the same NUTS?

Run with ``OPENBLAS_NUM_THREADS=1 python -m benchmarks.sir_sampler [--seconds 90]``, which uses a simulated
year; `measure` takes any region. Times include centring and warm-up, and leave out importing and compiling.
"""

import argparse
import time

import numpy as np
import pandas as pd
import pyarrow as pa

from benchmarks.sir_coverage import PRIORS, simulate
from models_py.sir.centring import find_centre
from models_py.sir.convergence import checked_quantities, effective_draws
from models_py.sir.coordinates import Epidemics, epidemics_of, scalars_of
from models_py.sir.data import Priors, SirData
from models_py.sir.kernel import kernel_density
from models_py.sir.literal import build_literal_model
from models_py.sir.posterior import FIRST_TARGET_ACCEPT, TUNING_DRAWS, sample_posterior
from models_py.sir.settings import CHAINS, SirSettings

# Below about 50 a chain, an effective sample size is mostly noise, and tends to be too high.
MIN_ESTIMABLE_ESS = 50 * CHAINS
MIN_LITERAL_DRAWS = 20


def rates(epidemics: Epidemics, chains: int, seconds: float, compile_seconds: float) -> dict[str, float]:
    ess = {name: effective_draws(values) for name, values in checked_quantities(epidemics, chains).items()}
    return {
        "ifr_per_second": ess["ifr"] / seconds,
        "sigma_per_second": ess["sigma"] / seconds,
        "worst_per_second": min(ess.values()) / seconds,
        "worst_ess": min(ess.values()),
        "chains": chains,
        "draws": len(epidemics.infections),
        "seconds": seconds,
        "compile_seconds": compile_seconds,
    }


def measure_ours(data: SirData, priors: Priors, seed: int) -> dict[str, float]:
    started, rng = time.process_time(), np.random.default_rng(seed)
    sample_posterior(simulate(1, days=35).data, PRIORS, SirSettings(draws=20, max_attempts=1), rng)
    compiled = time.process_time()
    best = sample_posterior(data, priors, SirSettings(), rng).best
    seconds = time.process_time() - compiled
    if best is None:
        raise TimeoutError("The sampler finished no attempt within its time budget.")
    return rates(epidemics_of(best.points, data), CHAINS, seconds, compiled - started)


def literal_start(data: SirData, priors: Priors) -> dict[str, np.ndarray]:
    """Give the literal model our centre for free. From PyMC's default it must first find the ridge."""
    centre = find_centre(kernel_density(data, priors, for_centring=True), data, priors)
    epidemic, scalars = epidemics_of(centre[None], data), scalars_of(centre)
    beta = epidemic.reproduction_number[0] / scalars["infectious_days"]
    seed = epidemic.parameters["seed_infections"][0]
    return {"first_beta": beta[0], "later_beta": beta[1:], "seed_infections": seed, **scalars}


def literal_epidemics(chains: list[pa.RecordBatch], data: SirData) -> Epidemics:
    """Join the chains' draws after warm-up, cut to the length of the shortest."""
    draws = min(chain.num_rows for chain in chains) - TUNING_DRAWS
    table = pa.Table.from_batches([chain.slice(TUNING_DRAWS, draws) for chain in chains])
    cumulative = table["cumulative_infections"].combine_chunks().flatten().to_numpy().reshape(-1, data.days)
    names = ["ifr", "infectious_days", "seed_infectious_share", "sigma", "seed_infections"]
    parameters = {name: table[name].to_numpy() for name in names + ["phi", "eta"] * bool(len(data.periods))}
    infections = np.diff(cumulative, prepend=parameters["seed_infections"][:, None])
    unchecked = np.full_like(cumulative, np.nan)
    return Epidemics(parameters, infections, cumulative, unchecked, unchecked)


def measure_literal(data: SirData, priors: Priors, seed: int, seconds: float) -> dict[str, float]:
    """Run the chains together for `seconds` of CPU. One still warming up is left out, with its time."""
    import nutpie

    start, started = literal_start(data, priors), time.process_time()
    model = nutpie.compile_pymc_model(
        build_literal_model(data, priors), initial_points=start, jitter_rvs=set()
    )
    compiled = time.process_time()
    sampler = nutpie.sample(
        model,
        tune=TUNING_DRAWS,
        draws=20_000,
        target_accept=FIRST_TARGET_ACCEPT,
        chains=CHAINS,
        cores=CHAINS,
        seed=seed,
        progress_bar=False,
        return_raw_trace=True,
        blocking=False,
    )
    trace = None
    while trace is None:
        try:
            trace = sampler.wait(timeout=0.2)
        except TimeoutError:
            if time.process_time() - compiled > seconds:
                trace = sampler.abort()
    chains = [pa.record_batch(chain) for chain in trace.get_arrow_trace()[0]]
    chains = [chain for chain in chains if chain.num_rows >= TUNING_DRAWS + MIN_LITERAL_DRAWS]
    if not chains:
        raise TimeoutError("The literal model did not get past its warm-up. Give it more seconds.")
    used = (time.process_time() - compiled) * len(chains) / CHAINS
    return rates(literal_epidemics(chains, data), len(chains), used, compiled - started)


def measure(data: SirData, priors: Priors, literal_seconds: float = 90, seed: int = 1) -> pd.DataFrame:
    """Return the rows ``ours`` and ``literal``. Rates are effective draws a CPU-second."""
    table = pd.DataFrame.from_dict(
        {
            "ours": measure_ours(data, priors, seed),
            "literal": measure_literal(data, priors, seed, literal_seconds),
        },
        orient="index",
    )
    return table.assign(is_estimable=table["worst_ess"] >= MIN_ESTIMABLE_ESS)


def report(table: pd.DataFrame) -> str:
    ours, literal = (table.filter(like="_per_second").loc[name] for name in ("ours", "literal"))
    lines = [table.round(3).to_string(), "", "Ours over the literal model's:"]
    lines.append((ours / literal).round().to_string())
    for name, ess in table.loc[~table["is_estimable"], "worst_ess"].items():
        lines.append(
            f"{name}: {ess:.0f} effective draws are too few to estimate well. Its rates are rough, and "
            "probably too high."
        )
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=90, help="CPU-seconds for the literal model")
    seconds = parser.parse_args().seconds
    print(report(measure(simulate(1, days=365).data, PRIORS, seconds)))


if __name__ == "__main__":
    main()
