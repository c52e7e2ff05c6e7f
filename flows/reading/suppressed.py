"""Cells in which a publisher hides a count, to protect the few people in it.

A range such as ``<5`` or ``1 to 4`` becomes its middle, rounded down. ``<5`` is 0 to 4, or 1 to 4 in a column
that shows its zeros. ``*``, ``suppressed``, ``[c]`` and ``unknown`` are unknown, and add nothing to a sum of
groups.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from flows.reading.dates import MONTHS
from flows.reading.table import Table

# The middle of a wider range would be a guess, and no small count.
_LARGEST = 100
_NUMBER = r"\s*(\d{1,3})"
_BELOW = re.compile(rf"(?:<|&lt;|lt|less than|fewer than|under|below){_NUMBER}")
_AT_MOST = re.compile(rf"(?:<=|=<|\u2264|\u2266|\u2a7d|up to|at most){_NUMBER}|{_NUMBER} or (?:less|fewer)")
_BETWEEN = re.compile(rf"{_NUMBER}\s*(?:-|\u2013|\u2014|\u2212|~|to|\.\.){_NUMBER}")
# A spreadsheet takes 1-4 for the fourth of January or the first of April, and saves it so.
_AS_DATE = (
    re.compile(r"(\d\d?)[-./ ]+([a-z]{3})(?:[- ]\d\d(?:\d\d)?)?"),
    re.compile(r"([a-z]{3})[- ](\d\d?)"),
    re.compile(r"20\d\d-(\d\d)-(\d\d)"),
    re.compile(r"(\d\d?)[/.](\d\d?)[/.]20\d\d"),
)
_WITHHELD = re.compile(
    r"[*^\u2020\u2021]+|\.\.+|[cdsx]|np|n\.p"
    r"|(data )?(supp.*|withheld|masked|redacted|censored|confidential|unknown)"
)


def range_of(text: str) -> tuple[int, int] | None:
    """The least and the most that a cell such as ``<5`` or ``1-4`` can stand for."""
    text = _bare(text).rstrip("*")
    if found := _BELOW.fullmatch(text):
        low, high = 0, int(found[1]) - 1
    elif found := _AT_MOST.fullmatch(text):
        low, high = 0, int(found[1] or found[2])
    elif found := _BETWEEN.fullmatch(text):
        low, high = int(found[1]), int(found[2])
    elif found := next(filter(None, (pattern.fullmatch(text) for pattern in _AS_DATE)), None):
        low, high = sorted(int(part) if part.isdecimal() else MONTHS.get(part, 0) for part in found.groups())
        return (low, high) if low == 1 < high else None
    else:
        return None
    return (low, high) if low <= high <= _LARGEST else None


def _bare(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower().strip("'\"()[] ")


def with_numbers(table: Table, names: Sequence[str], label: str) -> tuple[Table, pd.DataFrame]:
    """Put the middle of its range in each such cell of these columns, and blank those that give no range.

    The frame says which cells were blanked. ``label`` is what the notes call the columns.
    """
    cells = table.cells[list(names)]
    tally = pd.Series(cells.to_numpy().ravel()).value_counts(sort=False)
    texts = [text for text in tally.index if not text.isdecimal()]
    ranges = {text: found for text in texts if (found := range_of(text))}
    if "0" in tally.index:
        # A publisher that prints its zeros hides only the counts above them.
        ranges = {
            text: (low if _BETWEEN.fullmatch(_bare(text)) else min(1, high), high)
            for text, (low, high) in ranges.items()
        }
    middles = {text: str((low + high) // 2) for text, (low, high) in ranges.items()}
    for text, (low, high) in ranges.items():
        table.note(
            f"{text!r} in {label} is taken as {middles[text]}, the middle of {low} to {high}, "
            f"in {tally[text]:,} cell(s). To assume another number, write it in their place."
        )
    withheld = [text for text in texts if _WITHHELD.fullmatch(_bare(text))]
    for text in withheld:
        table.note(
            f"{text!r} in {label} is taken as unknown, in {tally[text]:,} cell(s). If it "
            "hides only small counts, write their range in its place, like <5, or the rest will run high."
        )
    if not (numbers := middles | dict.fromkeys(withheld, "")):
        return table, pd.DataFrame(False, cells.index, cells.columns)
    others = table.cells.drop(columns=cells.columns)
    return replace(table, cells=others.join(cells.replace(numbers))), cells.isin(withheld)
