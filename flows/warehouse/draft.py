"""A refresh works on a draft beside the warehouse, and publishes it by one atomic rename."""

import contextlib
import errno
import os
import shutil
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import duckdb
import filelock

from flows.errors import UserError
from flows.warehouse import analysts, formats, replaced
from flows.warehouse.journal import workspace_of
from undercount._answers import snapshots, warehouse

# How often to catch up with an analyst who keeps writing, before publishing all the same.
_MAX_MERGES = 3
# Closing gaps takes seconds, and the next refresh fills those that a new week leaves.
_MAX_UNUSED_BYTES, _MAX_UNUSED_SHARE = 15_000_000, 1 / 4
_NO_ROOM = [os.strerror(code) for code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)]
_NEARLY_FULL_BYTES = 1_000_000
# In the workspace: the state in which the last refresh left the warehouse.
_LEFT = "published"


class NoRoom(UserError):
    """The disk is full."""


def _print_note(text: str) -> None:
    print(text, file=sys.stderr)


@dataclass
class Draft:
    """The next warehouse. ``workspace`` is the hidden folder beside the published one."""

    published: Path
    workspace: Path
    note: Callable[[str], None] = _print_note
    # The state of the warehouse whose analysts' work the draft holds in full, if there is one.
    _holds: object = None

    @property
    def folder(self) -> Path:
        """Emptied before and after each refresh."""
        return self.workspace / "draft"

    @property
    def path(self) -> Path:
        return self.folder / f"{warehouse.CATALOG}.duckdb"

    @property
    def log(self) -> Path:
        """What the last refresh's libraries printed."""
        return self.workspace / "refresh.log"

    @property
    def is_as_left(self) -> bool:
        """Whether it began from a warehouse to which nobody had written since the last refresh."""
        try:
            return (self.workspace / _LEFT).read_text() == repr(self._holds)
        except OSError:
            return False

    def log_of(self, run_id: int) -> Path:
        """The log's second name, under which it stays if anything in its run fails."""
        return self.workspace / "logs" / f"run-{run_id}.log"

    def explained(self, error: BaseException) -> BaseException:
        """The error itself, unless a full disk is behind it."""
        if not isinstance(error, Exception) or not _lacks_room(error, self.workspace):
            return error
        return NoRoom(
            f"There is no room on the disk to refresh {self.published}, which is as it was. "
            "Free three times the warehouse's size, and run the refresh again."
        )

    def connect(self) -> duckdb.DuckDBPyConnection:
        return _connect(self.path)

    def begin(self) -> None:
        if self.published.exists():
            self._holds = self._copy_published(self.path)
            replaced.settle(self.published, self.note)
        with self.connect() as connection:
            if analysts.clear_our_schemas(connection):
                self._holds = None
            formats.upgrade(connection)
            connection.execute("checkpoint")

    def publish(self) -> None:
        """Replace the warehouse, keeping whatever analysts have made in it up to now."""
        with self.connect() as connection:
            analysts.record_our_tables(connection)
            analysts.create_our_macro(connection)
            connection.execute("checkpoint")
        self._compact()
        finished = self.path
        notes: list[str] = []
        for _ in range(_MAX_MERGES):
            replaced.take_stray_log(self.published)
            if not self.published.exists() or self._holds == _state_of(self.published):
                break
            notes.clear()
            finished = self._merge(notes.append)
        self._swap(finished)
        for text in notes:
            self.note(text)

    def _compact(self) -> None:
        """Give back unused room by copying to a new file, unless that would alter an analyst's work."""
        compact = self.folder / "compact" / self.path.name
        with self.connect() as connection:
            [(unused, size)] = connection.execute(
                "select free_blocks * block_size, total_blocks * block_size from pragma_database_size()"
            ).fetchall()
            if unused < max(_MAX_UNUSED_BYTES, _MAX_UNUSED_SHARE * size):
                return
            theirs = analysts.digest(connection)
            compact.parent.mkdir()
            try:
                connection.execute(
                    f"attach {warehouse.literal(compact)} as compact; "
                    f"copy from database {warehouse.CATALOG} to compact; detach compact"
                )
            except duckdb.Error:
                return
        with _connect(compact) as connection:
            is_same = analysts.digest(connection) == theirs
        if is_same:
            compact.replace(self.path)

    def _copy_published(self, target: Path) -> object:
        """Return the state of the warehouse that the copy is at least as new as."""
        replaced.take_stray_log(self.published)
        state = _state_of(self.published)
        snapshots.copy(self.published, target)
        try:
            _connect(target).close()
        except duckdb.Error as error:
            kept = replaced.kept_files(self.published)
            if _lacks_room(error, self.workspace):
                raise
            if not kept or not snapshots.logs_of(self.published)[0].exists():
                raise warehouse.cannot_open(self.published, error) from None
            # A log that does not fit was left by the writer of a replaced file.
            replaced.take_log(self.published, kept[-1])
            return self._copy_published(target)
        return state

    def _merge(self, note: Callable[[str], None]) -> Path:
        _require_ours(self.published)
        merged = self.folder / "merged" / self.path.name
        merged.parent.mkdir(exist_ok=True)
        self._holds = self._copy_published(merged)
        with _connect(merged) as connection:
            analysts.replace_our_tables(connection, self.path, note)
            connection.execute("checkpoint")
        return merged

    def _swap(self, finished: Path) -> None:
        with finished.open("rb+") as file:
            os.fsync(file.fileno())
        # The rename keeps all that this state is made of.
        (self.workspace / _LEFT).write_text(repr(_state_of(finished)))
        logs = snapshots.logs_of(self.published)
        if not self.published.exists():
            for log in logs:
                log.unlink(missing_ok=True)  # of a warehouse that was deleted
            finished.replace(self.published)
            return
        with replaced.writers_kept_out(self.published) as is_alone:
            is_behind = self._holds != _state_of(self.published)
            kept = None
            if is_behind or not is_alone or logs[0].exists():
                with _connect(finished) as connection:
                    carried = analysts.digest(connection)
                kept = replaced.keep(self.published, carried)
            shutil.copymode(self.published, finished)
            finished.replace(self.published)
            if kept:
                replaced.take_log(self.published, kept)
            for log in logs[1:]:
                log.unlink(missing_ok=True)
        if kept and is_alone and not is_behind:
            shutil.rmtree(kept.parent, ignore_errors=True)
        elif kept:
            self.note(
                f"Another program was writing to {self.published}; reconnect it to see this refresh. "
                f"Until then, what it saves goes to {kept}."
            )


@contextlib.contextmanager
def draft_of(
    path: Path, note: Callable[[str], None] = _print_note, *, begins: bool = True
) -> Iterator[Draft]:
    """Take the warehouse's lock, and start a draft from what it holds now, or leave that to `Draft.begin`."""
    published = path.resolve()
    warehouse.require_text(published)
    # DuckDB misplaces its log after a question mark, and takes a backslash for a slash.
    if odd := next((each for each in "?\\" if each in published.as_posix()), None):
        raise UserError(
            f'DuckDB cannot write safely to {published}, because its path has a "{odd}". '
            "Rename the file or folder, or name another with --warehouse."
        )
    if published.is_dir():
        raise UserError(
            f"{path} is a folder; give --warehouse a file name, such as {path / 'undercount.duckdb'}."
        )
    if published.exists():
        _require_ours(published)
    draft = Draft(published, workspace_of(published), note)
    draft.workspace.mkdir(parents=True, exist_ok=True)
    try:
        lock = filelock.FileLock(draft.workspace / "lock").acquire(blocking=False)
    except filelock.Timeout:
        raise UserError(f"Another refresh of {path} is running; wait for it to finish.") from None
    with lock:
        shutil.rmtree(draft.folder, ignore_errors=True)
        try:
            draft.folder.mkdir()
            draft.log.unlink(missing_ok=True)  # emptying it would empty its second name too
            draft.log.touch()
            if begins:
                draft.begin()
            yield draft
        except Exception as error:
            if (cause := draft.explained(error)) is error:
                raise
            raise cause from None
        finally:
            shutil.rmtree(draft.folder, ignore_errors=True)


def _connect(path: Path) -> duckdb.DuckDBPyConnection:
    # The old storage format lets DuckDB 1.x clients open the file.
    config = {**warehouse.NO_DOWNLOADS, "storage_compatibility_version": "v1.0.0", "memory_limit": "1GB"}
    connection = duckdb.connect(path, config=config)  # type: ignore[arg-type]
    connection.execute("set enable_progress_bar = false")
    return connection


def _require_ours(path: Path) -> None:
    if not path.is_file():
        raise UserError(f"{path} is not an ordinary file; name another with --warehouse.")
    with warehouse.read_only(path):
        pass


def _state_of(database: Path) -> object:
    """Changes with every commit. It opens no file, which would release this process's lock."""
    state = []
    for path in (database, *snapshots.logs_of(database)):
        with contextlib.suppress(FileNotFoundError):
            status = path.stat()
            state.append((status.st_ino, status.st_size, status.st_mtime_ns))
    return state


def _lacks_room(error: Exception, folder: Path) -> bool:
    """DuckDB, dbt and Prefect each report a full disk in their own way, or only report what came of it."""
    return any(text in str(error) for text in _NO_ROOM) or shutil.disk_usage(folder).free < _NEARLY_FULL_BYTES
