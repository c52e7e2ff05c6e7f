"""Each variant's daily share of cases, from counts of sequences (Lobay et al. 2024)."""

import numpy as np
import pandas as pd
from scipy import optimize, special

OTHER = "Other"
VARIANTS = (OTHER, "Alpha", "Beta", "Gamma", "Epsilon", "Iota", "Delta", "Omicron")
DEGREE = 3
# A variant seen on one or two dates has no finite maximum-likelihood fit. A normal prior this wide on the
# Legendre coefficients of the log odds gives it one, and leaves the others' shares all but unchanged.
PRIOR_SD = 300.0
# In sequences: how far fitted and observed totals, weighted by each basis function, may differ.
SCORE_TOLERANCE = 0.01


def variant_shares(counts: pd.DataFrame, dates: pd.DatetimeIndex) -> pd.DataFrame:
    """Fit a multinomial logistic regression with a cubic in time, and predict each day's shares.

    Parameters
    ----------
    counts
        One region's ``date``, ``variant`` and ``sequences``.
    dates
        The days to predict.

    Returns
    -------
    One row a day, summing to 1, and one column a variant. Everything is Other before the first count; the
    last fitted shares hold after the last. A variant never seen has a share of 0.
    """
    index = pd.DatetimeIndex(dates)
    shares = pd.DataFrame(0.0, index=index, columns=list(VARIANTS))
    table = _count_table(counts)
    if table.empty:
        return shares.assign(**{OTHER: 1.0})

    first, last = table.index[0], table.index[-1]

    def basis(days: pd.Index) -> np.ndarray:
        elapsed = np.asarray((days - first).days) / max((last - first).days, 1)
        return np.polynomial.legendre.legvander(2 * elapsed.clip(0, 1) - 1, min(DEGREE, len(table) - 1))

    coefficients = _fit_multinomial(table.to_numpy(float), basis(table.index))
    shares[table.columns] = special.softmax(basis(index) @ coefficients, axis=1)
    shares.loc[index < first] = [float(variant == OTHER) for variant in VARIANTS]
    return shares


def _count_table(counts: pd.DataFrame) -> pd.DataFrame:
    """Dates by variants, without the dates and variants that have no sequences."""
    if counts.empty:
        return pd.DataFrame()
    if unknown := sorted(set(counts["variant"]) - set(VARIANTS)):
        raise ValueError(f"Unknown variants {', '.join(unknown)}; count them as {OTHER}.")
    if (counts["sequences"] < 0).any():
        raise ValueError("Counts of sequences must not be negative.")
    seen = counts[counts["sequences"] > 0]
    by_date = seen.groupby([pd.to_datetime(seen["date"]), "variant"])["sequences"].sum()
    return by_date.unstack(fill_value=0)


def _fit_multinomial(counts: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """Coefficients of the log odds, one column a variant.

    statsmodels' multinomial model takes one row a sequence. Its Poisson model with a free intercept for each
    date has the same maximum and takes counts.
    """
    from statsmodels.discrete.discrete_model import Poisson  # Slow to import.

    n_dates, n_variants = counts.shape
    intercepts = np.kron(np.eye(n_dates), np.ones((n_variants, 1)))
    design = np.hstack([intercepts, np.kron(basis, np.eye(n_variants))])
    exposure = np.repeat(counts.sum(axis=1) / n_variants, n_variants)
    model = Poisson(counts.ravel(), design, exposure=exposure, check_rank=False)
    precision = np.where(np.arange(design.shape[1]) < n_dates, 0.0, PRIOR_SD**-2)
    with np.errstate(over="ignore"):
        fit = optimize.minimize(
            lambda beta: precision @ beta**2 / 2 - model.loglike(beta),
            np.zeros(design.shape[1]),
            jac=lambda beta: precision * beta - model.score(beta),
            hess=lambda beta: np.diag(precision) - model.hessian(beta),
            method="trust-exact",
            options={"gtol": 1e-5, "maxiter": 1000},
        )
    if not np.abs(fit.jac).max() < SCORE_TOLERANCE:
        raise ValueError(f"The regression of variant shares did not converge: {fit.message}")
    return fit.x[n_dates:].reshape(-1, n_variants)
