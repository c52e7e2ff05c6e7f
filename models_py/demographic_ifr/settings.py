"""What a user can change about the demographic IFR method."""

import datetime
from dataclasses import dataclass
from typing import Literal

from models_py.validation import require_between

MIN_DAYS = 56
MAX_DAYS = 1461


@dataclass(frozen=True)
class DemographicIfrSettings:
    """The ``[demographic_ifr]`` table of the settings file.

    Attributes
    ----------
    as_of, start_date
        The last and the first day fitted, 56 to 1,461 days apart.
    age_schedule
        Fatality by age: a blend of Verity et al. (2020) and Levin et al. (2020), or either alone.
    reported_death_ratio
        rho, the share of deaths that is reported: 0.8 means that a fifth are missed.
    use_life_table
        Allow for other causes of death, if a life table is loaded. All regions share one.
    min_deaths, max_daily_growth
        A day has shares only with so many deaths, and a toll that grew by less than this a day over 30 days.
    runs
        Runs of the model. More give steadier figures.
    max_rounds
        Rounds of tempering before the fit fails.
    """

    as_of: datetime.date = datetime.date(2020, 9, 8)
    start_date: datetime.date = datetime.date(2020, 2, 1)
    age_schedule: Literal["blend", "verity", "levin"] = "blend"
    reported_death_ratio: float = 1.0
    use_life_table: bool = True
    min_deaths: int = 500
    max_daily_growth: float = 0.005
    runs: int = 3000
    max_rounds: int = 60

    def __post_init__(self) -> None:
        require_between(
            self,
            reported_death_ratio=(0.01, 10),
            min_deaths=(1, 10_000_000),
            max_daily_growth=(0.0001, 1),
            runs=(200, 50_000),
            max_rounds=(1, 1000),
        )
        if not MIN_DAYS <= (self.as_of - self.start_date).days <= MAX_DAYS:
            raise ValueError(
                f"as_of is {self.as_of}; it must be from {MIN_DAYS} to {MAX_DAYS} days after "
                f"start_date, which is {self.start_date}"
            )


# The defaults already make every choice that the paper states.
PAPER: dict[str, object] = {}
