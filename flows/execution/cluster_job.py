"""The part of a job that runs on a Dask worker. It needs no Prefect server, and no file of the refresh."""

import pickle
import threading
import traceback
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

import scipy.linalg  # noqa: F401  (SciPy's BLAS must be loaded before its threads can be limited)
from threadpoolctl import threadpool_limits

from flows.fingerprints import NUMERICAL_LIBRARIES, folder_fingerprint
from undercount import __version__

# The limit on BLAS holds for a whole process, and the samplers and solvers keep global state.
_ONE_JOB_AT_A_TIME = threading.Lock()


@cache
def installation() -> dict[str, str]:
    """All that decides a job's numbers, apart from its arguments."""
    code = folder_fingerprint(Path(str(files("models_py"))))
    libraries = {name: version(name) for name in NUMERICAL_LIBRARIES}
    return {"model code": code[:12], "undercount": __version__} | libraries


def run(job: bytes) -> tuple[str, bytes | tuple[str, str]]:
    """Return "done" with the pickled result, or "failed" with the error and its trace."""
    with _ONE_JOB_AT_A_TIME:
        try:
            function, arguments = pickle.loads(job)
            with threadpool_limits(1):
                return "done", pickle.dumps(function(*arguments), pickle.HIGHEST_PROTOCOL)
        except Exception as error:
            return "failed", (f"{type(error).__name__}: {error}", traceback.format_exc())
