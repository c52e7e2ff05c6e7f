"""The rows below the header of a delimited text file, each checked to line up with it."""

import csv
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from flows.errors import UserError
from flows.reading.content import GZIP_ERRORS
from flows.reading.header import Row
from flows.reading.layout import Layout


def split_rows(path: Path, lines: Iterable[str], layout: Layout) -> Iterator[Row]:
    """Yield every row below the header, blank ones included. ``lines`` may be decoded as they are read."""
    first = line = layout.header_row.line
    lines = islice(lines, first - 1, None)
    reader = csv.reader(lines, delimiter=layout.delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            if line > first:
                yield line, cells
            line = first + reader.line_num
    except csv.Error:
        raise broken(path, line, "a quotation mark is misplaced or never closed") from None
    except GZIP_ERRORS:
        raise broken(path, line, "the gzip file is cut off or damaged") from None
    except UnicodeDecodeError:
        raise broken(path, line, f"the text soon stops being {layout.encoding}") from None


def broken(path: Path, line: int, problem: str) -> UserError:
    return UserError(
        f"{path}, line {line}: {problem}; mend it or, if the file was cut off, download or save it again."
    )


def aligned(path: Path, text: str, layout: Layout, rows: Iterator[Row], notes: list[str]) -> Iterator[Row]:
    """Yield rows padded to the header's width, and refuse the file if cells may have slid sideways."""
    width = layout.header_row.width
    lines_by_length: dict[int, list[int]] = {}
    keeps_final_blanks = False
    line, cells = 0, [""]
    for line, cells in rows:
        if "".join(cells[width:]).strip():
            raise _ragged(path, line, len(cells), width)
        lines_by_length.setdefault(len(cells), []).append(line)
        keeps_final_blanks = keeps_final_blanks or not cells[-1]
        yield line, cells + [""] * (width - len(cells))

    short = sorted((n, length) for length, lines in lines_by_length.items() if length < width for n in lines)
    is_closed = text.endswith(("\n", "\r"))
    if short and short[-1][0] == line and (len(short) == 1 or not is_closed):
        raise UserError(
            f"{path}, line {line}: the last row has {len(cells)} of {width} cells, so the file looks cut "
            "off; download or save it again, or complete the row."
        )
    # Some programs leave off a row's final blanks. They do so throughout, unlike a slip of the hand.
    if short and (keeps_final_blanks or len(short) == 1):
        raise _ragged(path, *short[0], width)
    if short:
        notes.append(f"{path}: {len(short)} rows end early; their last cells are taken as blank.")
    # One stray delimiter pushes a blank last cell past the header, so all rows must agree on such padding.
    for length, lines in lines_by_length.items():
        if length > len(layout.header_row.labels) and len(lines_by_length) > 1:
            raise _ragged(path, lines[0], length, width)
    if not is_closed and cells[-1] and len(cells) - 1 in layout.header_row.positions.values():
        notes.append(f"{path}, line {line}: no line break ends the file; check that {cells[-1]!r} is whole.")


def _ragged(path: Path, line: int, length: int, width: int) -> UserError:
    remedy = (
        "put quotes around any value that holds the delimiter, or name the extra column"
        if length > width
        else "give the row a cell for every column, blank if unknown"
    )
    return UserError(f"{path}, line {line}: the row has {length} cells but the header has {width}; {remedy}.")
