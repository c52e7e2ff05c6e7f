"""The rows of an .xlsx workbook, as the text that a CSV file would hold."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any

from flows.errors import UserError
from flows.reading import content, limits
from flows.reading.header import Header, HeaderRow, Row, closeness, closest_header, require_header

# Programs other than spreadsheets write formulas without results, which would read as blanks.
_UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def read_sheet(
    path: Path, data: bytes, headers: Sequence[Header], decimal_mark: str = "."
) -> tuple[HeaderRow, Iterator[Row]]:
    """Find the one sheet that has the wanted columns, and give its header and the rows below."""
    found = {}
    for sheet in _open(path, data).worksheets:
        found[sheet] = closest_header(islice(_rows(path, sheet, decimal_mark), limits.HEAD_ROWS), headers)
    complete = [sheet.title for sheet, row in found.items() if row and not row.missing]
    if len(complete) > 1:
        raise UserError(f"{path} has such a table on each of the sheets {', '.join(complete)}; keep one.")
    best = max(found, key=lambda sheet: closeness(found[sheet]), default=None)
    header_row = require_header(path, found.get(best))
    below = islice(_rows(path, best, decimal_mark), header_row.line, None)
    return header_row, ((line, cells + [""] * (header_row.width - len(cells))) for line, cells in below)


def _open(path: Path, data: bytes) -> Any:
    import openpyxl  # Slow to import, and most files are text.

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _inspect(path, archive)
        with warnings.catch_warnings(action="ignore"):  # They concern styles, which are not read.
            return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except UserError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise.
        raise _damaged(path) from error


def _inspect(path: Path, archive: zipfile.ZipFile) -> None:
    content.require_size(path, sum(member.file_size for member in archive.infolist()))
    sheets = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)]
    if not sheets:
        raise UserError(f"{path} is a zip archive but no .xlsx workbook; unpack it, or save it as CSV.")
    for name in sheets:
        if formula := _UNCALCULATED.search(archive.read(name)):
            raise UserError(
                f"{path}, cell {formula[1].decode()}: the formula has no stored result; "
                "open the workbook in a spreadsheet program and save it again."
            )


def _rows(path: Path, sheet: Any, decimal_mark: str) -> Iterator[Row]:
    # Some programs record a sheet's extent wrongly, and openpyxl would stop there.
    sheet.reset_dimensions()
    try:
        for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
            yield line, [_as_text(value, decimal_mark) for value in values]
    except Exception as error:
        raise _damaged(path) from error


def _as_text(value: object, decimal_mark: str) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime):
        return value.date().isoformat()
    if isinstance(value, float):
        # A fourth decimal keeps a stored 1.234 from looking like a thousand.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value)).replace(".", decimal_mark)
    return str(value)


def _damaged(path: Path) -> UserError:
    return UserError(f"{path} is a cut-off or damaged workbook; download or save it again.")
