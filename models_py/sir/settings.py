"""What a user can change about the SIR method."""

from dataclasses import dataclass
from typing import Literal

from models_py.validation import require_between

CHAINS = 2


@dataclass(frozen=True)
class SirSettings:
    """The ``[sir]`` table of the settings file.

    Attributes
    ----------
    use_cases
        Without cases, only surveyed regions have a level.
    survey_order
        The surveyed regions that are fitted first. Any others follow by date.
    pair_draws_by
        How a total pairs its regions' draws: by their rank in phi, or at random as in the paper.
    infectious_days_mean, infectious_days_sd
        The first region's prior for the infectious period.
    use_stored_priors
        Whether a run without surveys takes the four ``stored_`` priors, with a warning.
    death_delay_mean_days
        From infection to death.
    draws, stored_draws
        Draws per chain, tripled in a region with surveys; and those kept, at most twice ``draws``.
    max_attempts, time_budget_seconds
        Limits on sampling each region. If time runs out, the seed no longer fixes the result.
    gradient
        With "pymc", PyMC compiles and differentiates the literal model for each region, which takes minutes.
    """

    use_cases: bool = True
    survey_order: tuple[str, ...] = ("IN", "OH")
    pair_draws_by: Literal["phi", "random"] = "phi"
    infectious_days_mean: float = 8.5
    infectious_days_sd: float = 1.5
    use_stored_priors: bool = True
    # Ohio's posterior, after Indiana's, under the paper preset, on the COVID Tracking Project's reports
    # through 2021-03-07: `learned_priors` of its 400 stored draws. Means and sds are before truncation.
    stored_phi_mean: float = 0.432
    stored_phi_sd: float = 0.0338
    stored_infectious_days_mean: float = 12.01
    stored_infectious_days_sd: float = 0.666
    death_delay_mean_days: float = 23.1
    draws: int = 400
    stored_draws: int = 400
    max_attempts: int = 6
    time_budget_seconds: float = 300
    gradient: Literal["kernel", "pymc"] = "kernel"

    def __post_init__(self) -> None:
        require_between(
            self,
            infectious_days_mean=(5.5, 11.5),
            infectious_days_sd=(0.01, 100),
            stored_phi_mean=(0, 2),
            stored_phi_sd=(0.001, 100),
            stored_infectious_days_mean=(4, 13),
            stored_infectious_days_sd=(0.1, 100),
            death_delay_mean_days=(5, 35),
            draws=(20, 20_000),
            stored_draws=(40, 4000),
            max_attempts=(1, 10),
            time_budget_seconds=(1, 86_400),
        )


PAPER = {"pair_draws_by": "random"}
