"""NUTS on a whitened density, through nutpie."""

import warnings
from dataclasses import dataclass

import numpy as np

from models_py.sir.coordinates import Density

with warnings.catch_warnings():
    # ArviZ, which nutpie imports, announces its next major version.
    warnings.simplefilter("ignore", FutureWarning)
    import nutpie
    from nutpie.compiled_pyfunc import from_pyfunc

CHAINS = 2


@dataclass(frozen=True)
class Effort:
    """How hard one run of NUTS tries. ``tune`` and ``draws`` are per chain."""

    tune: int
    draws: int
    target_accept: float


@dataclass(frozen=True)
class Chains:
    """Draws, shaped (chain, draw, coordinate), and what they cost."""

    draws: np.ndarray
    divergences: int
    gradients: int


def run_nuts(
    density: Density,
    start: np.ndarray,
    effort: Effort,
    rng: np.random.Generator,
    seconds: float,
    jitter: float = 0.5,
) -> Chains:
    """Run the chains in turn, from points around ``start``. Raise TimeoutError after ``seconds``."""
    size = len(start)

    def initial_point(seed: int) -> np.ndarray:
        noise = jitter * np.random.default_rng(seed).normal(size=size)
        while not np.isfinite(density(start + noise)[0]) and np.abs(noise).max() > 1e-9:
            noise /= 2
        return start + noise

    model = from_pyfunc(
        size,
        lambda: density,
        lambda *_: lambda z: {"z": z.copy()},
        [np.dtype("float64")],
        [(size,)],
        ["z"],
        make_initial_point_fn=initial_point,
    )
    sampler = nutpie.sample(
        model,
        tune=effort.tune,
        draws=effort.draws,
        target_accept=effort.target_accept,
        chains=CHAINS,
        cores=1,
        seed=int(rng.integers(2**31)),
        save_warmup=False,
        progress_bar=False,
        blocking=False,
    )
    try:
        trace = sampler.wait(timeout=seconds)
    except TimeoutError:
        sampler.cancel()
        raise
    stats = trace.sample_stats
    return Chains(trace.posterior["z"].to_numpy(), int(stats["diverging"].sum()), int(stats["n_steps"].sum()))
