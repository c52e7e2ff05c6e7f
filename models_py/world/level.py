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
from models_py.world import assumptions as assumed
from models_py.world.shape import Shape
from models_py.world.spread import spread

# Slopes are found by moving each parameter this far.
STEP = 1e-4


@dataclass(frozen=True)
class Country:
    """``excess_ratio`` is its excess deaths over those that it reported, or 1.

    ``surveys`` are those that are used, with the columns of ``intermediate.int_country_surveys``. If the
    world's reports go on after Omicron's first waves, it ``is_long_after``, and has had them.
    """

    region: str
    population: float
    income_group: str
    excess_ratio: float
    shape: Shape
    surveys: pd.DataFrame
    is_long_after: bool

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
        has_had_them = country.is_long_after and self._first_waves.sum() >= assumed.DRY_WEEKS
        self._pull = np.interp(poverty, [0, 1], assumed.OMICRON_PULL) * has_had_them
        # The pull undoes that part of any step at Omicron, so such a step is made larger beforehand.
        step = self.omicron / (1 - self._pull)

        size = np.log(shape.by_deaths[is_counted].sum())
        self.base = np.log(shape.infections / shape.infections[is_counted].sum()) + size
        # What surveys from before Omicron taught is carried no further.
        early = np.minimum(np.arange(len(weeks)), np.sum(self.omicron == 0) - 1)
        faded = (weeks - calendar.periods["fading"][0]).days.to_numpy().clip(0) / 7 / YEAR_WEEKS
        by_week = {
            "level": 1.0,
            "poverty": poverty,
            "size": size,
            "size by poverty": size * poverty,
            "excess": np.log(country.excess_ratio),
            "deaths": (np.log(shape.by_deaths) - self.base)[early],
            "Omicron": step,
            "Omicron by poverty": step * poverty,
            "fading": settings.drift * faded,
        }
        self.terms = _columns(by_week, len(weeks))

        knots = knots_over(0, len(weeks) - 1, assumed.OWN_KNOT_WEEKS)
        whiten = stationary_matrix(len(knots), np.exp(-assumed.OWN_KNOT_WEEKS / assumed.OWN_MEMORY_WEEKS))
        drift = [np.interp(np.arange(len(weeks)), knots, each) for each in np.linalg.inv(whiten).T]
        # The smaller the epidemic that its deaths show, the less is known of why.
        self.own_terms = np.column_stack(
            [np.tile([1, np.sqrt(poverty), size], (len(weeks), 1)), step, *drift]
        )
        self.own_groups = np.array(["country", "poverty", "size", "Omicron", *["drift"] * len(drift)])

        rows = country.surveys
        self.is_national = (rows["scope"] == "national").to_numpy()
        by_survey = {
            "assays": 1.0,
            "regional": rows["scope"] == "regional",
            "local": rows["scope"] == "local",
            "part by poverty": ~self.is_national * poverty,
        }
        self.survey_terms = _columns(by_survey, len(rows))
        days = (rows["survey_date"].to_numpy("datetime64[D]") - np.datetime64(weeks[0], "D")).astype(float)
        self._position = np.clip((days - SEROCONVERSION.mean_days) / 7, 0, len(weeks) - 1.001)[:, None]
        self._is_adjusted = rows["is_test_adjusted"].to_numpy(bool)[:, None]
        self.sample_size = rows["sample_size"].to_numpy(float)
        share = (rows["positive_share"].to_numpy(float) * self.sample_size + 0.5) / (self.sample_size + 1)
        self.observed = np.log(assumed.CUSHION - np.log1p(-share))

    def pressure(self, coefficients: np.ndarray, own: np.ndarray, moved: ArrayLike = 0.0) -> np.ndarray:
        """By week. ``moved`` is how far each draw of the country's shape lies from its mode."""
        pressure = np.exp(self.base[:, None] + self.terms @ coefficients + self.own_terms @ own + moved)
        if self._pull:
            short = assumed.OMICRON_INFECTIONS / (self._first_waves @ pressure)
            pressure *= np.exp(np.outer(self._pull * self.omicron, np.log(short)))
        return pressure

    def epidemic(self, pressure: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        least = self.country.shape.events["cases"] / assumed.MOST_DETECTED
        immunity, staying = self.immunity, np.exp(-assumed.WANING_PER_YEAR / YEAR_WEEKS)
        return spread(
            pressure, least, self.omicron, immunity.risks, immunity.kept, assumed.UNEVEN_EXPOSURE, staying
        )

    def expected(self, coefficients: np.ndarray, own: np.ndarray, moved: ArrayLike = 0.0) -> np.ndarray:
        """What each survey should find, on the scale of `as_shares`."""
        week, part = self._position[:, 0].astype(int), self._position % 1
        positive = self.epidemic(self.pressure(coefficients, own, moved)[: week.max(initial=0) + 2])[1]
        found = (1 - part) * positive[week] + part * positive[week + 1]
        found = np.minimum(found * np.where(self._is_adjusted, 1, assumed.SENSITIVITY), 1 - 1e-9)
        false = assumed.FALSE_POSITIVES * np.where(self._is_adjusted, assumed.LEFT_IF_ADJUSTED, 1)
        return np.log(-np.log1p(-found) * np.exp(self.survey_terms @ coefficients) + false + assumed.CUSHION)

    def linearised(self, coefficients: np.ndarray, own: np.ndarray) -> Linearised:
        """Here each argument is one draw, with no columns."""
        at = np.append(coefficients, own)
        nearby = at[:, None] + STEP * np.eye(len(at), 1 + len(at), 1)
        centre, others = np.split(self.expected(*np.split(nearby, [len(coefficients)])), [1], axis=1)
        slopes = (others - centre) / STEP
        sampling = self.sampling(np.maximum(centre[:, 0], self.observed))
        by_term, by_own = np.split(slopes, [len(coefficients)], axis=1)
        return Linearised(self.observed - centre[:, 0] + slopes @ at, by_term, by_own, sampling)

    def sampling(self, results: np.ndarray) -> np.ndarray:
        """The variance that chance and false positives give to results like these."""
        odds = np.expm1(np.exp(results) - assumed.CUSHION)
        return (odds / self.sample_size + assumed.FALSE_POSITIVES_SD**2) / np.exp(2 * results)


def as_shares(results: np.ndarray) -> np.ndarray:
    """From the scale on which surveys are compared: the log of a cumulative hazard plus a cushion."""
    return -np.expm1(np.minimum(assumed.CUSHION - np.exp(results), 0))


def _columns(values: Mapping[str, ArrayLike], rows: int) -> np.ndarray:
    """One for each coefficient."""
    columns = (np.asarray(values.get(name, 0), float) for name in assumed.COEFFICIENTS)
    return np.column_stack([np.broadcast_to(each, rows) for each in columns])
