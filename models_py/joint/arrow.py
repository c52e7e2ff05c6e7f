"""Least squares in which each row touches the shared parameters and those of one region at most.

The normal matrix is then an arrow: a block for each region, tied only by the shared parameters. Time and
memory are linear in the number of regions.
"""

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from models_py.compiled import kernel
from models_py.joint.parameters import Layout


class Arrow:
    """The factors of ``rows.T @ rows``, where ``rows`` has shape (rows, parameters).

    A right-hand side or gradient has shape (parameters,), or (parameters, columns) for several.
    """

    def __init__(self, rows: sparse.csr_array, layout: Layout) -> None:
        rows.sum_duplicates()
        self.rows, self.layout = rows, layout
        shared, own = layout.shared.size, layout.own.size
        self._on_shared, self._on_own = rows[:, :shared], rows[:, shared:]

        filled = np.flatnonzero(np.diff(rows.indptr))
        region = np.maximum((rows.indices[rows.indptr[filled + 1] - 1] - shared) // own, 0)
        order = np.argsort(region, kind="stable")
        by_region = np.split(filled[order], np.searchsorted(region[order], np.arange(1, layout.regions)))
        entries = rows.indptr.astype(np.int64), rows.indices.astype(np.int64), rows.data

        self._blocks, schur = [], np.zeros((shared, shared), order="F")
        for index, members in enumerate(by_region):
            block, tie = np.zeros((own, own), order="F"), np.zeros((shared, own), order="F")
            if (row := _accumulate(members, *entries, shared + index * own, schur.T, tie.T, block.T)) >= 0:
                raise ValueError(f"Row {row} depends on the own parameters of more than one region.")
            self._blocks.append(_cholesky(block))
            if shared:
                tie = blas.dtrsm(1.0, self._blocks[-1], tie, side=1, lower=1, trans_a=1, overwrite_b=1)
                schur = blas.dsyrk(-1.0, tie, 1.0, schur, lower=1, overwrite_c=1)
        self._schur = _cholesky(schur) if shared else None

    def solve(self, right: np.ndarray) -> np.ndarray:
        """Solve the normal equations for one right-hand side, or one in each column."""
        if self._schur is None:
            return self._solve_blocks(right)
        shared, own = _solve(self._schur, self.reduce(right)), right[len(self._schur) :]
        return np.concatenate([shared, self._solve_blocks(own - self._on_own.T @ (self._on_shared @ shared))])

    def reduce(self, gradient: np.ndarray) -> np.ndarray:
        """The gradient in the shared parameters, when the regions' own follow them to their best fit."""
        shared, own = np.split(gradient, [self.layout.shared.size])
        return shared - self._on_shared.T @ (self._on_own @ self._solve_blocks(own))

    def standardised(self, gradient: np.ndarray) -> np.ndarray:
        """How far a gradient in the shared parameters would move the mode, in posterior sds."""
        return gradient if self._schur is None else blas.dtrsv(self._schur, gradient, lower=1)

    def solve_own(self, right: np.ndarray) -> np.ndarray:
        """As `solve`, with the shared parameters held at 0."""
        shared, own = np.split(right, [self.layout.shared.size])
        return np.concatenate([np.zeros_like(shared), self._solve_blocks(own)])

    def _solve_blocks(self, right: np.ndarray) -> np.ndarray:
        parts = zip(self._blocks, np.split(right, self.layout.regions), strict=True)
        return np.concatenate([_solve(block, part) for block, part in parts])


def _solve(factor: np.ndarray, right: np.ndarray) -> np.ndarray:
    """LAPACK's routine repacks the factor, which is most of its cost for a single right-hand side."""
    if right.ndim == 1:
        return blas.dtrsv(factor, blas.dtrsv(factor, right, lower=1), lower=1, trans=1)
    return lapack.dpotrs(factor, right, lower=1)[0]


def _cholesky(matrix: np.ndarray) -> np.ndarray:
    factor, failure = lapack.dpotrf(matrix, lower=1, overwrite_a=1, clean=0)
    if failure:
        raise np.linalg.LinAlgError("The counts and surveys leave the model without a single best fit.")
    return factor


@kernel
def _accumulate(
    members: np.ndarray,
    starts: np.ndarray,
    places: np.ndarray,
    values: np.ndarray,
    first_own: int,
    shared: np.ndarray,
    tie: np.ndarray,
    own: np.ndarray,
) -> int:
    """Add the products within each row to the upper triangles, and to the own-by-shared ``tie``.

    Return the first row that reaches into an earlier region, or -1.
    """
    for row in members:
        start, end = starts[row], starts[row + 1]
        split = start
        while split < end and places[split] < len(shared):
            for other in range(start, split + 1):
                shared[places[other], places[split]] += values[other] * values[split]
            split += 1
        if split < end and places[split] < first_own:
            return row
        for entry in range(split, end):
            place, value = places[entry] - first_own, values[entry]
            for other in range(start, split):
                tie[place, places[other]] += value * values[other]
            for other in range(entry, end):
                own[place, places[other] - first_own] += value * values[other]
    return -1
