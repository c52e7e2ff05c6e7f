"""Least squares in which each row touches the shared parameters and those of one region at most.

The normal matrix is then an arrow: a block for each region, tied only by the shared parameters. Time and
memory are linear in the number of regions.

A region's block is itself an arrow. Its earlier and its later weeks meet only through a few parameters, its
*joints*, and each half is tied to only about half of the shared parameters. Factoring the halves apart takes
a third of the work.
"""

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from models_py.compiled import kernel
from models_py.joint.parameters import Layout

# A shorter later half saves less than it costs.
LEAST_LATER_WEEKS = 40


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

        *self._halves, self._joints = _dissected(rows, layout)
        reaches = [np.flatnonzero(_touched(rows, layout, half)[0]) for half in self._halves]
        taken = [np.zeros((len(reach),) * 2, order="F") for reach in reaches]
        schur = np.zeros((shared, shared), order="F")
        tie, block = np.empty((own, shared)), np.empty((own, own))
        self._blocks, joints = [], self._joints
        for index, members in enumerate(by_region):
            tie[:], block[:] = 0, 0
            if (row := _accumulate(members, *entries, shared + index * own, schur.T, tie, block)) >= 0:
                raise ValueError(f"Row {row} depends on the own parameters of more than one region.")
            of_joints, joint_block, joint_tie = block[joints], block[joints][:, joints].T, tie[joints]
            halves = []
            for half, reach, its_taken in zip(self._halves, reaches, taken, strict=True):
                of_half = block[half]
                factor = _cholesky(of_half.take(half, axis=1).T)
                link = _over(of_half.take(joints, axis=1).T + of_joints.take(half, axis=1), factor)
                tied = _eliminate(factor, tie[half].take(reach, axis=1).T, its_taken)
                joint_block -= link @ link.T
                joint_tie[:, reach] -= link @ tied.T
                halves.append((factor, link))
            self._blocks.append((halves, _cholesky(joint_block)))
            _eliminate(self._blocks[-1][1], joint_tie.T, schur)
        for reach, its_taken in zip(reaches, taken, strict=True):
            schur[np.ix_(reach, reach)] += its_taken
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
        return gradient if self._schur is None else _under(self._schur, gradient)

    def solve_own(self, right: np.ndarray) -> np.ndarray:
        """As `solve`, with the shared parameters held at 0."""
        shared, own = np.split(right, [self.layout.shared.size])
        return np.concatenate([np.zeros_like(shared), self._solve_blocks(own)])

    def _solve_blocks(self, right: np.ndarray) -> np.ndarray:
        solved = np.empty(right.shape)
        by_region = (each.reshape(self.layout.regions, -1, *right.shape[1:]) for each in (right, solved))
        for (halves, last), given, found in zip(self._blocks, *by_region, strict=True):
            pairs = list(zip(self._halves, halves, strict=True))
            forward = [_under(factor, given[half]) for half, (factor, _) in pairs]
            pulled = sum(link @ each for (_, link), each in zip(halves, forward, strict=True))
            found[self._joints] = joints = _solve(last, given[self._joints] - pulled)
            for (half, (factor, link)), each in zip(pairs, forward, strict=True):
                found[half] = _under(factor, each - link.T @ joints, is_transposed=True)
        return solved


def _dissected(rows: sparse.csr_array, layout: Layout) -> list[np.ndarray]:
    """The places in a region's block of two halves that share no row, then of the joints.

    A survey ties all earlier weeks together, so the cut comes after the last. Without one worth making,
    every parameter is a joint.
    """
    places = np.arange(layout.own.size)
    with_first = np.flatnonzero(_touched(rows, layout, places[:1])[1][: layout.weeks])
    cut = max(layout.weeks // 2, with_first[-1] + 1)
    if not layout.shared.size or layout.weeks - cut < LEAST_LATER_WEEKS:
        return [places]
    earlier = ~_touched(rows, layout, places[cut : layout.weeks])[1]
    later = ~_touched(rows, layout, places[earlier | (places < cut)])[1]
    return [places[part] for part in (earlier, later, ~earlier & ~later) if part.any()]


def _touched(rows: sparse.csr_array, layout: Layout, own: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which shared parameters, and which own ones, have a row with any of these ``own``, in any region."""
    marked, pattern = np.zeros(layout.size), abs(rows)
    layout.split(marked)[1][:, own] = 1
    shared, by_region = layout.split(np.sign(pattern @ marked) @ pattern > 0)
    return shared, np.logical_or.reduce(by_region)


def _eliminate(factor: np.ndarray, tie: np.ndarray, schur: np.ndarray) -> np.ndarray:
    """Take from ``schur``, in place, what a block with this ``factor`` and ``tie`` explains."""
    if tie.size:
        tie = _over(tie, factor)
        blas.dsyrk(-1.0, tie, 1.0, schur, lower=1, overwrite_c=1)
    return tie


def _over(matrix: np.ndarray, factor: np.ndarray) -> np.ndarray:
    """``matrix @ inv(factor).T``"""
    return blas.dtrsm(1.0, factor, matrix, side=1, lower=1, trans_a=1, overwrite_b=1)


def _under(factor: np.ndarray, right: np.ndarray, is_transposed: bool = False) -> np.ndarray:
    """``inv(factor) @ right``. The routine for matrices repacks the factor, which is slow for one vector."""
    if right.ndim == 1:
        return blas.dtrsv(factor, right, lower=1, trans=is_transposed)
    return blas.dtrsm(1.0, factor, right.T, side=1, lower=1, trans_a=not is_transposed).T


def _solve(factor: np.ndarray, right: np.ndarray) -> np.ndarray:
    return _under(factor, _under(factor, right), is_transposed=True)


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
