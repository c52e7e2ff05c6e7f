"""Free text, choices from a list, and yes or no."""

import unicodedata
from collections.abc import Mapping

import pandas as pd

from flows.reading.header import fold
from flows.reading.table import CellError, Table

_FLAGS = dict.fromkeys(("true", "t", "yes", "y", "1", "1.0"), True) | dict.fromkeys(
    ("false", "f", "no", "n", "0", "0.0"), False
)


def parse_text(table: Table, name: str, *, required: bool = False) -> pd.Series:
    """Text with single spaces and composed accents, so that what looks alike is alike."""
    return table.convert(
        name, lambda text: unicodedata.normalize("NFC", " ".join(text.split())), "string", required=required
    )


def parse_choices(table: Table, name: str, choices: Mapping[str, str], *, required: bool = True) -> pd.Series:
    """One of a few values. ``choices`` maps each accepted spelling, in any case, to its value."""
    folded = {fold(spelling): value for spelling, value in choices.items()}

    def parse(text: str) -> str:
        if fold(text) not in folded:
            raise CellError(f"is not known; write {' or '.join(dict.fromkeys(choices.values()))}")
        return folded[fold(text)]

    return table.convert(name, parse, "string", required=required)


def parse_flags(table: Table, name: str, *, required: bool = False) -> pd.Series:
    """True or false, as ``boolean``."""

    def parse(text: str) -> bool:
        if text.lower() not in _FLAGS:
            raise CellError("is neither true nor false; write one of those")
        return _FLAGS[text.lower()]

    return table.convert(name, parse, "boolean", required=required)
