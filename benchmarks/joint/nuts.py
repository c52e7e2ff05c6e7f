"""The fast intervals beside those of NUTS on the PyMC model, for a few states through 2020."""

import arviz
import numpy as np
import nutpie
import pandas as pd
from scipy import linalg

from benchmarks.joint.inputs import Inputs
from benchmarks.replication.tables import markdown
from models_py.joint.data import JointData
from models_py.joint.literal import pymc_model
from models_py.joint.model import joint_model
from models_py.joint.settings import JointSettings
from models_py.joint.solver import solve

STATES, LAST_WEEK, SHOWN_WEEK = ["IN", "NY", "VT"], pd.Timestamp("2021-01-30"), pd.Timestamp("2021-01-02")


def tables(inputs: Inputs) -> dict[str, str]:
    us = inputs.data("us").through(LAST_WEEK)
    data = JointData.of(us.regions.loc[STATES], us.counts, us.covariates, us.surveys, calendar=us.calendar)
    model = joint_model(data, JointSettings())
    posterior = solve(model)
    mode, rows = posterior.mode, posterior.curvature.rows

    # NUTS moves in the coordinates that the fast fit whitens, which changes its pace and not its target.
    basis = linalg.inv(linalg.cholesky((rows.T @ rows).toarray()))
    compiled = nutpie.compile_pymc_model(
        pymc_model(model, mode.sds, mode.vector, basis),
        # Not the mode itself: the sampler refuses a start where any slope is exactly 0.
        initial_points={"free": np.random.default_rng(0).normal(scale=0.1, size=len(basis))},
        jitter_rvs=set(),
    )
    trace = nutpie.sample(
        compiled, draws=600, tune=300, chains=2, seed=0, progress_bar=False, target_accept=0.85
    )

    def totals(vectors: np.ndarray) -> np.ndarray:
        """Infections a head to the week shown, by state and column."""
        return np.exp(model.layout.curves(vectors)[:, data.weeks <= SHOWN_WEEK]).sum(axis=1)

    sampled = totals(trace.posterior["vector"].to_numpy().transpose(2, 0, 1))
    fast = totals(mode.vector[:, None] + posterior.deviations(4000, 0))
    table = [
        [
            state,
            _worded(totals(mode.vector)[index], fast[index]),
            _worded(np.median(sampled[index]), sampled[index]),
            f"{arviz.rhat(sampled[index]):.2f}, {arviz.ess(sampled[index]):,.0f}",
        ]
        for index, state in enumerate(STATES)
    ]
    print(f"NUTS diverged {int(trace.sample_stats['diverging'].sum())} times.")
    header = ["Infections per 100 in 2020", "Fast", "NUTS", "R-hat, effective draws"]
    return {"joint_nuts": markdown("joint_nuts", header, table)}


def _worded(centre: float, draws: np.ndarray) -> str:
    lower, upper = 100 * np.quantile(draws, [0.025, 0.975])
    return f"{100 * centre:.1f} ({lower:.1f} to {upper:.1f})"
