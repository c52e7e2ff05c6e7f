"""Read a date as people type it."""

import calendar
import re
from contextlib import suppress
from datetime import date, datetime

from undercount._answers.warehouse import WarehouseError
from undercount._answers.words import day

_DAYS = ("%Y %m %d", "%Y%m%d", "%d %B %Y", "%d %b %Y", "%B %d %Y", "%b %d %Y", "%Y %b %d", "%Y %B %d")
_MONTHS = ("%Y %m", "%m %Y", "%B %Y", "%b %Y")
_EITHER_WAY = ("%m %d %Y", "%d %m %Y")
_LATEST = {"latest", "latest week", "newest", "today", "now", "this week"}


def _readings(text: str, patterns: tuple[str, ...]) -> list[date]:
    found = set()
    for pattern in patterns:
        with suppress(ValueError):
            found.add(datetime.strptime(text, pattern).date())
    return sorted(found)


def read_asked(given: str | date | None, *, is_start: bool = False) -> date | None:
    """As `read_date`, but "latest" or "today" is None: whichever week is the place's last."""
    if not isinstance(given, str):
        return given
    return None if " ".join(given.lower().split()) in _LATEST else read_date(given, is_start=is_start)


def read_date(text: str, *, is_start: bool = False) -> date:
    """A day in figures or words. A month or a year alone means its last day, or as a start its first."""
    tidied = re.sub(r"(?<=\d)(st|nd|rd|th)\b|(?<=\bsep)t\b", "", text.lower())
    words = " ".join(re.findall(r"\w+", tidied))
    if re.fullmatch(r"[1-9]\d{3}", words):
        return date(int(words), 1, 1) if is_start else date(int(words), 12, 31)
    if months := _readings(words, _MONTHS):
        return months[0].replace(
            day=1 if is_start else calendar.monthrange(months[0].year, months[0].month)[1]
        )
    # Without separators, only eight digits are unambiguous.
    days = [] if words.isdigit() and len(words) != 8 else _readings(words, _DAYS + _EITHER_WAY)
    if len(days) == 1:
        return days[0]
    if days:
        raise WarehouseError(
            f'"{text}" could be {day(days[0])} or {day(days[1])}. Write it as {days[0]} or {days[1]}.'
        )
    raise WarehouseError(f'"{text}" is not a date. Write it like 2021-01-31 or 31 January 2021.')
