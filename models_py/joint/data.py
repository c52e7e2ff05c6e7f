"""The observations of regions that are fitted together, and the weeks that they span."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from models_py.basis import surveys_end
from models_py.joint.ages.data import AgeData
from models_py.joint.calendar import Calendar
from models_py.joint.calibration import Calibration
from models_py.streams import STREAMS

WEEK = pd.Timedelta(weeks=1)
# The infections behind a first report come this much earlier.
LEAD_WEEKS = 5


@dataclass(frozen=True)
class JointData:
    """Weeks are named by their last day, a Saturday.

    It caches nothing, because one thread may read it while another sends it to a worker.

    Parameters
    ----------
    regions
        Indexed by region: ``population``, and ``age_ifr``, the fatality rate that its ages imply, or NaN.
        Optionally ``calibration``: the `Calibration` of its country, or None.
    counts
        ``region``, ``stream``, ``week_ending``, ``count``, the ``weeks`` that it covers, and
        ``is_by_report_date``. The count of a stream that is a rate is that rate. A report is expected to be
        the share ``completeness`` of what it will become, and has a known log ``sd`` beside the learnt one.
        One that ``looks_incomplete`` is not fitted. These last three columns are optional.
    covariates
        ``region``, ``week_ending``, the week's ``tests`` and ``vaccinated_share`` (0 to 1). Each may be NaN.
    surveys
        One row a result, with the columns of ``intermediate.int_joint_surveys``.
    steps
        ``region``, ``stream`` and the ``date`` from which it is counted in another way.
    ages
        The surveys by age, if there are any. They share out the infections, and do not set their level.
    """

    regions: pd.DataFrame
    counts: pd.DataFrame
    covariates: pd.DataFrame
    surveys: pd.DataFrame
    weeks: pd.DatetimeIndex
    calendar: Calendar
    steps: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["region", "stream", "date"]))
    ages: AgeData | None = None

    def __post_init__(self) -> None:
        if unknown := sorted(set(self.counts["stream"].unique()) - STREAMS.keys()):
            raise ValueError(f"The stream {unknown[0]} is not declared; add it to models_py/streams.py.")

    @classmethod
    def of(
        cls,
        regions: pd.DataFrame,
        counts: pd.DataFrame,
        covariates: pd.DataFrame,
        surveys: pd.DataFrame,
        weeks: pd.DatetimeIndex | None = None,
        *,
        calendar: Calendar,
    ) -> Self:
        """Keep the rows of these regions and weeks. By default the weeks are those that the counts span."""
        counts = counts[counts["region"].isin(regions.index)]
        if weeks is None:
            seen = counts[counts["count"] > 0]
            first = (seen["week_ending"] - (seen["weeks"].astype(int) - 1 + LEAD_WEEKS) * WEEK).min()
            weeks = pd.date_range(
                max(first, calendar.days["first week"]), counts["week_ending"].max(), freq="7D"
            )
        covariates, surveys = (rows[rows["region"].isin(regions.index)] for rows in (covariates, surveys))
        surveys = surveys[_within(surveys, weeks)]
        return replace(
            cls.of_counts(regions, counts, weeks, calendar),
            covariates=covariates[covariates["week_ending"].isin(weeks)].reset_index(drop=True),
            surveys=_in_order(surveys, regions, "series", "site", "survey_date"),
        )

    @classmethod
    def of_counts(
        cls, regions: pd.DataFrame, counts: pd.DataFrame, weeks: pd.DatetimeIndex, calendar: Calendar
    ) -> Self:
        counts = counts[counts["region"].isin(regions.index) & counts["week_ending"].isin(weeks)]
        counts = _in_order(counts, regions, "stream", "week_ending")
        for column, usual in (("completeness", 1.0), ("sd", 0.0), ("looks_incomplete", False)):
            counts[column] = counts[column].fillna(usual).astype(type(usual)) if column in counts else usual
        return cls(
            regions, counts, pd.DataFrame(), pd.DataFrame(columns=["region", "is_fitted"]), weeks, calendar
        )

    def through(self, last: pd.Timestamp) -> Self:
        tables = self.regions, self.counts, self.covariates, self.surveys
        weeks = self.weeks[self.weeks <= last]
        return self.of(*tables, weeks, calendar=self.calendar).with_steps(self.steps).with_ages(self.ages)

    def with_ages(self, ages: AgeData | None) -> Self:
        return replace(self, ages=ages and ages.keeping(_within(ages.results, self.weeks)))

    def with_steps(self, steps: pd.DataFrame) -> Self:
        is_within = steps["region"].isin(self.regions.index) & (
            pd.to_datetime(steps["date"]) <= self.weeks[-1]
        )
        return replace(self, steps=steps[is_within].drop_duplicates(ignore_index=True))

    def withholding(self, is_withheld: np.ndarray) -> Self:
        """These surveys are predicted but not fitted. A calibration that may rest on them goes with them."""
        surveys = self.surveys.assign(is_fitted=self.surveys["is_fitted"] & ~is_withheld)
        seen = self._countries_of(self.surveys[is_withheld])
        kept = {
            region: its
            for region, its in self.calibrations.items()
            if not (its.surveys and its.country in seen)
        }
        return replace(self, surveys=surveys).with_calibrations(kept)

    def with_calibrations(self, by_region: Mapping[str, Calibration]) -> Self:
        column = np.array([by_region.get(region) for region in self.regions.index], object)
        return replace(self, regions=self.regions.assign(calibration=column))

    @property
    def calibrations(self) -> dict[str, Calibration]:
        return {region: its for region, its in dict(self.regions.get("calibration", {})).items() if its}

    @property
    def countries(self) -> np.ndarray:
        """By region, the name of the country whose calibration it has, or a blank."""
        known = self.calibrations
        return np.array([known[region].country if region in known else "" for region in self.regions.index])

    @property
    def are_countries(self) -> bool:
        """Whether most regions have a calibration to themselves."""
        return 2 * len(set(self.countries) - {""}) > len(self.regions)

    @property
    def resting_on_calibrations(self) -> dict[str, Calibration]:
        """The regions in whose country no survey is fitted."""
        surveyed = self._countries_of(self.fitted_surveys)
        return {region: its for region, its in self.calibrations.items() if its.country not in surveyed}

    def _countries_of(self, surveys: pd.DataFrame) -> set[str]:
        regions = set(surveys["region"])
        return {its.country for region, its in self.calibrations.items() if region in regions}

    @property
    def population(self) -> np.ndarray:
        return self.regions["population"].to_numpy(float)

    def exposure(self, stream: str) -> np.ndarray:
        """By region: what infections a head are multiplied by, before the stream's share of them is taken."""
        return self.population if STREAMS[stream].is_count else np.ones(len(self.regions))

    @property
    def fitted_surveys(self) -> pd.DataFrame:
        return self.surveys[self.surveys["is_fitted"].to_numpy(bool)]

    @property
    def surveys_end(self) -> pd.Timestamp | None:
        return surveys_end(self.fitted_surveys)

    @property
    def streams(self) -> dict[str, list[str]]:
        """Those that each region reports."""
        found = set(self.counts.groupby(["region", "stream"]).indices)
        return {
            region: [name for name in STREAMS if (region, name) in found] for region in self.regions.index
        }

    def position(self, dates: pd.Series | pd.Timestamp | Sequence[pd.Timestamp]) -> np.ndarray:
        """Dates as fractional numbers of weeks, where a whole number is the middle of that week."""
        days = (np.asarray(dates, "datetime64[D]") - np.datetime64(self.weeks[0], "D")).astype(float)
        return (days + 3) / 7

    def cells(self, rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """Each row's region and week, as indices."""
        return self.regions.index.get_indexer(rows["region"]), self.weeks.get_indexer(rows["week_ending"])

    def grid(self, rows: pd.DataFrame, column: str) -> np.ndarray:
        """A column by region and week, NaN where there is no row."""
        values = np.full((len(self.regions), len(self.weeks)), np.nan)
        values[self.cells(rows)] = rows[column].to_numpy(float, na_value=np.nan)
        return values

    def weekly(self, stream: str) -> np.ndarray:
        """A stream by region and week, each report shared evenly among its weeks. NaN where unknown."""
        rows = self.counts[self.counts["stream"] == stream]
        (region, week), span = self.cells(rows), rows["weeks"].to_numpy(int)
        span = np.minimum(span, week + 1)
        values = np.full((len(self.regions), len(self.weeks)), np.nan)
        row, back = runs(span)
        values[region[row], week[row] - back] = (rows["count"].to_numpy(float) / span)[row]
        return values


def runs(lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For runs of these lengths laid end to end: each entry's run, and its place in that run."""
    run = np.repeat(np.arange(len(lengths)), lengths)
    return run, np.arange(len(run)) - (np.cumsum(lengths) - lengths)[run]


def _within(surveys: pd.DataFrame, weeks: pd.DatetimeIndex) -> pd.Series:
    return surveys["survey_date"].between(weeks[0], weeks[-1] + 3 * WEEK)


def _in_order(rows: pd.DataFrame, regions: pd.DataFrame, *keys: str) -> pd.DataFrame:
    placed = rows.assign(place=regions.index.get_indexer(rows["region"]))
    return placed.sort_values(["place", *keys], kind="stable", ignore_index=True)
