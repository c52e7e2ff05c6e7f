"""Which column of a file of reports holds what: as the user says, as its publisher has it, or by its name."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, field

from flows.errors import UserError
from flows.reading.dates import looks_like_date
from flows.reading.header import Header, HeaderRow, Places, find_columns, fold, places_of, places_where
from flows.reading.options import ReadOptions
from flows.sources.line_lists.header import FLAG_NAMES
from flows.sources.reports import names
from flows.sources.reports.names import Meaning
from flows.sources.reports.publishers import Publisher, publisher_of
from models_py.streams import MEASURES

COUNTS = "a column of counts, such as new_cases or cumulative_deaths"
# The first that a file has says when.
TIMES = ("date", "week_start", "iso_week", "mmwr_week", "week")
# Counts whose measure is in another column, the file's name or --measure.
UNNAMED = {
    "cumulative_count": Meaning("", "cumulative"),
    "new_count": Meaning("", "new"),
    "weekly_count": Meaning("", "new", 7),
    "count": Meaning(""),
}
_ALIASES = {
    # Smaller places come first, because a file of them often names the larger too.
    "region": (
        *("region", "state", "region_code", "county", "district", "province", "area_code", "area_name"),
        *("area", "region_name", "jurisdiction", "location", "entity"),
    ),
    # It is the region too, in a file that names nothing smaller.
    "country": ("country", "country_name", "country_code", "iso3", "iso_code", "iso2"),
    "name": ("name", "region_name", "area_name"),
    "population": ("population",),
    "date": ("date", "report_date", "week_ending", "date_reported", "week_ending_date", "week_end"),
    "week_start": ("week_start", "week_starting", "week_beginning", "week_commencing", "week_start_date"),
    "iso_week": ("iso_week", "iso_year_week"),
    "mmwr_week": ("mmwr_week", "epi_week", "mmwr_year_week", "cdc_week"),
    "week": ("year_week", "week", "week_number", "calendar_week", "reporting_week"),
    "year": ("iso_year", "mmwr_year", "epi_year", "year", "reporting_year"),
    "indicator": ("indicator", "measure", "metric"),
    "cumulative_count": ("cumulative_count",),
    "new_count": ("new_count", "daily_count"),
    "weekly_count": ("weekly_count",),
    "count": ("count", "value"),
    "visit_share": ("visit_share",),
    "as_of": ("as_of",),
    "sum_over": (),
}
_ROLES = {fold(role): role for role in _ALIASES}


@dataclass(frozen=True)
class ReportsRow(HeaderRow):
    """A header of reports. Its ``family`` is the days of a file with one column a day.

    Parameters
    ----------
    counts
        What each column of counts holds, by its name among the cells.
    groups
        The columns, such as age and sex, over which rows are added up.
    """

    counts: Mapping[str, Meaning]
    groups: tuple[str, ...]
    publisher: Publisher | None


@dataclass(frozen=True)
class ReportsHeader(Header):
    """``columns`` and ``sum_over`` give the user's headers. A file of one known region need not name it."""

    columns: Mapping[str, str] = field(default_factory=dict)
    sum_over: tuple[str, ...] = ()
    has_one_region: bool = False

    @classmethod
    def of(cls, options: ReadOptions) -> "ReportsHeader":
        columns = {
            _column_name(name): header for name, header in options.columns if fold(name) not in FLAG_NAMES
        }
        sum_over = tuple(columns.pop("sum_over", "").split(","))
        return cls((), columns=columns, sum_over=sum_over, has_one_region=options.only_region is not None)

    def named_headers(self) -> list[str]:
        return [header.strip() for header in (*self.columns.values(), *self.sum_over) if header.strip()]

    def match(self, line: int, labels: tuple[str, ...]) -> ReportsRow:
        places = places_of(labels)
        publisher = publisher_of(places.keys())
        found = find_columns({name: [header] for name, header in self.columns.items()}, places)
        groups = find_columns({f"group {each}": [each] for each in self.sum_over}, places)
        for defaults in (publisher.columns if publisher else {}, _ALIASES):
            found |= _unclaimed(find_columns(defaults, _free(places, found | groups)), found)
        if "country" in found:
            found.setdefault("region", found["country"])

        time = next((name for name in TIMES if name in found), None)
        unneeded = {*TIMES, *(("year",) if time in (None, "date", "week_start") else ())} - {time}
        found = {name: at for name, at in found.items() if name not in unneeded}
        counts = _counts(labels, found, groups)
        days = {} if time else _days(labels, found)
        if days or (any(each.measure for each in counts.values()) and "indicator" not in self.columns):
            # Beside columns that name their measure, one called value or count is something else.
            dropped = {*UNNAMED, *([*counts, "visit_share", "as_of"] if days else ["indicator"])}
            found = {name: at for name, at in found.items() if name not in dropped}
            counts = {name: each for name, each in counts.items() if name not in dropped}

        lacks = {
            "region": "region" not in found and not self.has_one_region,
            "date": not time and not days,
            COUNTS: not counts and not days and "visit_share" not in found,
        }
        found |= groups | days
        return ReportsRow(
            header=self,
            line=line,
            labels=labels,
            positions={name: at[0] for name, at in found.items()},
            family=tuple(days),
            missing=tuple(what for what, is_lacking in lacks.items() if is_lacking),
            repeated=tuple(labels[at[0]] for at in found.values() if len(at) > 1),
            counts=counts,
            groups=tuple(groups),
            publisher=publisher,
        )


def _column_name(name: str) -> str:
    if fold(name) in _ROLES or names.meaning_of(name):
        return _ROLES.get(fold(name), name)
    known = [*_ALIASES, *(f"{form}_{each}" for each in MEASURES for form in ("new", "cumulative"))]
    close = difflib.get_close_matches(name.lower(), known, n=1)
    raise UserError(
        f"--column (the setting columns) does not know the name {name!r}; "
        + (f"did you mean {close[0]}? " if close else "")
        + f"Give NAME=HEADER, where HEADER is the file's and NAME is one of {', '.join(known)}."
    )


def _free(places: Places, found: Places) -> Places:
    return {label: at for label, at in places.items() if at not in found.values()}


def _unclaimed(defaults: Places, found: Places) -> Places:
    """What the user says of the time, or of a measure, stands for all its columns."""

    def subject(name: str) -> str:
        meaning = names.meaning_of(name)
        return (
            meaning.measure if meaning else "time" if name in TIMES else "count" if name in UNNAMED else name
        )

    claimed = set(map(subject, found))
    return {name: at for name, at in defaults.items() if subject(name) not in claimed}


def _counts(labels: tuple[str, ...], found: Places, groups: Places) -> dict[str, Meaning]:
    """Add to ``found`` the columns whose own labels name a measure, and say what all the counts hold."""
    used = {index for at in (found | groups).values() for index in at}
    unused = ["" if index in used else label for index, label in enumerate(labels)]
    labelled = places_where(unused, names.meaning_of)
    usual = {names.meaning_of(label) for label in labelled if fold(label) in names.USUAL}
    kept = [label for label in labelled if fold(label) in names.USUAL or names.meaning_of(label) not in usual]
    found |= _unclaimed({label: labelled[label] for label in kept}, found)
    meanings = {name: UNNAMED.get(name) or names.meaning_of(name) for name in found}
    return {name: names.with_span(each, labels[found[name][0]]) for name, each in meanings.items() if each}


def _days(labels: tuple[str, ...], found: Places) -> Places:
    """A row of data has a date or two as well, but names no region's column and is not mostly dates."""
    days = places_where(labels, looks_like_date)
    written = sum(not label.isdigit() for label in days)
    return days if "region" in found or written >= max(3, len(labels) / 2) else {}
