"""Tables with one column of counts a day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from flows.errors import UserError
from flows.reading.dates import parse_header_dates
from flows.reading.numbers import parse_counts
from flows.reading.table import Table

_STACK = "the daily columns"


@dataclass(frozen=True)
class _Stacked(Table):
    """The daily cells of ``wide`` as one column, indexed by position, whose errors name the true cell."""

    wide: Table

    def error(self, line: int, name: str, problem: str, *, text: str | None = None) -> UserError:
        labels = self.wide.header_row.family
        row, column = divmod(line, len(labels))
        return self.wide.error(int(self.wide.cells.index[row]), labels[column], problem)


def parse_daily_columns(table: Table, *, signed: bool = False) -> pd.DataFrame:
    """The header's family of columns as floats, NaN where blank, under their dates and oldest first."""
    dates = pd.Series(parse_header_dates(table))
    if dates.duplicated().any():
        label = str(dates.duplicated().idxmax())
        raise table.error(table.header_row.line, "column", "repeats an earlier date; keep one", text=label)

    # Typed together, each different text is parsed once, and one cell can settle the decimal mark for all.
    texts = table.cells[list(dates.index)].to_numpy()
    codes, distinct = pd.factorize(texts.ravel())
    first_positions = np.flatnonzero(~pd.Series(codes).duplicated())
    cells = pd.DataFrame({_STACK: distinct}, index=first_positions, dtype=object)
    stacked = _Stacked(**{**vars(table), "cells": cells}, wide=table)
    counts = parse_counts(stacked, _STACK, signed=signed).to_numpy(dtype=float, na_value=np.nan)
    days = pd.DataFrame(counts[codes].reshape(texts.shape), table.cells.index, pd.DatetimeIndex(dates))
    return days.sort_index(axis="columns")
