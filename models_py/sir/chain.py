"""The chain of priors: what regions with random surveys teach the regions fitted after them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, stats

from models_py.results import Check, Fit
from models_py.sir.data import BOUNDS, Priors, SirData
from models_py.sir.settings import SirSettings

LEVEL_CHECK = "level_from_surveys"


@dataclass(frozen=True)
class RegionFit(Fit):
    """A fit with estimates, and its posterior in the form of the next region's priors."""

    learned: Priors | None = None


@dataclass(frozen=True)
class Chain:
    """The priors so far, and the regions with surveys whose fits failed or carry a warning.

    ``stored_from`` says where the priors come from when no survey of the run has taught them.
    """

    priors: Priors
    failed: tuple[str, ...] = ()
    warned: tuple[str, ...] = ()
    stored_from: str | None = None
    taught_by: tuple[str, ...] = ()

    @property
    def stored_caveat(self) -> str | None:
        return self.stored_from and (
            "No region has a random survey within its dates, so it uses stored priors for phi and gamma, "
            f"from {self.stored_from}. Its level of infections is only right if they hold here too."
        )

    def after(self, link: Fit) -> "Chain":
        """Add the fit of a region with surveys. One that failed leaves the priors as they were."""
        if not isinstance(link, RegionFit) or link.learned is None:
            return replace(self, failed=(*self.failed, link.region))
        warned = (link.region,) if link.diagnostics.status == "warning" else ()
        return Chain(
            link.learned, self.failed, self.warned + warned, taught_by=(*self.taught_by, link.region)
        )

    def check(self, data: SirData, use_cases: bool) -> Check:
        return Check.from_faults(LEVEL_CHECK, self.caveats(data, use_cases), "Random surveys set its level.")

    def caveats(self, data: SirData, use_cases: bool) -> list[str]:
        """Say what is weak about the level of infections that this chain gives a region."""
        caveats = [self.stored_caveat] if self.stored_caveat else []
        if self.failed:
            caveats.append(f"Its priors lack the surveys of {', '.join(self.failed)}, where the fit failed.")
        if self.warned:
            caveats.append(f"Its priors come from {', '.join(self.warned)}, where the fit has a warning.")
        if len(data.surveys):
            return caveats
        if not use_cases:
            cause = "it has no survey, and sir.use_cases is false"
        elif not len(data.periods):
            cause = "it has no survey, and no reports of cases and tests"
        elif np.isinf(self.priors.phi_sd):
            cause = "no region with cases, tests and a random survey within its dates was fitted"
        else:
            return caveats
        return [f"The level of infections rests on the prior alone: {cause}.", *caveats]


def first_chain(settings: SirSettings, has_surveys: bool) -> Chain:
    """Vague priors for surveys to sharpen or, in a run with no survey, the stored ones."""
    if has_surveys or not (settings.use_stored_priors and settings.use_cases):
        return Chain(Priors(settings.infectious_days_mean, settings.infectious_days_sd))
    priors = _stored_priors(settings)
    is_default = priors == _stored_priors(SirSettings())
    origin = "the surveys of Indiana and Ohio in 2020" if is_default else "the settings"
    return Chain(priors, stored_from=origin)


def _stored_priors(settings: SirSettings) -> Priors:
    days = settings.stored_infectious_days_mean, settings.stored_infectious_days_sd
    return Priors(*days, settings.stored_phi_mean, settings.stored_phi_sd)


def fit_truncated_normal(draws: np.ndarray, low: float, high: float) -> tuple[float, float]:
    """Return the maximum-likelihood mean and sd, before truncation, of a normal cut to [low, high].

    Draws that pile up at a bound have a smaller mean and sd than the normal that describes them. The
    likelihood can then rise without end as the mean recedes, so the search stays near the range.
    """
    width = high - low

    def cost(guess: np.ndarray) -> float:
        mean, sd = guess[0], np.exp(guess[1])
        return -stats.truncnorm.logpdf(draws, (low - mean) / sd, (high - mean) / sd, mean, sd).mean()

    limits = [(low - width, high + width), (np.log(1e-4 * width), np.log(10 * width))]
    mean, log_sd = optimize.minimize(cost, [draws.mean(), np.log(draws.std())], bounds=limits).x
    return float(mean), float(np.exp(log_sd))


def learned_priors(parameters: Mapping[str, np.ndarray], before: Priors) -> Priors:
    """Fit the next priors to posterior draws. A fit without phi hands on the prior that it was given."""
    days = fit_truncated_normal(parameters["infectious_days"], *BOUNDS["infectious_days"])
    if "phi" not in parameters:
        return Priors(*days, before.phi_mean, before.phi_sd)
    return Priors(*days, *fit_truncated_normal(parameters["phi"], *BOUNDS["phi"]))
