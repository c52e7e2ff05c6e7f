"""Dates in their common spellings. A time of day is dropped, with no change of zone."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd

from flows.reading import limits
from flows.reading.table import CellError, Table

# Spelled out because strptime and calendar follow the machine's language.
_MONTH_NAMES = "january february march april may june july august september october november december"
MONTHS = {
    name[:length]: number for number, name in enumerate(_MONTH_NAMES.split(), start=1) for length in (3, 4, 9)
}
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_TIME = re.compile(r"(t|,?\s+)\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*([ap]m)?\s*([a-z]{1,4})?([+-]\d\d(:?\d\d)?)?$")

_YEAR = r"(?P<year>\d{4}|\d\d)"
_DAY = r"(?P<day>\d\d?)(st|nd|rd|th)?"
_MONTH_NAME = r"(?P<month>[a-z]{3,9})"
_GAP = r"[-/.,\s]"
_UNAMBIGUOUS = [
    re.compile(rf"(?P<year>\d{{4}}){_GAP}(?P<month>\d\d?|[a-z]{{3,9}}){_GAP}{_DAY}"),
    re.compile(r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)(\.0+)?"),
    re.compile(rf"{_DAY}{_GAP}*{_MONTH_NAME}{_GAP}*{_YEAR}"),
    re.compile(rf"{_MONTH_NAME}{_GAP}+{_DAY}{_GAP}+{_YEAR}"),
]
_YEAR_LAST = re.compile(rf"(\d\d?)[-/.] ?(\d\d?)[-/.] ?{_YEAR}")
_SERIAL = re.compile(r"(\d{5})([.,]\d+)?")
_SERIAL_ORIGIN = date(1899, 12, 30)


def parse_dates(table: Table, name: str, *, required: bool = True, any_span: bool = False) -> pd.Series:
    """Dates, as ``datetime64[s]``."""
    order = _date_order(table, name)
    dates = table.convert(name, lambda text: parse_date(text, order), "datetime64[s]", required=required)
    if not any_span and (dates.max() - dates.min()).days > limits.MAX_SPAN_DAYS:
        raise table.error(
            int((dates - dates.median()).abs().idxmax()),
            name,
            f"stretches the dates over more than {limits.MAX_SPAN_DAYS:,} days, the limit; check its year",
        )
    return dates


def parse_header_dates(table: Table) -> dict[str, pd.Timestamp]:
    """The date of each column in the header's family, for a table with one column a day."""
    labels = table.header_row.family
    header = replace(table, cells=pd.DataFrame({"column": labels}, [table.header_row.line] * len(labels)))
    return dict(zip(labels, parse_dates(header, "column", any_span=True), strict=True))


def looks_like_date(text: str) -> bool:
    """Whether text has the form of a date, for use in a `ColumnFamily`."""
    text = _bare(text)
    return any(pattern.fullmatch(text) for pattern in (*_UNAMBIGUOUS, _YEAR_LAST, _SERIAL))


def is_impossible_date(text: str) -> bool:
    """Whether text is meant as a date, but is none within the limits in either order of day and month."""
    for order in ("mdy", "dmy"):
        with suppress(CellError):
            parse_date(text, order)
            return False
    return looks_like_date(text) or bool(re.fullmatch(r"\d+[-/.]+\d+[-/.]*\d+", _bare(text)))


def _bare(text: str) -> str:
    return _TIME.sub("", _WEEKDAY.sub("", text.lower()))


def parse_date(text: str, order: str | None = None) -> date:
    """One date. ``order`` is mdy or dmy, for a date that could be either. Raises `CellError`."""
    try:
        day = _calendar_date(_bare(text), order)
    except ValueError:
        raise CellError("is not a date; write it like 2021-01-05") from None
    if not limits.EARLIEST_DATE <= day <= limits.LATEST_DATE:
        raise CellError(
            f"reads as {day}, outside {limits.EARLIEST_DATE} to {limits.LATEST_DATE}; "
            "check its year, and write it like 2021-01-05"
        )
    return day


def _calendar_date(text: str, order: str | None) -> date:
    if serial := _SERIAL.fullmatch(text):
        return _SERIAL_ORIGIN + timedelta(days=int(serial[1]))
    if parts := _YEAR_LAST.fullmatch(text):
        month, day = _month_and_day(int(parts[1]), int(parts[2]), order)
        return date(_full_year(parts["year"]), month, day)
    for pattern in _UNAMBIGUOUS:
        if parts := pattern.fullmatch(text):
            month = MONTHS.get(parts["month"]) or int(parts["month"])
            return date(_full_year(parts["year"]), month, int(parts["day"]))
    raise ValueError(text)


def _month_and_day(first: int, second: int, order: str | None) -> tuple[int, int]:
    if order is None and first != second and max(first, second) <= 12:
        raise CellError(
            "could have the month or the day first, and no other row settles it; "
            "pass --date-order mdy or --date-order dmy, or write dates like 2021-01-05"
        )
    month, day = (second, first) if order == "dmy" else (first, second)
    if day <= 12 < month <= 31:
        raise CellError("has day and month in another order than other rows; write dates like 2021-01-05")
    return month, day


def _full_year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)


def _date_order(table: Table, name: str) -> str | None:
    """Ask the column, then the user, then the table's other dates."""
    texts = table.distinct(name)
    asked = table.options.date_order
    shown = orders_shown(texts)
    if shown and asked and asked not in shown:
        table.note(f"{name} can only be in {shown[0]} order, so --date-order does not apply to it.")
    if shown or asked or not any(_YEAR_LAST.fullmatch(_bare(text)) for text in texts):
        return shown[0] if shown else asked
    elsewhere = orders_shown(table.distinct())
    return elsewhere[0] if len(elsewhere) == 1 else None


def orders_shown(texts: Iterable[str]) -> list[str]:
    """The orders of dates that can be read only one way, in order of appearance."""
    shown = {}
    for parts in filter(None, (_YEAR_LAST.fullmatch(_bare(text)) for text in texts)):
        first, second = int(parts[1]), int(parts[2])
        if min(first, second) <= 12 < max(first, second) <= 31:
            shown["dmy" if first > 12 else "mdy"] = True
    return list(shown)
