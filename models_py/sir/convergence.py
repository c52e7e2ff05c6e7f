"""Decide whether the chains of a fit can be trusted."""

import warnings
from dataclasses import dataclass

import numpy as np

from models_py.sir.coordinates import Epidemics

with warnings.catch_warnings(action="ignore", category=FutureWarning):
    # ArviZ announces its next major version.
    import arviz

MAX_R_HAT = 1.02
MIN_ESS = 400
MAX_DIVERGENT_SHARE = 0.01
# Beyond this the chains describe different epidemics, and no summary of them means anything.
HOPELESS_R_HAT = 1.5
PATH_DAYS_CHECKED = 12


@dataclass(frozen=True)
class Convergence:
    """The worst rank-normalised R-hat and bulk effective sample size of any quantity checked."""

    max_r_hat: float
    min_ess: float
    divergences: int
    draws: int

    @property
    def has_mixed(self) -> bool:
        return self.max_r_hat <= MAX_R_HAT and self.min_ess >= MIN_ESS

    @property
    def has_diverged(self) -> bool:
        return self.divergences > MAX_DIVERGENT_SHARE * self.draws

    @property
    def is_ok(self) -> bool:
        return self.has_mixed and not self.has_diverged

    @property
    def is_hopeless(self) -> bool:
        return self.max_r_hat > HOPELESS_R_HAT

    @property
    def is_stuck(self) -> bool:
        """Whether the chains have stopped in different places, at an edge of what the model allows."""
        return self.is_hopeless and self.has_diverged

    @property
    def shortfall(self) -> float:
        """How many times its limit the worst measure is."""
        return max(
            (self.max_r_hat - 1) / (MAX_R_HAT - 1),
            MIN_ESS / max(self.min_ess, 1),
            self.divergences / self.draws / MAX_DIVERGENT_SHARE,
        )

    def faults(self) -> list[str]:
        """Each limit that was missed, in words."""
        faults = []
        if self.max_r_hat > MAX_R_HAT:
            faults.append(f"R-hat {self.max_r_hat:.3f} (limit {MAX_R_HAT})")
        if self.min_ess < MIN_ESS:
            faults.append(f"{int(self.min_ess)} effective draws ({MIN_ESS} needed)")
        if self.has_diverged:
            faults.append(
                f"{self.divergences} of {self.draws} draws diverged (limit {MAX_DIVERGENT_SHARE:.0%})"
            )
        return faults


def checked_quantities(epidemics: Epidemics, chains: int) -> dict[str, np.ndarray]:
    """Every scalar, the final total, and infections on a grid of days, each with one row a chain."""
    grid = np.linspace(0, epidemics.infections.shape[1] - 1, PATH_DAYS_CHECKED).astype(int)
    quantities = {
        **epidemics.parameters,
        "cumulative_infections": epidemics.cumulative_infections[:, -1],
        **{f"infections on day {day + 1}": epidemics.infections[:, day] for day in grid},
    }
    return {name: values.reshape(chains, -1) for name, values in quantities.items()}


def effective_draws(by_chain: np.ndarray) -> float:
    return float(arviz.ess(by_chain, method="bulk"))


def check_convergence(epidemics: Epidemics, chains: int, divergences: int) -> Convergence:
    """Judge the worst of the checked quantities. Rows hold chain after chain."""
    draws, by_chain = len(epidemics.infections), checked_quantities(epidemics, chains).values()
    if not all(np.isfinite(values).all() and np.ptp(values, axis=1).all() for values in by_chain):
        return Convergence(np.inf, 0, divergences, draws)  # a chain that never moved
    r_hat = np.max([arviz.rhat(values, method="rank") for values in by_chain])
    ess = np.min([effective_draws(values) for values in by_chain])
    return Convergence(float(np.nan_to_num(r_hat, nan=np.inf)), float(np.nan_to_num(ess)), divergences, draws)
