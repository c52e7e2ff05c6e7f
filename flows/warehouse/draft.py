"""A refresh works on a draft beside the warehouse, and publishes it by one atomic rename."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import duckdb
import filelock

from app import warehouse
from flows.errors import UserError
from flows.warehouse.journal import workspace_of


@dataclass(frozen=True)
class Draft:
    """The next warehouse. ``workspace`` is the hidden folder beside the published one."""

    published: Path
    workspace: Path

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

    def connect(self) -> duckdb.DuckDBPyConnection:
        # The old storage format lets DuckDB 1.x clients open the file.
        config = {**warehouse.NO_DOWNLOADS, "storage_compatibility_version": "v1.0.0", "memory_limit": "1GB"}
        connection = duckdb.connect(self.path, config=config)  # type: ignore[arg-type]
        connection.execute("set enable_progress_bar = false")
        return connection

    def publish(self) -> None:
        with self.connect() as connection:
            connection.execute("checkpoint")
        with self.path.open("rb+") as file:
            os.fsync(file.fileno())
        if self.published.exists():
            shutil.copymode(self.published, self.path)
        self.path.replace(self.published)


@contextmanager
def draft_of(path: Path) -> Iterator[Draft]:
    """Take the warehouse's lock, and start a draft from what it holds now."""
    published = path.resolve()
    if published.is_dir():
        raise UserError(
            f"{path} is a folder; give --warehouse a file name, such as {path / 'undercount.duckdb'}."
        )
    draft = Draft(published, workspace_of(published))
    draft.workspace.mkdir(parents=True, exist_ok=True)
    try:
        lock = filelock.FileLock(draft.workspace / "lock").acquire(blocking=False)
    except filelock.Timeout:
        raise UserError(f"Another refresh of {path} is running; wait for it to finish.") from None
    with lock:
        shutil.rmtree(draft.folder, ignore_errors=True)
        draft.folder.mkdir()
        try:
            draft.log.write_text("")
            _begin(draft)
            yield draft
        finally:
            shutil.rmtree(draft.folder, ignore_errors=True)


def _begin(draft: Draft) -> None:
    if draft.published.exists():
        shutil.copyfile(draft.published, draft.path)
        try:
            with draft.connect() as connection:
                warehouse.require_known_format(connection, draft.published)
        except duckdb.Error as error:
            raise warehouse.cannot_open(draft.published, error) from None
    with draft.connect() as connection:
        connection.execute(files(__package__).joinpath("schema.sql").read_text(encoding="utf-8"))
        connection.execute("delete from meta.undercount")
        connection.execute("insert into meta.undercount values (?)", [warehouse.FORMAT_VERSION])


def create_table(connection: duckdb.DuckDBPyConnection, name: str, columns: Mapping[str, str]) -> None:
    definitions = ", ".join(f'"{column}" {kind}' for column, kind in columns.items())
    connection.execute(f"create table if not exists {name} ({definitions})")
