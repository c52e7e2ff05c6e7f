"""A line list's rows read one by one, for the files that DuckDB cannot take as they are.

No message quotes a cell, since any cell might be about a patient.
"""

import codecs
import gzip
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from flows.errors import UserError
from flows.reading import content, delimited, workbook
from flows.reading.dates import looks_like_date
from flows.reading.header import Header, HeaderRow, MissingColumns, Row, fold
from flows.reading.layout import Layout, sniff

REMARK = r"(?i)^(#|\*|```|(sources?|notes?):)"


@contextmanager
def unquoted_header() -> Iterator[None]:
    """In a file without a header, the row that a complaint about the header quotes is a patient's."""
    try:
        yield
    except MissingColumns as error:
        assert error.row
        row, lead = error.row, str(error).partition(" (it has ")[0]
        is_header = not any(map(looks_like_date, row.labels)) and (
            row.positions or "date" in fold(str(row.labels))
        )
        columns = f" Its columns are {', '.join(filter(None, row.labels))}." if is_header else ""
        flags = " ".join(f"--column {name}=HEADER" for name in row.missing)
        raise UserError(f"{lead}.{columns} Check that this is a line list, and try adding: {flags}") from None


def read_rows(path: Path, headers: Sequence[Header]) -> tuple[HeaderRow, Iterator[Row]]:
    """Find the header, and stream the patients' rows below it, each as wide as the header."""
    with unquoted_header():
        if content.is_zip(content.first_bytes(path, 4)):
            header_row, rows = workbook.read_sheet(path, content.all_bytes(path), headers)
            return header_row, _patients(rows, header_row)
        layout = sniff(path, headers)
    rows = _patients(_split(path, layout), layout.header_row)
    return layout.header_row, _aligned(path, rows, layout.header_row.width)


def last_bytes(path: Path) -> bytes | None:
    """A file's end, or None for damaged gzip, which DuckDB may take for a shorter file."""
    if not content.is_gzip(path):
        with path.open("rb") as file:
            file.seek(max(path.stat().st_size - 4, 0))
            return file.read()
    end = b""
    try:
        with gzip.open(path) as unpacked:
            while block := unpacked.read(1 << 20):
                end = block[-4:]
    except content.GZIP_ERRORS:
        return None
    return end


def _as_legacy(error: UnicodeError) -> tuple[str, int]:
    """The first accent of a Windows-1252 file can lie far below the bytes that its encoding is told by."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(content.LEGACY_ENCODING, "replace"), error.end


codecs.register_error("undercount_legacy", _as_legacy)


def _split(path: Path, layout: Layout) -> Iterator[Row]:
    errors = "undercount_legacy" if layout.encoding == "utf-8" else "strict"
    packed = gzip.open(path) if content.is_gzip(path) else path.open("rb")  # noqa: SIM115
    with io.TextIOWrapper(packed, layout.encoding, errors, newline="") as file:
        lines = (text.lstrip("\ufeff").removesuffix("\x1a") for text in file)
        yield from delimited.split_rows(path, lines, layout)


def _patients(rows: Iterator[Row], header_row: HeaderRow) -> Iterator[Row]:
    """Leave out blank rows, remarks, and the header where joining parts has repeated it."""
    name_at = max(header_row.positions.values())
    label = header_row.labels[name_at]
    follows_gap = False
    for line, cells in rows:
        if not "".join(cells[1:]).strip():
            first = "".join(cells).strip()
            is_prose = follows_gap and re.match(r"[^\W\d]\S* \S+ \S", first)
            if not first or is_prose or re.match(REMARK, first):
                follows_gap = True
                continue
        follows_gap = False
        if len(cells) <= name_at or cells[name_at].strip() != label:
            yield line, cells


def _aligned(path: Path, rows: Iterator[Row], width: int) -> Iterator[Row]:
    """Refuse rows whose cells may have slid. Some programs leave off final blanks, but throughout."""
    first_short, short_rows, keeps_final_blanks = (0, 0), 0, False
    for line, cells in rows:
        if len(cells) > width and "".join(cells[width:]).strip():
            raise _ragged(path, line, len(cells), width)
        if len(cells) < width:
            first_short = first_short if short_rows else (line, len(cells))
            short_rows += 1
        keeps_final_blanks = keeps_final_blanks or not cells[-1]
        if short_rows and keeps_final_blanks:
            break
        yield line, cells + [""] * (width - len(cells))
    if short_rows == 1 or (short_rows and keeps_final_blanks):
        raise _ragged(path, *first_short, width)


def _ragged(path: Path, line: int, length: int, width: int) -> UserError:
    return delimited.broken(path, line, f"the row has {length} cells but the header has {width}")
