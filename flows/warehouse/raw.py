"""Load the sources' files, and the settings that SQL needs, into the ``raw`` schema."""

import hashlib
from collections.abc import Callable
from pathlib import Path

import duckdb

from flows.errors import UserError
from flows.settings import Settings
from flows.sources import SOURCES, RawTable, Reading, Source, source_named
from flows.sources.base import StreamedSource
from flows.warehouse.draft import create_table
from flows.warehouse.runs import now


def require_inputs(settings: Settings) -> None:
    """Refuse at once what cannot be loaded."""
    for name, path in settings.sources.items():
        source_named(name)
        if not path.exists():
            raise UserError(f"{path}, given for the source {name}, does not exist; check the path.")
    if settings.data and not settings.data.is_dir():
        raise UserError(
            f"{settings.data} is not a folder; give --data one that holds a folder for each source."
        )
    if not settings.data and not settings.sources:
        raise UserError("Name a folder of source files with --data, or try `undercount demo`.")


def load_sources(
    connection: duckdb.DuckDBPyConnection, settings: Settings, note: Callable[[str], None]
) -> None:
    connection.execute("delete from raw.files")
    for source in SOURCES.values():
        for table in source.tables:
            connection.execute(f"drop table if exists raw.{table.name}")
            create_table(connection, f"raw.{table.name}", table.columns)
        if isinstance(source, StreamedSource):
            _load_parts(connection, source, settings, note)
        else:
            _load_readings(connection, source, settings, note)


def load_settings(connection: duckdb.DuckDBPyConnection, settings: Settings, is_simulated: bool) -> None:
    connection.execute("delete from raw.run_settings; delete from raw.backlog_overrides")
    connection.execute("insert into raw.run_settings values (?, ?)", [settings.through, is_simulated])
    for day in settings.backlogs:
        connection.execute(
            "insert into raw.backlog_overrides values (?, ?, ?, ?)",
            [day.region, day.date, day.measure, day.is_backlog],
        )


def loaded_tables(connection: duckdb.DuckDBPyConnection) -> set[str]:
    return {name for (name,) in connection.execute("select table_name from raw.files").fetchall()}


def _load_readings(
    connection: duckdb.DuckDBPyConnection, source: Source, settings: Settings, note: Callable[[str], None]
) -> None:
    for path, reading in _readings(source, settings):
        for text in reading.notes:
            note(text)
        connection.from_df(reading.rows).insert_into(f"raw.{reading.table.name}")
        _record_file(connection, source, reading.table, path, path.name, len(reading.rows))


def _load_parts(
    connection: duckdb.DuckDBPyConnection,
    source: StreamedSource,
    settings: Settings,
    note: Callable[[str], None],
) -> None:
    """A file or folder named with --source takes the place of all the parts."""
    if root := settings.sources.get(source.name):
        paths = source.parts(root)
    elif settings.data:
        paths = source.find(root := settings.data / source.name)
    else:
        return
    row_counts = source.load(connection, paths, settings.read_options, note)
    for path, row_count in zip(paths, row_counts, strict=True):
        name = path.name if path == root else path.relative_to(root).as_posix()
        _record_file(connection, source, source.table, path, name, row_count)


def _readings(source: Source, settings: Settings) -> list[tuple[Path, Reading]]:
    """A file named with --source takes the place of its like in the folder; a named folder, of them all."""
    named = settings.sources.get(source.name)
    paths = source.find(settings.data / source.name) if settings.data else []
    if named and named.is_dir():
        if not (paths := source.find(named)):
            raise UserError(f"{named} holds no file for the source {source.name}; name the file itself.")
    elif named:
        paths = [named] if len(paths) < 2 else [*paths, named]
    readings = [(path, source.read(path, settings.read_options)) for path in paths]
    return list({(reading.table, reading.part): (path, reading) for path, reading in readings}.values())


def _record_file(
    connection: duckdb.DuckDBPyConnection,
    source: Source,
    table: RawTable,
    path: Path,
    name: str,
    row_count: int,
) -> None:
    with path.open("rb") as file:
        checksum = hashlib.file_digest(file, "sha256").hexdigest()
    addresses = {name.casefold(): address for name, address in source.addresses.items()}
    origin = [source.publisher, source.licence, addresses.get(path.name.casefold())]
    connection.execute(
        "insert into raw.files values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        [source.name, table.name, name, checksum, path.stat().st_size, row_count, now(), *origin],
    )
