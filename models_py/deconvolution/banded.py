"""Linear algebra for Newton steps of the form ``(H + D'WD) x = r + D'e``.

H is a symmetric band matrix, stored by rows from the diagonal rightwards; D takes fourth differences; W is
diagonal. Between knots W can pass 1e20, and adding ``D'WD`` to H would round H away, so the sum is never
formed. As in an information filter, a sweep over the days carries a state (the latest x and its first three
backward differences) and eliminates one unknown a day. Each weight then enters only its own day's pivot.
The cost is that of a banded Cholesky factorisation.

Four uncoupled dummy days at each end, joined by differences of weight 0, start and finish the sweep.
Inner loops index with unsigned integers, which lets Numba vectorise them.
"""

import numpy as np
from numba import uint64

from models_py.compiled import kernel

ORDER = 4
# Columns of a factor's head, after the pivot row's three entries for the lower differences.
OWN, WEIGHT, SCALE = 3, 4, 5


@kernel
def gram(band: np.ndarray, first_lag: int, out: np.ndarray) -> None:
    """Add C'C to ``out``, for a delay matrix C and an ``out`` of the same shape."""
    days, lags = band.shape
    row = np.empty(lags)
    for t in range(days):
        for k in range(lags):
            row[k] = band[t, lags - 1 - k]
        for j in range(lags):
            column, entry = t - first_lag - (lags - 1 - j), row[j]
            if entry != 0.0:
                for k in range(lags - j):
                    out[uint64(column), uint64(k)] += entry * row[uint64(j + k)]


@kernel
def multiply(band: np.ndarray, x: np.ndarray, out: np.ndarray) -> None:
    """Set ``out`` to H x."""
    days, width = band.shape
    for i in range(days):
        out[i] = 0.0
    for i in range(days):
        total, own = 0.0, x[i]
        reach = min(width, days - i)
        for k in range(reach):
            total += band[i, uint64(k)] * x[uint64(i + k)]
        for k in range(reach):
            out[uint64(i + k)] += band[i, uint64(k)] * own
        out[i] += total - band[i, 0] * own


@kernel
def factorise(
    band: np.ndarray, diagonal: np.ndarray, weights: np.ndarray, head: np.ndarray, tail: np.ndarray
) -> bool:
    """Factorise with H = ``band`` + ``diagonal``, and say whether every pivot was positive.

    Row ``i`` of ``head`` (days + 4 by 6) and of ``tail`` (days + 4 by width + 4, zero on first use) receives
    day ``i``'s pivot row over the root of its pivot: the entries for the state, and for x from day ``i`` on.
    """
    days, width = band.shape
    state = np.zeros((ORDER, ORDER))
    cross = np.zeros((ORDER, days + ORDER + width))
    row = np.zeros(width)
    for a in range(ORDER):
        state[a, a] = 1.0
    for i in range(days + ORDER):
        weight = weights[i - ORDER] if ORDER <= i < days else 0.0
        pivot = state[3, 3] + weight
        if not 0.0 < pivot < np.inf:
            return False
        scale = 1.0 / np.sqrt(pivot)
        for a in range(ORDER):
            head[i, a] = state[3, a] * scale
        head[i, WEIGHT], head[i, SCALE] = weight * scale, scale

        # Eliminate yesterday's third difference, and restate the rest in today's differences.
        h0, h1, h2, h3 = head[i, 0], head[i, 1], head[i, 2], head[i, WEIGHT]
        for k in range(width):
            day = uint64(i + k)
            entry = cross[3, day] * scale
            tail[i, uint64(k)] = entry
            c0, c1, c2 = cross[0, day] - h0 * entry, cross[1, day] - h1 * entry, cross[2, day] - h2 * entry
            cross[0, day], cross[1, day], cross[2, day], cross[3, day] = c0, c1 - c0, c2 - c1, h3 * entry - c2
        for a in range(3):
            for b in range(3):
                state[a, b] -= head[i, a] * head[i, b]
            state[a, 3] = state[3, a] = h3 * head[i, a]
        state[3, 3] = h3 * head[i, OWN]
        for a in range(3, 0, -1):
            for b in range(ORDER):
                state[a, b] -= state[a - 1, b]
        for a in range(3, 0, -1):
            for b in range(ORDER):
                state[b, a] -= state[b, a - 1]

        # Today's row of H, less what the earlier pivots took from it, four pivots at a time.
        for k in range(width):
            row[uint64(k)] = band[i, uint64(k)] if i < days else 0.0
        row[0] += diagonal[i] if i < days else 1.0
        for m in range(0, min(width, i + 1), 4):
            r0, r1 = uint64(i - m), uint64(max(i - m - 1, 0))
            r2, r3 = uint64(max(i - m - 2, 0)), uint64(max(i - m - 3, 0))
            f0 = tail[r0, m]
            f1 = tail[r1, m + 1] if m + 1 <= i else 0.0
            f2 = tail[r2, m + 2] if m + 2 <= i else 0.0
            f3 = tail[r3, m + 3] if m + 3 <= i else 0.0
            for k in range(width - m):
                row[uint64(k)] -= (
                    f0 * tail[r0, uint64(m + k)]
                    + f1 * tail[r1, uint64(m + k + 1)]
                    + f2 * tail[r2, uint64(m + k + 2)]
                    + f3 * tail[r3, uint64(m + k + 3)]
                )

        # Today's x is the state's first entry.
        for a in range(ORDER):
            state[0, a] += cross[a, i]
            state[a, 0] += cross[a, i]
        state[0, 0] += row[0]
        for k in range(width):
            cross[0, uint64(i + k)] += row[uint64(k)]
    return True


@kernel
def substitute(head: np.ndarray, tail: np.ndarray, x: np.ndarray, differences: np.ndarray) -> None:
    """Overwrite r in ``x`` with the solution, and e in ``differences`` with its fourth differences."""
    days, width = len(x), tail.shape[1] - ORDER
    work = np.zeros(days + ORDER + width)
    reduced = np.zeros(days + ORDER)
    for i in range(days):
        work[i] = x[i]
    s0 = s1 = s2 = s3 = 0.0
    for i in range(days + ORDER):
        given = differences[i - ORDER] if ORDER <= i < days else 0.0
        step = reduced[i] = (given - s3) * head[i, SCALE]
        for k in range(width):
            work[uint64(i + k)] += tail[i, uint64(k)] * step
        s0, s1, s2 = s0 + head[i, 0] * step, s1 + head[i, 1] * step, s2 + head[i, 2] * step
        s3 = (head[i, WEIGHT] * s3 + head[i, OWN] * given) * head[i, SCALE]
        s0, s1, s2, s3 = s0 + work[i], s1 - s0, s2 - s1, s3 - s2
    s0 = s1 = s2 = s3 = 0.0
    for i in range(days + ORDER - 1, -1, -1):
        work[i] = s0
        s0, s1, s2 = s0 - s1, s1 - s2, s2 - s3
        total = 0.0
        for k in range(width):
            total += tail[i, uint64(k)] * work[uint64(i + k)]
        total += reduced[i] + head[i, 0] * s0 + head[i, 1] * s1 + head[i, 2] * s2 + head[i, OWN] * s3
        difference = total * head[i, SCALE]
        s3 -= difference
        if ORDER <= i < days:
            differences[i - ORDER] = difference
    for i in range(days):
        x[i] = work[i]
