"""NUTS on a whitened density, through nutpie."""

import ctypes
import warnings
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from models_py.sir.coordinates import Density
from models_py.sir.settings import CHAINS

with warnings.catch_warnings(action="ignore", category=FutureWarning):
    # ArviZ, which nutpie imports, announces its next major version.
    import nutpie
    from nutpie.compiled_pyfunc import from_pyfunc

START_SD = 0.5


@dataclass(frozen=True)
class Effort:
    """How hard one run of NUTS tries. ``tune`` and ``draws`` are per chain.

    A trajectory has at most ``2 ** max_depth - 1`` steps.
    """

    tune: int
    draws: int
    target_accept: float
    max_depth: int


def run_nuts(
    density: Density, size: int, effort: Effort, rng: np.random.Generator, seconds: float
) -> tuple[np.ndarray, int]:
    """Run the chains in turn, from points around 0. Raise TimeoutError after ``seconds``.

    Return the draws, one a row and chain after chain, and how many of them diverged.
    """

    def initial_point(seed: int) -> np.ndarray:
        point = START_SD * np.random.default_rng(seed).normal(size=size)
        while not np.isfinite(density(point)[0]) and np.abs(point).max() > 1e-9:
            point /= 2
        return point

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
    z = draws["z"].combine_chunks().flatten().to_numpy().reshape(CHAINS, -1, size)[:, effort.tune :]
    is_divergent = stats["diverging"].to_numpy().reshape(CHAINS, -1)[:, effort.tune :]
    return z.reshape(-1, size), int(is_divergent.sum())
