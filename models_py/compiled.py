"""Compile numerical kernels once per machine."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import platformdirs

F = TypeVar("F", bound=Callable[..., Any])

# Numba's default is a folder beside the source, which an installed package must not write to.
if not numba.config.CACHE_DIR:  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(platformdirs.user_cache_path("undercount") / "numba")  # type: ignore[attr-defined]


def kernel(function: F) -> F:
    """Compile with Numba and cache on disk. Sums may be reordered; infinities and NaN keep their meaning."""
    jit = numba.njit(cache=True, fastmath={"reassoc", "contract", "arcp"}, error_model="numpy")
    return cast(F, jit(function))


def exact_kernel(function: F) -> F:
    """As `kernel`, but rounding at every step as NumPy does."""
    return cast(F, numba.njit(cache=True, error_model="numpy")(function))
