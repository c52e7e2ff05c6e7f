"""A file's wanted columns as text, each cell remembering its line."""

import io
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from flows.errors import UserError
from flows.reading import content, delimited, limits, workbook
from flows.reading.header import Header, HeaderRow, Row, shorten
from flows.reading.layout import find_layout, sniff
from flows.reading.options import ReadOptions

_UNKNOWN = frozenset({"na", "n/a", "#n/a", "<na>", "null", "none", "\\n", "-", "--", "\u2013", "\u2014"})
_INVISIBLE = "\ufeff\u200b\u200e\u200f"


class CellError(Exception):
    """Why a cell's text will not do, worded to follow it: ``is negative; correct it``."""


@dataclass(frozen=True)
class Table:
    """Trimmed text under the names that a `Header` asked for, indexed by line.

    A blank cell is the empty string, as is every cell of an absent optional column. ``delimiter`` is None
    for a workbook. ``notes`` gathers what the user should hear about, as the columns are converted.
    """

    path: Path
    cells: pd.DataFrame
    header_row: HeaderRow
    delimiter: str | None
    options: ReadOptions
    notes: list[str]

    def where(self, keep: pd.Series) -> "Table":
        """Keep some rows, so that the others' cells are never judged."""
        return replace(self, cells=self.cells[keep])

    def narrowed(self, keep: pd.Series, problem: str) -> "Table":
        """As `where`, but refuse the file with this problem if no row is left."""
        if not keep.any():
            raise UserError(f"{self.path} {problem}.")
        return self.where(keep)

    def distinct(self, name: str | None = None) -> list[str]:
        """The different texts in one column, or in all, in order of appearance."""
        names = [name] if name else self.cells.columns
        return [text for each in names for text in self.cells[each].unique()]

    def line_of(self, name: str, text: str) -> int:
        return int((self.cells[name] == text).idxmax())

    def error(self, line: int, name: str, problem: str, *, text: str | None = None) -> UserError:
        """Word a problem with a cell or, given ``text``, with something else on that line."""
        text = self.cells.at[line, name] if text is None else text
        subject = f"{name} {shorten(text)!r}" if text else name
        return UserError(f"{self.path}, line {line}: {subject} {problem}.")

    def refuse(self, is_wrong: pd.Series, name: str, problem: str) -> None:
        """Raise for the first row that is wrong, if any is. A null counts as right."""
        is_wrong = is_wrong.fillna(False)
        if is_wrong.any():
            raise self.error(int(is_wrong.idxmax()), name, problem)

    def note(self, text: str) -> None:
        self.notes.append(f"{self.path}: {text}")

    def convert(self, name: str, parse: Callable[[str], Any], dtype: str, *, required: bool) -> pd.Series:
        """Type a column, calling ``parse`` once for each different text. It may raise `CellError`."""
        codes, texts = pd.factorize(self.cells[name])
        values = []
        for text in texts:
            try:
                values.append(self._value(name, text, parse, required))
            except CellError as problem:
                raise self.error(self.line_of(name, text), name, str(problem), text=text) from None
        return pd.Series(pd.array(values, dtype=dtype).take(codes), index=self.cells.index)

    def _value(self, name: str, text: str, parse: Callable[[str], Any], required: bool) -> Any:
        if required and not text:
            raise CellError("is blank; fill it in or remove the row")
        if required:
            return parse(text)
        if text.lower() in _UNKNOWN:
            self.note(f"{text!r} in {name} is taken as unknown.")
            return None
        return parse(text) if text else None


def read_table(path: Path, headers: Sequence[Header], options: ReadOptions) -> Table:
    """Read the columns of whichever of ``headers`` the file has."""
    data = content.all_bytes(path)
    notes: list[str] = []
    if content.is_zip(data):
        header_row, rows = workbook.read_sheet(path, data, headers, options.decimal_mark or ".")
        rows = _data_rows(path, rows, header_row, notes)
        return Table(path, _gather(path, rows, header_row), header_row, None, options, notes)

    encoding = content.detect_encoding(data)
    text = content.decode(path, data, encoding)
    _require_few_rows(path, max(text.count("\n"), text.count("\r")) - limits.HEAD_ROWS)
    layout = find_layout(path, text, encoding, headers)
    if encoding == content.LEGACY_ENCODING:
        notes.append(f"{path}: not UTF-8, so read as Windows-1252; check any accented names.")
    rows = delimited.split_rows(path, io.StringIO(text, newline=""), layout)
    rows = _data_rows(path, rows, layout.header_row, notes)
    cells = _gather(path, delimited.aligned(path, text, layout, rows, notes), layout.header_row)
    return Table(path, cells, layout.header_row, layout.delimiter, options, notes)


def peek_header(path: Path, headers: Sequence[Header]) -> HeaderRow:
    """Find a file's header without reading the rows below it."""
    if content.is_zip(content.first_bytes(path, 4)):
        return workbook.read_sheet(path, content.all_bytes(path), headers)[0]
    return sniff(path, headers).header_row


def _data_rows(path: Path, rows: Iterator[Row], header_row: HeaderRow, notes: list[str]) -> Iterator[Row]:
    """Leave out blank rows, remarks, and the header where joining files has repeated it."""
    labels = list(header_row.labels)
    follows_gap = False
    for line, cells in rows:
        if not "".join(cells).strip():
            follows_gap = True
        elif _is_remark(cells, follows_gap):
            notes.append(f"{path}, line {line}: skipped the remark {shorten(cells[0])!r}.")
        elif cells[-1] == labels[-1] and cells[1:] == labels[1:]:
            notes.append(f"{path}, line {line}: skipped a repeat of the header.")
        else:
            follows_gap = False
            yield line, cells


def _is_remark(cells: list[str], follows_gap: bool) -> bool:
    """Words alone on a row, and set apart: anything less might be a row that lost its cells."""
    if len(cells) > 1 and (cells[1] or "".join(cells[2:]).strip()):
        return False
    is_marked = re.match(r"#|\*|```|(sources?|notes?):", cells[0], re.IGNORECASE)
    return bool(is_marked or (follows_gap and re.match(r"[^\W\d]\S* \S", cells[0])))


def _require_few_rows(path: Path, count: int) -> None:
    if count > limits.MAX_ROWS:
        raise UserError(f"{path} has more than {limits.MAX_ROWS:,} rows, the limit; remove some.")


def _gather(path: Path, rows: Iterator[Row], header_row: HeaderRow) -> pd.DataFrame:
    positions = list(header_row.positions.values())
    lines: list[int] = []
    texts: list[str] = []
    for line, cells in islice(rows, limits.MAX_ROWS + 1):
        lines.append(line)
        # Regions, dates and small counts repeat, and one copy of each takes a fraction of the memory.
        texts += [sys.intern(cells[position].strip().strip(_INVISIBLE)) for position in positions]
    _require_few_rows(path, len(lines))
    if not lines:
        raise UserError(f"{path} has a header but no rows; download or save it again.")
    grid = np.array(texts, dtype=object).reshape(len(lines), len(positions))
    frame = pd.DataFrame(grid, lines, list(header_row.positions), dtype=object)
    return frame.assign(**{name: "" for name in header_row.header.optional if name not in frame})
