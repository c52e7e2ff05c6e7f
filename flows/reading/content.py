"""From a file to its bytes, and from bytes to text. Formats are told by content, never by name."""

import codecs
import gzip
import re
import zlib
from pathlib import Path

from flows.errors import UserError
from flows.reading import limits

LEGACY_ENCODING = "cp1252"
GZIP_ERRORS = (EOFError, zlib.error, gzip.BadGzipFile)

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an .xls or password-protected workbook",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
}
_PIECE_BYTES = 2**24
_OTHER_TEXTS = {
    r"<(!doctype|html|head|body|\?xml|!--)": "a web page, as a failed download leaves",
    r'\[?\s*\{\s*"': "JSON",
    r"version https://git-lfs": "a Git LFS pointer",
}


def is_gzip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"\x1f\x8b"


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def first_bytes(path: Path, count: int = limits.HEAD_BYTES) -> bytes:
    """Read up to ``count`` bytes, after any gzip compression is undone."""
    if not path.is_file():
        problem = "is not a file" if path.exists() else "does not exist"
        raise UserError(f"{path} {problem}; give the path of a CSV file or an .xlsx workbook.")
    try:
        with gzip.open(path) if is_gzip(path) else path.open("rb") as file:
            # In pieces, since one read sets aside memory for all that it might get.
            pieces = []
            while piece := file.read(min(count, _PIECE_BYTES)):
                pieces.append(piece)
                count -= len(piece)
            return b"".join(pieces)
    except GZIP_ERRORS:
        raise UserError(f"{path} is a cut-off or damaged gzip file; download or compress it again.") from None
    except OSError as error:
        raise UserError(f"{path} cannot be read ({error.strerror}); check its permissions.") from None


def all_bytes(path: Path) -> bytes:
    """Read a whole file, after any gzip compression is undone."""
    if path.is_file():
        require_size(path, path.stat().st_size)
    data = first_bytes(path, limits.MAX_BYTES + 1)
    require_size(path, len(data))
    return data


def require_size(path: Path, size_bytes: int) -> None:
    if size_bytes > limits.MAX_BYTES:
        raise UserError(
            f"{path} holds more than {limits.MAX_BYTES / 1e6:g} MB uncompressed, the limit for a table; "
            "check that it is the right file, or remove the rows and columns you do not need."
        )


def detect_encoding(data: bytes) -> str:
    """Name the Python codec of a file, given all of it or only its first bytes."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: headers are mostly ASCII, so every other byte is zero.
    start = data[:200]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        # Well-formed accents elsewhere mean damaged UTF-8, which Windows-1252 would garble throughout.
        if data.decode("utf-8", errors="ignore").isascii():
            return LEGACY_ENCODING
    return "utf-8"


def decode(path: Path, data: bytes, encoding: str, *, is_whole: bool = True) -> str:
    """Turn bytes into text, refusing what cannot be a table. A file's start may end mid-character."""
    for signature, kind in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise UserError(f"{path} is {kind}; save the table as CSV or as a plain .xlsx workbook.")
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(data, final=is_whole)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, errors="replace").count("\n") + 1
        raise UserError(
            f"{path}, line {line}: byte 0x{data[error.start]:02x} does not fit the file's encoding "
            f"({encoding}, by its look); check that the file is a whole table, and save it as CSV in UTF-8."
        ) from None
    # Old DOS tools end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    _require_table_text(path, text)
    return text


def _require_table_text(path: Path, text: str) -> None:
    start = text.lstrip()[:200]
    if not start:
        raise UserError(f"{path} is empty; download or save it again.")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise UserError(f"{path}, line {line}: this is binary data; save the table as CSV or as .xlsx.")
    for pattern, kind in _OTHER_TEXTS.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise UserError(f"{path} is not a table but {kind}; download or save it again as CSV.")
