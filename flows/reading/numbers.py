"""Numbers, with either decimal mark and any common thousands separator."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

import pandas as pd

from flows.reading import limits
from flows.reading.table import CellError, Table


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}(?:[{separator}\s'\u2019]\d{{3}})+"
    indian = rf"[1-9]\d?(?:[{separator}]\d\d)+[{separator}]\d{{3}}"
    whole = rf"(?P<whole>[+-]?(?:{western}|{indian}|\d+|(?=[{mark}]\d)))"
    return re.compile(rf"{whole}(?:[{mark}](?P<fraction>\d*))?(?P<power>[eE][+-]?\d{{1,3}})?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}\s*%?")
_ANY_MARK = re.compile("[.,]")
# The typographic minus, and the full-width point and comma of East Asian keyboards.
_PLAIN_SIGNS = str.maketrans("\u2212\uff0e\uff0c", "-.,")
_OTHER_MARK = {".": ",", ",": "."}


def parse_counts(table: Table, name: str, *, required: bool = False, signed: bool = False) -> pd.Series:
    """Whole numbers, as ``Int64``. ``signed`` admits negatives, as daily changes need."""
    mark = _decimal_mark(table, name, is_count=True)

    def parse(text: str) -> int:
        if text.isdecimal() and len(text) < 10:  # Nearly every cell, and many times faster.
            return int(text)
        value = _number(text, mark, signed)
        if abs(value) > limits.MAX_COUNT:
            raise CellError(f"is above {limits.MAX_COUNT:,}, the limit for a count; correct it")
        if value != int(value):
            raise CellError("is not a whole number; give counts, not averages or rates")
        # A narrow spreadsheet column saves 1234567 as 1.23E+06. R's 1e+05, in lower case, is exact.
        if "E+" in text and int(value.as_tuple().exponent) > 0:
            raise CellError("was rounded by a spreadsheet; format the column as whole numbers and save again")
        return int(value)

    return table.convert(name, parse, "Int64", required=required)


def parse_reals(table: Table, name: str, *, signed: bool = False) -> pd.Series:
    """Finite numbers, as ``Float64``."""
    mark = _decimal_mark(table, name, is_count=False)
    return table.convert(name, lambda text: float(_number(text, mark, signed)), "Float64", required=False)


def parse_shares(table: Table, name: str, *, required: bool = False) -> pd.Series:
    """Fractions from 0 to 1, as ``Float64``. A percentage must carry its sign."""
    mark = _decimal_mark(table, name, is_count=False)

    def parse(text: str) -> float:
        value = _number(text.removesuffix("%").rstrip(), mark, signed=False)
        share = value / 100 if text.endswith("%") else value
        if share > 100 or (share > 1 and text.endswith("%")):
            raise CellError("is more than everyone; give a fraction from 0 to 1")
        if share > 1:
            raise CellError(f"is not a fraction from 0 to 1; for a percentage write {share / 100} or {text}%")
        return float(share)

    return table.convert(name, parse, "Float64", required=required)


def _number(text: str, mark: str, signed: bool) -> Decimal:
    """Read exactly, so that 1.74% and 0.0174 become the same float."""
    text = text.translate(_PLAIN_SIGNS)
    parts = _PATTERNS[mark].fullmatch(text)
    if not parts and _PATTERNS[_OTHER_MARK[mark]].fullmatch(text):
        raise CellError(f"does not use {mark!r} as its decimal mark, as other cells do; write them all alike")
    if not parts:
        raise CellError("is not a number; put the number alone in the cell")
    whole = re.sub(r"[^\d-]", "", parts["whole"])
    value = Decimal(f"{whole}.{parts['fraction'] or ''}{parts['power'] or ''}")
    if not math.isfinite(value):
        raise CellError("is too large to be a number; correct it")
    if value < 0 and not signed:
        raise CellError("is negative, which this column cannot be; correct it")
    return value


def _decimal_mark(table: Table, name: str, *, is_count: bool) -> str:
    """Ask the column, then the user, then the rest of the table, then the file's conventions."""
    texts = table.distinct(name)
    asked = table.options.decimal_mark
    ambiguous = next(filter(None, map(_AMBIGUOUS.fullmatch, texts)), None)
    shown = _marks_shown(texts)
    if shown and ambiguous and asked and asked not in shown:
        table.note(f"{name} has {shown[0]!r} as its decimal mark, so --decimal-mark does not apply to it.")
    if shown or asked or not ambiguous:
        return shown[0] if shown else asked or "."
    if len(elsewhere := _marks_shown(table.distinct())) == 1:
        return elsewhere[0]

    sign = ambiguous[1]
    usual_separator = "." if table.delimiter == ";" else ","
    if is_count and sign == usual_separator and _only_thousands_fit(texts, sign):
        return _OTHER_MARK[sign]
    if table.delimiter == "," and is_count == (sign == ","):
        return "."
    raise table.error(
        table.line_of(name, ambiguous[0]),
        name,
        f"could have {sign!r} as a decimal mark or as a thousands separator; "
        "pass --decimal-mark '.' or --decimal-mark ',' to say which mark begins decimals",
    )


def _marks_shown(texts: Iterable[str]) -> list[str]:
    """The decimal marks of cells that can be read only one way, in order of appearance."""
    shown = {}
    for text in filter(_ANY_MARK.search, texts):
        fits = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text.rstrip("%").rstrip())]
        if len(fits) == 1:
            shown[fits[0]] = True
    return list(shown)


def _only_thousands_fit(texts: list[str], sign: str) -> bool:
    """Counts are whole, so 1.234 is over a thousand, provided that the column groups all its thousands."""
    has_fraction = any(sign in text and not text.endswith("000") for text in texts)
    return has_fraction and not any(re.search(r"\d{4}", text) for text in texts)
