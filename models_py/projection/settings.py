"""The scenarios to project: the two that were published, and the user's."""

import datetime
from dataclasses import dataclass
from typing import Literal

from models_py.validation import require_between

MAX_DAYS = 1830
# The papers give daily numbers for 328,239,523 people. As rates they suit a region of any size.
_PAPERS_100K = 3282.39523

MIN_HISTORY_DAYS = 14


@dataclass(frozen=True)
class Scenario:
    """One ``[[projection.scenarios]]`` table. A skipped scenario keeps its row, with the reason.

    Attributes
    ----------
    region
        A code or a name. None is the nation.
    start_date, end_date
        The last day taken from the fit, and the last projected, which is by default a year later.
    vaccination
        "observed" follows the source ``owid``, which ``--through`` does not cut. "ramp" rises from 0.
    observed_until, max_pace_per_100k
        After that day, or the record's end, the last 93 days' trend goes on, up to so many people a day.
    ramp_pace_per_100k, ramp_days
        A ramp's final pace in people a day, or the range of that pace; and the days taken to reach it.
    eligible
        "unconfirmed" vaccinates everyone but confirmed cases.
    reproduction, history_days
        "ar1" is an autoregression of so many days of each draw's past, by default those since the first wave.
    reproduction_number
        For "fixed": its value before immunity, by default each draw's last.
    ifr
        The infection fatality rate, or "fitted" for each draw's own.
    """

    name: str
    region: str | None = None
    start_date: datetime.date = datetime.date(2021, 1, 6)
    end_date: datetime.date | None = None
    vaccination: Literal["observed", "ramp", "none"] = "observed"
    observed_until: datetime.date | None = None
    max_pace_per_100k: float = 2_000_000 / _PAPERS_100K
    ramp_pace_per_100k: float | tuple[float, ...] | None = None
    ramp_days: int = 53
    eligible: Literal["everyone", "unconfirmed"] = "everyone"
    reproduction: Literal["ar1", "fixed"] = "ar1"
    reproduction_number: float | None = None
    history_days: int | None = None
    ifr: float | Literal["fitted"] = 0.0068

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise ValueError("name is blank; give the scenario a name")
        if not 1900 <= self.start_date.year <= 2200:
            raise ValueError(f"start_date is {self.start_date}; check its year")
        if not 1 <= self.days <= MAX_DAYS:
            raise ValueError(
                f"end_date is {self.end_date}; it must be 1 to {MAX_DAYS} days after "
                f"start_date, {self.start_date}"
            )
        if self.ifr != "fitted" and not 0 <= self.ifr <= 0.1:
            raise ValueError(f"ifr is {self.ifr:g}; give a fraction up to 0.1, such as 0.0068 for 0.68%")
        self._check_vaccination()
        self._check_reproduction()

    @property
    def days(self) -> int:
        return (self.end_date - self.start_date).days if self.end_date else 365

    @property
    def ramp_paces(self) -> tuple[float, ...]:
        """The ramp's final pace, or the two ends of its range."""
        pace = self.ramp_pace_per_100k
        return () if pace is None else pace if isinstance(pace, tuple) else (pace,)

    @property
    def assumptions(self) -> str:
        """The settings in force, written as in the settings file."""
        unused = {"name", "region", "start_date", "end_date"} | {
            "observed": {"ramp_days"},
            "ramp": {"max_pace_per_100k"},
            "none": {"ramp_days", "max_pace_per_100k", "eligible"},
        }[self.vaccination]
        if self.reproduction == "fixed":
            unused.add("history_days")
        given = {key: value for key, value in vars(self).items() if key not in unused and value is not None}
        return "; ".join(f"{key} = {_written(value)}" for key, value in given.items())

    def _check_vaccination(self) -> None:
        require_between(self, max_pace_per_100k=(0, 100_000), ramp_days=(0, MAX_DAYS))
        self._only_with("ramp_pace_per_100k", "vaccination", "ramp")
        self._only_with("observed_until", "vaccination", "observed")
        paces = self.ramp_paces
        if self.vaccination == "ramp" and not (
            len(paces) in (1, 2) and 0 <= paces[0] <= paces[-1] <= 100_000
        ):
            raise ValueError(
                "a ramp needs ramp_pace_per_100k, the people vaccinated a day per 100,000 (0 to 100,000); "
                "give a number, such as 200, or a range, such as [150, 230]"
            )

    def _check_reproduction(self) -> None:
        self._only_with("reproduction_number", "reproduction", "fixed")
        require_between(self, reproduction_number=(0, 20), history_days=(MIN_HISTORY_DAYS, 10_000))

    def _only_with(self, name: str, switch: str, value: str) -> None:
        if getattr(self, name) is not None and getattr(self, switch) != value:
            raise ValueError(f'{name} applies only with {switch} = "{value}"; set that, or remove {name}')


def _written(value: object) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_written, value))}]"
    return f"{value:g}" if isinstance(value, float) else str(value)


PUBLISHED = {
    "journal": Scenario("journal", observed_until=datetime.date(2021, 4, 16)),
    "preprint": Scenario(
        "preprint",
        vaccination="ramp",
        ramp_pace_per_100k=(500_000 / _PAPERS_100K, 750_000 / _PAPERS_100K),
        eligible="unconfirmed",
        reproduction="fixed",
    ),
}


@dataclass(frozen=True)
class ProjectionSettings:
    """The ``[projection]`` table of the settings file.

    Attributes
    ----------
    published
        Which of the papers' scenarios to run.
    suppression_per_100k
        The epidemic counts as suppressed once daily infections stay under this.
    """

    published: tuple[Literal["journal", "preprint"], ...] = ("journal", "preprint")
    scenarios: tuple[Scenario, ...] = ()
    suppression_per_100k: float = 5000 / _PAPERS_100K

    def __post_init__(self) -> None:
        require_between(self, suppression_per_100k=(0.001, 1000))
        names = [*PUBLISHED, *(scenario.name for scenario in self.scenarios)]
        for name in names:
            if names.count(name) > 1:
                owner = "a published scenario" if name in PUBLISHED else "another scenario"
                raise ValueError(f"the name {name!r} belongs to {owner}; give each scenario its own")

    @property
    def all_scenarios(self) -> list[Scenario]:
        return [*(PUBLISHED[name] for name in dict.fromkeys(self.published)), *self.scenarios]


PAPER: dict[str, object] = {}
