"""Which files in a source's folder may hold data."""

import re
from pathlib import Path

from flows.errors import UserError

# Workbooks that cannot be read are listed too, so that the user is told to save them differently.
_TABLES = "csv|tsv|tab|txt|xlsx|xlsm|xls|ods|gz"
DATA_SUFFIXES = re.compile(rf"(\.({_TABLES}))+$", re.IGNORECASE)


def suffixes_with(*others: str) -> re.Pattern[str]:
    return re.compile(rf"(\.({'|'.join([_TABLES, *others])}))+$", re.IGNORECASE)


def contents_of(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir()) if folder.is_dir() else []
    except OSError as error:
        raise UserError(f"{folder} cannot be read ({error.strerror}); check its permissions.") from None


def data_files(folder: Path, suffixes: re.Pattern[str] = DATA_SUFFIXES) -> list[Path]:
    """List data files, leaving out hidden ones and the locks that spreadsheet programs keep."""
    return [
        path
        for path in contents_of(folder)
        if suffixes.search(path.name) and not path.name.startswith((".", "~")) and not path.is_dir()
    ]


def base_name(file_name: str) -> str:
    """The part of a name that survives saving the file in another format."""
    return suffixes_with("parquet").sub("", file_name).casefold()


def only_file(rivals: list[Path]) -> Path:
    if len(rivals) > 1:
        names = " and ".join(path.name for path in rivals)
        raise UserError(f"{rivals[0].parent} holds {names}, which would fill the same table; keep one there.")
    return rivals[0]
