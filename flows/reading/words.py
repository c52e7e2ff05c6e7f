"""Free text, choices from a list, and yes or no."""

from collections.abc import Mapping

import pandas as pd

from flows.reading.header import fold
from flows.reading.own_regions import tidy
from flows.reading.table import CellError, Table

_FLAGS = dict.fromkeys(("true", "t", "yes", "y", "1", "1.0"), True) | dict.fromkeys(
    ("false", "f", "no", "n", "0", "0.0"), False
)


def parse_text(table: Table, name: str) -> pd.Series:
    return table.convert(name, tidy, "string", required=False)


def parse_choices(table: Table, name: str, choices: Mapping[str, str]) -> pd.Series:
    """One of a few values. ``choices`` maps each accepted spelling, in any case, to its value."""
    folded = {fold(spelling): value for spelling, value in choices.items()}

    def parse(text: str) -> str:
        if fold(text) not in folded:
            raise CellError(f"is not known; write {' or '.join(dict.fromkeys(choices.values()))}")
        return folded[fold(text)]

    return table.convert(name, parse, "string", required=True)


def parse_flags(table: Table, name: str) -> pd.Series:
    """True or false, as ``boolean``."""

    def parse(text: str) -> bool:
        if text.lower() not in _FLAGS:
            raise CellError("is neither true nor false; write one of those")
        return _FLAGS[text.lower()]

    return table.convert(name, parse, "boolean", required=False)
