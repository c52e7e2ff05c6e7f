"""Each variant's daily share of cases, from counts of sequences (Lobay et al. 2024)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import linalg, optimize, special

OTHER = "Other"
VARIANTS = (OTHER, "Alpha", "Beta", "Gamma", "Epsilon", "Iota", "Delta", "Omicron")
DEGREE = 3
# A variant seen on one or two dates has no finite maximum-likelihood fit. A normal prior this wide on the
# Legendre coefficients of the log odds gives it one, and leaves the others' shares all but unchanged.
PRIOR_SD = 300.0
# In sequences: how far fitted and observed totals, weighted by each basis function, may differ.
SCORE_TOLERANCE = 0.01


def variant_shares(
    counts: pd.DataFrame, dates: pd.DatetimeIndex, emergence: Mapping[str, pd.Timestamp] | None = None
) -> pd.DataFrame:
    """Fit a multinomial logistic regression with a cubic in time, and predict each day's shares.

    Parameters
    ----------
    counts
        One region's ``date``, ``variant`` and ``sequences``.
    dates
        The days to predict, in order. Counts of other days are left out.
    emergence
        The day before which a variant has no share. Earlier sequences of it are misdated, and left out.

    Returns
    -------
    One row a day, summing to 1, and one column a variant. Everything is Other before the first count; the
    last fitted shares hold after the last. A variant never seen has a share of 0.
    """
    index, emerged = pd.DatetimeIndex(dates), emergence or {}
    shares = pd.DataFrame(0.0, index=index, columns=list(VARIANTS))
    table = _count_table(counts, emerged)
    # A cubic that had to follow later years too would bend away from these.
    table = table[table.index.isin(index)]
    table = table.loc[:, table.any()]
    if table.empty:
        return shares.assign(**{OTHER: 1.0})

    first, last = table.index[0], table.index[-1]

    def basis(days: pd.Index) -> np.ndarray:
        elapsed = np.asarray((days - first).days) / max((last - first).days, 1)
        return np.polynomial.legendre.legvander(2 * elapsed.clip(0, 1) - 1, min(DEGREE, len(table) - 1))

    def exists(days: pd.Index) -> np.ndarray:
        return np.column_stack([days >= emerged.get(variant, days.min()) for variant in table.columns])

    coefficients = _fit_multinomial(table.to_numpy(float), basis(table.index), exists(table.index))
    shares.loc[index < first, OTHER] = 1.0
    counted = index[index >= first]
    shares.loc[counted, table.columns] = np.exp(_log_shares(basis(counted) @ coefficients, exists(counted)))
    return shares


def _count_table(counts: pd.DataFrame, emergence: Mapping[str, pd.Timestamp]) -> pd.DataFrame:
    """Dates by variants, without the dates and variants that have no sequences."""
    if counts.empty:
        return pd.DataFrame()
    if unknown := sorted(set(counts["variant"]) - set(VARIANTS)):
        raise ValueError(f"Unknown variants {', '.join(unknown)}; count them as {OTHER}.")
    if (counts["sequences"] < 0).any():
        raise ValueError("Counts of sequences must not be negative.")
    counts = counts.assign(date=pd.to_datetime(counts["date"]))
    is_misdated = counts["date"] < pd.to_datetime(counts["variant"].map(emergence.get))
    seen = counts[(counts["sequences"] > 0) & ~is_misdated]
    return seen.groupby(["date", "variant"])["sequences"].sum().unstack(fill_value=0)


def _log_shares(log_odds: np.ndarray, exists: np.ndarray) -> np.ndarray:
    return special.log_softmax(np.where(exists, log_odds, -np.inf), axis=1)


def _fit_multinomial(counts: np.ndarray, basis: np.ndarray, exists: np.ndarray) -> np.ndarray:
    """Coefficients of the log odds, one column a variant.

    The libraries' multinomial models take one row a sequence, and the same categories in every row.
    """
    totals, n_variants = counts.sum(axis=1, keepdims=True), counts.shape[1]

    def log_shares(beta: np.ndarray) -> np.ndarray:
        return _log_shares(basis @ beta.reshape(n_variants, -1).T, exists)

    def cost_and_gradient(beta: np.ndarray) -> tuple[float, np.ndarray]:
        logs = log_shares(beta)
        excess = (totals * np.exp(logs) - counts).T @ basis
        cost = beta @ beta / (2 * PRIOR_SD**2) - counts[exists] @ logs[exists]
        return cost, beta / PRIOR_SD**2 + excess.ravel()

    def hessian(beta: np.ndarray) -> np.ndarray:
        weighted = np.exp(log_shares(beta))[:, :, None] * basis[:, None, :]
        own = linalg.block_diag(*(weighted.transpose(1, 2, 0) @ (totals * basis)))
        flat = weighted.reshape(len(counts), -1)
        return own - flat.T @ (totals * flat) + np.eye(len(beta)) / PRIOR_SD**2

    fit = optimize.minimize(
        cost_and_gradient,
        np.zeros(n_variants * basis.shape[1]),
        jac=True,
        hess=hessian,
        method="trust-exact",
        options={"gtol": 1e-5, "maxiter": 1000},
    )
    if not np.abs(fit.jac).max() < SCORE_TOLERANCE:
        raise ValueError(f"The regression of variant shares did not converge: {fit.message}")
    return fit.x.reshape(n_variants, -1).T
