"""Warehouses that a refresh replaced while a program had them open for writing.

That program goes on writing to the old file, so the file keeps a name in a folder of its own until it is
known to hold nothing new. DuckDB finds a write-ahead log by name alone, so the old file's log must be
taken from beside the new one.
"""

import contextlib
import datetime
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import duckdb

from flows.warehouse import analysts
from flows.warehouse.journal import workspace_of
from undercount._answers import snapshots, warehouse

# Beside a kept file: its log, its header when the log was taken, and the digest of what was carried over.
_LOG, _HEADER, _CARRIED = "held.wal", "header", "carried"


@contextlib.contextmanager
def writers_kept_out(database: Path) -> Iterator[bool]:
    """Hold the lock that DuckDB's readers take. Yield False if a writer is there already."""
    if sys.platform == "win32" or not database.exists():
        yield True  # Windows refuses to replace a file that is open
        return
    import fcntl

    with database.open("rb") as file:
        try:
            fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            is_held = True
        except (BlockingIOError, PermissionError):
            is_held = False
        yield is_held


def has_writer(database: Path) -> bool:
    with writers_kept_out(database) as is_held:
        return not is_held


def kept_files(published: Path) -> list[Path]:
    """Oldest first."""
    folders = sorted((workspace_of(published) / "replaced").glob("*"))
    return [folder / published.name for folder in folders if (folder / published.name).exists()]


def keep(published: Path, carried: str) -> Path:
    """Give the warehouse and its log second names. ``carried`` is the digest of its successor."""
    root = workspace_of(published) / "replaced"
    root.mkdir(exist_ok=True)
    stamp = f"{datetime.datetime.now(datetime.UTC):%Y%m%dT%H%M%S}-"
    kept = Path(tempfile.mkdtemp(prefix=stamp, dir=root), published.name)
    shutil.copymode(root, kept.parent)
    kept.with_name(_CARRIED).write_text(carried)
    kept.with_name(_HEADER).write_bytes(snapshots.header_of(published))
    with contextlib.suppress(FileNotFoundError):
        _link(snapshots.logs_of(published)[0], kept.with_name(_LOG))
    _link(published, kept)
    return kept


def take_log(published: Path, kept: Path) -> None:
    """Move the log beside the warehouse to the kept file that it belongs to."""
    log = snapshots.logs_of(published)[0]
    with contextlib.suppress(FileNotFoundError):
        if not _is_same(log, kept.with_name(_LOG)):
            log.replace(kept.with_name(_LOG))
            kept.with_name(_HEADER).write_bytes(snapshots.header_of(kept))
        log.unlink()


def take_stray_log(published: Path) -> None:
    """Take away a log that a killed refresh left, or that the writer of a kept file has started since."""
    log = snapshots.logs_of(published)[0]
    for kept in reversed(kept_files(published)):
        if _is_same(kept, published):
            shutil.rmtree(kept.parent)  # the refresh that kept it ended before replacing it
        elif _is_same(log, kept.with_name(_LOG)) or (_is_unfinished(kept) and not has_writer(published)):
            take_log(published, kept)


def _is_unfinished(kept: Path) -> bool:
    """Whether its writer is still there, or wrote blocks that only a log accounts for and then died."""
    header = kept.with_name(_HEADER)
    return has_writer(kept) or (
        header.exists()
        and kept.stat().st_mtime_ns > header.stat().st_mtime_ns
        and header.read_bytes() == snapshots.header_of(kept)
    )


def settle(published: Path, note: Callable[[str], None]) -> None:
    """Delete the kept files that were closed with nothing new in them, and name the others."""
    for kept in kept_files(published):
        if has_writer(kept):
            continue
        if _holds_nothing_new(kept):
            shutil.rmtree(kept.parent)
        else:
            note(
                f"{kept} holds work that was saved after a refresh had replaced it. "
                "Attach it, copy what you need, and delete its folder."
            )


def _holds_nothing_new(kept: Path) -> bool:
    log = kept.with_name(_LOG)
    try:
        # After a later checkpoint the log's changes are in the file, and must not be made twice.
        if log.exists() and kept.with_name(_HEADER).read_bytes() == snapshots.header_of(kept):
            log.replace(snapshots.logs_of(kept)[0])
        kept.with_name(_HEADER).touch()
        with duckdb.connect(config={**warehouse.NO_DOWNLOADS}) as connection:
            warehouse.attach(connection, kept)
            return analysts.digest(connection) == kept.with_name(_CARRIED).read_text()
    except (OSError, duckdb.Error):
        return False


def _link(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)  # a file system without hard links


def _is_same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except FileNotFoundError:
        return False
