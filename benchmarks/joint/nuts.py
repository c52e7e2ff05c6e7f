"""The fast intervals beside those of NUTS on the PyMC model, for a few states through Omicron's wave."""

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
from models_py.joint.solver import Point, finished, solve

STATES, LAST_WEEK = ["CA", "FL", "IN", "NY", "OH", "VT"], pd.Timestamp("2022-04-30")
SHOWN_WEEKS = {"2020": pd.Timestamp("2021-01-02"), "March 2022": pd.Timestamp("2022-04-02")}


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
        compiled, draws=600, tune=300, chains=2, seed=0, cores=1, progress_bar=False, target_accept=0.85
    )

    print(f"NUTS diverged {int(trace.sample_stats['diverging'].sum())} times.")
    uncorrected = finished(Point(model, mode.vector, mode.sds), posterior.curvature).mode.vector
    sampled = trace.posterior["vector"].to_numpy().transpose(2, 0, 1)
    vectors = uncorrected, mode.vector, mode.vector[:, None] + posterior.deviations(4000, 0), sampled
    table = []
    for label, week in SHOWN_WEEKS.items():
        totals = (np.exp(model.layout.curves(each)[:, data.weeks <= week]).sum(axis=1) for each in vectors)
        for state, peak, estimate, draws, exact in zip(STATES, *totals, strict=True):
            figures = f"{100 * peak:.1f}", _worded(estimate, draws), _worded(np.median(exact), exact)
            table.append([label, state, *figures, f"{arviz.rhat(exact):.2f}, {arviz.ess(exact):,.0f}"])
    header = ["To the end of", "State", "Uncorrected", "Fast", "NUTS", "R-hat, effective draws"]
    return {"joint_nuts": markdown("joint_nuts", header, table)}


def _worded(centre: float, draws: np.ndarray) -> str:
    lower, upper = 100 * np.quantile(draws, [0.025, 0.975])
    return f"{100 * centre:.1f} ({lower:.1f} to {upper:.1f})"
