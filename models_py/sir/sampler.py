"""NUTS on a whitened density, through nutpie."""

import ctypes
import warnings
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from models_py.sir.coordinates import Density
from models_py.sir.settings import CHAINS

with warnings.catch_warnings():
    # ArviZ, which nutpie imports, announces its next major version.
    warnings.simplefilter("ignore", FutureWarning)
    import nutpie
    from nutpie.compiled_pyfunc import from_pyfunc


@dataclass(frozen=True)
class Effort:
    """How hard one run of NUTS tries. ``tune`` and ``draws`` are per chain.

    A trajectory has at most ``2 ** max_depth - 1`` steps.
    """

    tune: int
    draws: int
    target_accept: float
    max_depth: int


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

    def density_for_thread() -> Density:
        # Python builds a thread state for each call from a Rust thread and drops it after, which costs a page
        # fault a gradient. A claim that is never released keeps the state, though not the lock.
        ctypes.pythonapi.PyGILState_Ensure()
        return density

    model = from_pyfunc(
        size,
        density_for_thread,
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
        maxdepth=effort.max_depth,
        chains=CHAINS,
        cores=1,
        seed=int(rng.integers(2**31)),
        return_raw_trace=True,
        progress_bar=False,
        blocking=False,
    )
    try:
        trace = sampler.wait(timeout=seconds)
    except TimeoutError:
        sampler.cancel()
        raise
    draws, stats = (pa.Table.from_batches(map(pa.record_batch, part)) for part in trace.get_arrow_trace())

    def after_tuning(column: pa.ChunkedArray) -> np.ndarray:
        return column.to_numpy().reshape(CHAINS, effort.tune + effort.draws)[:, effort.tune :]

    z = draws["z"].combine_chunks().flatten().to_numpy().reshape(CHAINS, -1, size)[:, effort.tune :]
    return Chains(z, int(after_tuning(stats["diverging"]).sum()), int(after_tuning(stats["n_steps"]).sum()))
