"""The correction that moves the fit from the posterior's peak to where its mass lies.

The peak favours whichever overall level lets thousands of regional terms fit the surveys most cheaply. But
a level that pins those terms down leaves them little room, and so holds little probability. Integrating them
out by Laplace's method adds ``log det(H) / 2`` to the objective, where ``H`` is the curvature in the regions'
own parameters. The solver adds that term's tangent, whose slope is the *tilt*.

The slope is estimated from random probes, and counts only the surveys' part of the curvature, so a fit
without surveys has no correction.
"""

import numpy as np

from models_py.joint.arrow import Arrow
from models_py.joint.evidence import Evidence, Observations
from models_py.joint.keys import Sds

# The step of a finite difference, in posterior sds.
SMALL = 1e-4


def tilt_of(
    observed: Observations, here: Evidence, vector: np.ndarray, sds: Sds, curvature: Arrow, probes: np.ndarray
) -> np.ndarray:
    """The slope of ``log det(H) / 2`` in each shared parameter, as the regions' own follow it.

    It counts how the observations' slopes change, and holds their weights as they are ``here``.

    Parameters
    ----------
    vector
        The parameters at which ``here`` and ``curvature`` were found.
    probes
        Shape (parameters, probes): random gradients whose covariance is the curvature. The trace in the
        slope is an average over them, and exact if their own second moment is.
    """
    deviations = curvature.solve_own(probes)
    pulls = here.curvature[:, None] * (here.jacobian @ deviations)
    moved = sum(
        observed.evidence(vector + SMALL * deviation, sds).carry(pull)
        for deviation, pull in zip(deviations.T, pulls.T, strict=True)
    )
    return curvature.reduce(moved - here.carry(pulls.sum(axis=1))) / (SMALL * deviations.shape[1])
