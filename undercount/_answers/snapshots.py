"""Copy a DuckDB file that another program may be writing to."""

import shutil
import time
from contextlib import suppress
from pathlib import Path

# A checkpoint writes only to free blocks, and then rewrites one of the file's three headers.
_HEADER_BYTES = 3 * 4096
_LOG_SUFFIXES = (".wal", ".wal.checkpoint", ".wal.recovery")
_ATTEMPTS = 50


def logs_of(database: Path) -> list[Path]:
    """The write-ahead logs, which hold what was committed since the last checkpoint. They may not exist."""
    return [database.with_name(database.name + suffix) for suffix in _LOG_SUFFIXES]


def header_of(database: Path) -> bytes:
    with database.open("rb") as file:
        return file.read(_HEADER_BYTES)


def copy(database: Path, target: Path, *, with_logs: bool = True) -> None:
    """Copy what is committed. The copy is whole if no checkpoint ended while it was being made."""
    for _ in range(_ATTEMPTS):
        header = header_of(database)
        # The logs first: they may point to blocks of the file, which are written before them.
        for log, log_copy in zip(logs_of(database), logs_of(target), strict=True):
            log_copy.unlink(missing_ok=True)
            if with_logs:
                with suppress(FileNotFoundError):
                    shutil.copyfile(log, log_copy)
        shutil.copyfile(database, target)
        if header_of(database) == header:
            return
        time.sleep(0.1)
    raise OSError(f"another program kept rewriting {database} while it was being copied")
