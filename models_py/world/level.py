"""How a country's infections, and what its surveys should find, follow from the calibration."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from models_py.joint.assumptions import SEROCONVERSION
from models_py.joint.immunity import Immunity
from models_py.joint.parameters import knots_over, stationary_matrix
from models_py.joint.settings import JointSettings
from models_py.joint.shares import YEAR_WEEKS
from models_py.joint.surveys import information_per_person, share_of
from models_py.world import assumptions as assumed
from models_py.world.shape import Shape
from models_py.world.spread import spread

# Slopes are found by moving each parameter this far.
STEP = 1e-4


@dataclass(frozen=True)
class Country:
    """``excess_ratio`` is its excess deaths over those that it reported, or 1.

    ``surveys`` are those that are used, with the columns of ``intermediate.int_country_surveys``.
    """

    region: str
    population: float
    income_group: str
    excess_ratio: float
    shape: Shape
    surveys: pd.DataFrame

    @property
    def poverty(self) -> float:
        return assumed.POVERTY.get(self.income_group, assumed.UNKNOWN_POVERTY)


@dataclass(frozen=True)
class Linearised:
    """Surveys near one fit: ``results`` is ``by_term @ coefficients + by_own @ own``, plus errors.

    ``sampling`` is the variance of the part of each error that its sample's size and its assay explain.
    """

    results: np.ndarray
    by_term: np.ndarray
    by_own: np.ndarray
    sampling: np.ndarray


class Level:
    """The log of the pressure of `spread` is ``base + terms @ coefficients + own_terms @ own``, by week.

    Coefficients, own terms and all that follows from them have a column for each draw.
    """

    def __init__(self, country: Country, settings: JointSettings) -> None:
        self.country, shape, poverty = country, country.shape, country.poverty
        weeks, calendar = shape.weeks, shape.calendar
        self.immunity = Immunity.over(weeks, calendar, settings)
        self.omicron = calendar.elapsed("Omicron takes over", weeks)
        is_counted = weeks <= calendar.days["nearly all infected"]
        self._first_waves = self.omicron * is_counted
        # Reports that end before those waves do cannot say how large they were.
        self._pull = 0.0 if is_counted.all() else np.interp(poverty, [0, 1], assumed.OMICRON_PULL)
        # The pull undoes that part of any step at Omicron, so such a step is made larger beforehand.
        step = self.omicron / (1 - self._pull)

        size = np.log(shape.by_deaths[is_counted].sum())
        self.base = np.log(shape.infections / shape.infections[is_counted].sum()) + size
        faded = (weeks - calendar.periods["fading"][0]).days.to_numpy().clip(0) / 7 / YEAR_WEEKS
        by_week = {
            "level": 1.0,
            "poverty": poverty,
            "size": size,
            "size by poverty": size * poverty,
            "excess": np.log(country.excess_ratio),
            "deaths": (np.log(shape.by_deaths) - self.base) * (1 - self.omicron),
            "Omicron": step,
            "Omicron by poverty": step * poverty,
            "fading": settings.drift * faded,
        }
        self.terms = _columns(by_week, len(weeks))

        knots = knots_over(0, len(weeks) - 1, assumed.OWN_KNOT_WEEKS)
        whiten = stationary_matrix(len(knots), np.exp(-assumed.OWN_KNOT_WEEKS / assumed.OWN_MEMORY_WEEKS))
        drift = [np.interp(np.arange(len(weeks)), knots, each) for each in np.linalg.inv(whiten).T]
        # The smaller the epidemic that its deaths show, the less is known of why.
        self.own_terms = np.column_stack([np.ones(len(weeks)), np.full(len(weeks), size), step, *drift])
        self.own_groups = np.array(["country", "size", "Omicron", *["drift"] * len(drift)])

        rows = country.surveys
        by_survey = {"assays": 1.0, **{scope: rows["scope"] == scope for scope in ("regional", "local")}}
        self.survey_terms = _columns(by_survey, len(rows))
        days = (rows["survey_date"].to_numpy("datetime64[D]") - np.datetime64(weeks[0], "D")).astype(float)
        self._position = np.clip((days - SEROCONVERSION.mean_days) / 7, 0, len(weeks) - 1.001)[:, None]
        self._is_adjusted = rows["is_test_adjusted"].to_numpy(bool)[:, None]
        self.sample_size = rows["sample_size"].to_numpy(float)
        self.is_national = (rows["scope"] == "national").to_numpy()
        share = (rows["positive_share"].to_numpy(float) * self.sample_size + 0.5) / (self.sample_size + 1)
        self.observed = np.log(-np.log1p(-share))

    def pressure(self, coefficients: np.ndarray, own: np.ndarray, moved: ArrayLike = 0.0) -> np.ndarray:
        """By week. ``moved`` is how far each draw of the country's shape lies from its mode."""
        pressure = np.exp(self.base[:, None] + self.terms @ coefficients + self.own_terms @ own + moved)
        if self._pull:
            short = assumed.OMICRON_INFECTIONS / (self._first_waves @ pressure)
            pressure *= np.exp(np.outer(self._pull * self.omicron, np.log(short)))
        return np.hypot(pressure, np.reshape(self.country.shape.events.get("cases", 0), (-1, 1)))

    def epidemic(self, pressure: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        staying = np.exp(-assumed.WANING_PER_YEAR / YEAR_WEEKS)
        return spread(pressure, self.immunity.risks, self.immunity.kept, self.omicron, staying)

    def expected(self, coefficients: np.ndarray, own: np.ndarray, moved: ArrayLike = 0.0) -> np.ndarray:
        """Each survey's log cumulative hazard of a positive result."""
        week, part = self._position[:, 0].astype(int), self._position % 1
        positive = self.epidemic(self.pressure(coefficients, own, moved)[: week.max(initial=0) + 2])[1]
        found = (1 - part) * positive[week] + part * positive[week + 1]
        found = np.minimum(found * np.where(self._is_adjusted, 1, assumed.SENSITIVITY), 1 - 1e-9)
        false = assumed.FALSE_POSITIVES * np.where(self._is_adjusted, assumed.LEFT_IF_ADJUSTED, 1)
        return np.log(-np.log1p(-found) * np.exp(self.survey_terms @ coefficients) + false)

    def linearised(self, coefficients: np.ndarray, own: np.ndarray) -> Linearised:
        """Here each argument is one draw, with no columns."""
        at = np.append(coefficients, own)
        nearby = at[:, None] + STEP * np.eye(len(at), 1 + len(at), 1)
        centre, others = np.split(self.expected(*np.split(nearby, [len(coefficients)])), [1], axis=1)
        slopes = (others - centre) / STEP
        sampling = self.sampling(np.maximum(centre[:, 0], self.observed))
        by_term, by_own = np.split(slopes, [len(coefficients)], axis=1)
        return Linearised(self.observed - centre[:, 0] + slopes @ at, by_term, by_own, sampling)

    def sampling(self, log_hazards: np.ndarray) -> np.ndarray:
        share = share_of(log_hazards)
        false = (assumed.FALSE_POSITIVES_SD / share) ** 2
        return 1 / (self.sample_size * information_per_person(share)) + false


def _columns(values: Mapping[str, ArrayLike], rows: int) -> np.ndarray:
    """One for each coefficient."""
    columns = (np.asarray(values.get(name, 0), float) for name in assumed.COEFFICIENTS)
    return np.column_stack([np.broadcast_to(each, rows) for each in columns])
