"""What a fit is checked against: its region's reports and surveys, and what its method assumes."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from models_py.checks.series import Counts, day_numbers


@dataclass(frozen=True)
class Limit:
    """The last day on which an assumption holds. ``because`` ends the sentence "It runs past DAY, ..."."""

    last_day: datetime.date
    because: str


NO_VACCINATION = Limit(
    datetime.date(2021, 3, 31),
    "when vaccines had reached many of the oldest people, but the method has one fatality rate throughout",
)
NO_OMICRON = Limit(
    datetime.date(2021, 11, 30),
    "when Omicron began to spread, but the method allows for neither its reinfections nor its lower severity",
)


@dataclass(frozen=True)
class Assumptions:
    """What a method takes for granted.

    Attributes
    ----------
    reads
        The streams on which its estimates rest, and tests if it reads them.
    copes_with_ended_streams
        Whether it goes on soundly when a stream has no more reports. One that reports zeros is still a fault.
    fits_declared_steps
        Whether it fits a change of level at each step that the user declares in a stream.
    needs_the_start
        Whether it takes nobody to have been infected long before the first report.
    takes_opening_total
        Whether a first report that totals all earlier ones will do for the start.
    counts_from_start, dates_infections
        Whether its totals run from the start of the epidemic, and whether its infections are by date of
        infection. The refresh takes both from the method's description.
    """

    reads: tuple[str, ...] = ("cases", "deaths")
    copes_with_ended_streams: bool = False
    needs_the_start: bool = True
    takes_opening_total: bool = False
    counts_from_start: bool = True
    dates_infections: bool = True
    limits: tuple[Limit, ...] = ()
    fits_declared_steps: bool = False


@dataclass(frozen=True)
class Surveys:
    """Survey results of one kind, each dated at its middle."""

    days: np.ndarray
    positive_shares: np.ndarray
    sample_sizes: np.ndarray

    def take(self, rows: np.ndarray) -> "Surveys":
        return Surveys(self.days[rows], self.positive_shares[rows], self.sample_sizes[rows])


@dataclass(frozen=True)
class Evidence:
    """One region's reports by stream, and its surveys by kind.

    ``declared_steps`` holds days by stream, and ``neighbours`` the streams of its parent's other regions.
    ``found_steps`` keeps what `step_search.find_steps` has found, by stream.
    """

    streams: Mapping[str, Counts] = field(default_factory=dict)
    surveys: Mapping[str, Surveys] = field(default_factory=dict)
    declared_steps: Mapping[str, Sequence[int]] = field(default_factory=dict)
    neighbours: Sequence[Mapping[str, Counts]] = ()
    found_steps: dict[str, list[Any]] = field(default_factory=dict, init=False)

    @classmethod
    def sum_of(cls, members: Sequence[Self], surveys: Mapping[str, Surveys]) -> Self:
        """A total has the streams that all its members have."""
        names = [name for name in members[0].streams if all(name in each.streams for each in members)]
        return cls({name: Counts.sum_of(each.streams[name] for each in members) for name in names}, surveys)


def evidence_by_region(reports: pd.DataFrame, surveys: pd.DataFrame) -> dict[str, Evidence]:
    """Split all regions' rows, which may come in any order.

    Parameters
    ----------
    reports
        ``region``, ``stream``, ``date``, ``days`` and ``count``: the count covers that many days to the date.
    surveys
        ``region``, ``kind`` (antibody or viral), ``date``, ``positive_share`` and ``sample_size``.
    """
    streams = _grouped(reports, "stream", "days", "count")
    results = _grouped(surveys, "kind", "positive_share", "sample_size")
    return {
        region: Evidence(
            {name: Counts.from_rows(*columns) for name, columns in streams.get(region, {}).items()},
            {kind: Surveys(*columns) for kind, columns in results.get(region, {}).items()},
        )
        for region in streams.keys() | results.keys()
    }


def with_surroundings(
    evidence: Mapping[str, Evidence], regions: pd.DataFrame, steps: pd.DataFrame
) -> dict[str, Evidence]:
    """Give each region its neighbours and its declared steps.

    Parameters
    ----------
    regions
        ``region`` and ``parent``. Those with no parent are neighbours of each other.
    steps
        ``region``, ``stream`` and ``date``.
    """
    found, declared = dict(evidence), _grouped(steps, "stream")
    reporting = regions[regions["region"].isin(list(evidence))]
    for _, family in reporting.groupby("parent", dropna=False)["region"]:
        streams = {region: evidence[region].streams for region in family}
        for region in streams:
            found[region] = replace(
                evidence[region],
                declared_steps={name: days.tolist() for name, (days,) in declared.get(region, {}).items()},
                neighbours=[each for other, each in streams.items() if other != region],
            )
    return found


def _grouped(rows: pd.DataFrame, key: str, *names: str) -> dict[str, dict[str, list[np.ndarray]]]:
    """By region and key, the days in order and the named columns."""
    rows = rows.dropna(subset=list(names)).sort_values("date", kind="stable")
    columns = [day_numbers(rows["date"]), *(rows[name].to_numpy(float) for name in names)]
    grouped: dict[str, dict[str, list[np.ndarray]]] = {}
    for (region, name), positions in rows.groupby(["region", key]).indices.items():
        grouped.setdefault(region, {})[name] = [column[positions] for column in columns]
    return grouped
