"""Load the sources' files, and the settings that SQL needs, into the ``raw`` schema."""

import contextlib
import dataclasses
import hashlib
import json
import time
from collections.abc import Callable, Iterator, Sequence
from importlib.resources import files
from pathlib import Path

import duckdb

from flows.catalogue import JOINT
from flows.download import plan
from flows.download.plan import Failure
from flows.errors import UserError
from flows.fingerprints import fingerprint, folder_fingerprint
from flows.reading.options import ReadOptions
from flows.settings import Settings
from flows.sources import (
    SOURCES,
    RawTable,
    Reading,
    Source,
    given,
    hub_releases,
    jhu,
    line_lists,
    regions,
    reports,
    source_named,
)
from flows.sources.reading_list import File, Reader, read_in_turn
from flows.warehouse import counties, downloads, releases, steps, world
from flows.warehouse.runs import now
from flows.warehouse.tables import create_table, insert
from models_py.streams import STREAMS
from undercount._answers.countries import countries

# On the coarsest file systems, two writes this close together leave the same time.
_CLOCK_TICK_SECONDS = 2


@dataclasses.dataclass(frozen=True)
class _Change:
    """A source to load again. ``kept`` names those of its tables that stay as they are."""

    source: Source
    options: ReadOptions
    paths: list[Path]
    checksums: dict[Path, str]
    kept: list[str]
    ready: reports.Reports | None
    content: str
    keeps_releases: bool

    @property
    def files(self) -> list[File]:
        """Those that are read one by one."""
        if self.ready or self.source in (reports.SOURCE, line_lists.SOURCE):
            return []
        return [File(self.source.name, path, self.options) for path in self.paths]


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
    world.refuse_other_data(settings)


def load_sources(
    connection: duckdb.DuckDBPyConnection,
    settings: Settings,
    note: Callable[[str], None],
    failures: Sequence[Failure] = (),
    reader: Reader = read_in_turn,
) -> None:
    """Load each source, unless its files and the readers are as they were last time."""
    changes = list(_changes(connection, settings, note, failures))
    readings = reader([file for change in changes for file in change.files])
    for change in changes:
        with releases.kept(connection, note) if change.keeps_releases else contextlib.nullcontext():
            _replace(connection, change, settings, readings, note)


def _changes(
    connection: duckdb.DuckDBPyConnection,
    settings: Settings,
    note: Callable[[str], None],
    failures: Sequence[Failure],
) -> Iterator[_Change]:
    code = folder_fingerprint(*(Path(str(files("flows"))) / name for name in ("reading", "sources")))
    readers = fingerprint(code, countries())
    shared, own = given.with_reports(settings, _wanted(connection, settings))
    _require_same_places(connection, settings, shared)
    kept_tables = downloads.settle(connection, settings, failures, note)
    for source in SOURCES.values():
        has_counties = any(table.by_county for table in source.tables)
        as_of = shared.as_of if source is reports.SOURCE else None
        options = dataclasses.replace(shared, counties=bool(settings.counties) and has_counties, as_of=as_of)
        ready = given.table_from(own, source)
        paths = []
        if source.is_asked_for(settings):
            paths = list(ready.files) if ready else given.paths_of(source, settings)
        kept = [table.name for table in source.tables if table.name in kept_tables]
        kept += [table.by_county.name for table in source.tables if table.by_county and table.name in kept]
        paths = [path for path in paths if not kept or plan.table_of(source, path.name) not in kept]
        if paths and options.regions and source.is_us_only:
            note(f"Left out the source {source.name}: it describes US states, and you list your own regions.")
            paths = []
        if not paths and not kept and (need := _lasting_need(connection, source, settings)):
            note(f"Found no file of {source.name}. {need}")
            continue
        keeps_releases = source is hub_releases.SOURCE and _has_releases_to_keep(connection, settings)
        if keeps_releases and not paths and not kept and not settings.from_scratch:
            note("Found no file of hub_releases. Its releases stay; --from-scratch would drop them.")
            continue
        checksums = _checksums(connection, source, paths)
        names = [_name_of(path, source, settings) for path in checksums]
        content = fingerprint(readers, options, [*names, *checksums.values()])
        if ready:
            content = fingerprint(content, ready.rows["region"].unique().tolist())
        if kept:
            held = connection.execute("select sha256 from raw.files where table_name in ? order by 1", [kept])
            content = fingerprint(content, held.fetchall())
        tables = [f"raw.{table.name}" for table in source.tables]
        if not steps.is_done(connection, source.name, content, tables):
            yield _Change(
                source, options, paths, checksums, kept, ready, content, keeps_releases and bool(paths)
            )


def _replace(
    connection: duckdb.DuckDBPyConnection,
    change: _Change,
    settings: Settings,
    readings: Iterator[Reading],
    note: Callable[[str], None],
) -> None:
    source, kept, ready = change.source, change.kept, change.ready
    connection.execute("delete from raw.files where source = ? and table_name not in ?", [source.name, kept])
    for table in source.tables:
        if table.name not in kept:
            connection.execute(f"drop table if exists raw.{table.name}")
        create_table(connection, f"raw.{table.name}", table.columns)
    addresses = {name.casefold(): address for name, address in source.addresses.items()}
    if source is reports.SOURCE and change.paths:
        ready = ready or reports.read_together(change.paths, change.options)
    loading = _insert(connection, ready, note) if ready else _load(connection, change, readings, note)
    for path, table, row_count in loading:
        file = [_name_of(path, source, settings), change.checksums[path], path.stat().st_size, row_count]
        known = ready and ready.files[path][1]
        credit = [known.name, known.licence] if known else [source.publisher, source.licence]
        address = addresses.get(path.name.casefold())
        insert(connection, "raw.files", source.name, table.name, *file, now(), *credit, address)
    steps.mark(connection, {source.name: change.content})


def _wanted(connection: duckdb.DuckDBPyConnection, settings: Settings) -> tuple[str, ...]:
    """--regions refits some regions and keeps the others' estimates, which still need their reports."""
    if not settings.regions or regions.TABLE.name not in loaded_tables(connection):
        return settings.regions
    stored = connection.execute("select region from estimates.fits where region is not null").fetchall()
    return tuple(sorted({*settings.regions, *(region for (region,) in stored)}))


def _lasting_need(connection: duckdb.DuckDBPyConnection, source: Source, settings: Settings) -> str | None:
    """Why the warehouse keeps a source for which there is no file, if it does."""
    is_for_counties = source is jhu.SOURCE and settings.counties
    if is_for_counties and _is_same_epidemic(connection, settings) and counties.held(connection):
        return "The counties need it, so its last copy stays until --no-counties."
    if settings.world and source.tables[0].name in loaded_tables(connection) & set(JOINT.world_needs):
        return "The countries need it, so its last copy stays until --no-world."
    return None


def _has_releases_to_keep(connection: duckdb.DuckDBPyConnection, settings: Settings) -> bool:
    return releases.are_held(connection) and _is_same_epidemic(connection, settings)


def _is_same_epidemic(connection: duckdb.DuckDBPyConnection, settings: Settings) -> bool:
    """What is kept of a simulated epidemic must not stand beside another's data."""
    truths = [_checksum(path) for path in given.paths_of(SOURCES["simulated_truth"], settings)]
    return simulation(connection) == max(truths, default=None)


def _require_same_places(
    connection: duckdb.DuckDBPyConnection, settings: Settings, options: ReadOptions
) -> None:
    """Estimates are kept by code, so Indiana's must never pass for India's."""
    before = loaded_tables(connection)
    if before and (regions.TABLE.name in before) != bool(options.regions):
        held, other = ("US states", "other") if options.regions else ("your own regions", "no table of")
        raise UserError(
            f"{settings.warehouse} is about {held}, but this refresh has {other} regions. "
            "Check --data, or name another file with --warehouse."
        )


def load_settings(connection: duckdb.DuckDBPyConnection, settings: Settings, is_simulated: bool) -> None:
    for table in ("run_settings", "backlog_overrides", "declared_steps", "streams"):
        connection.execute(f"delete from raw.{table}")
    choices = settings.preset, settings.keep_built_in_surveys, settings.counties, settings.as_of
    insert(connection, "raw.run_settings", settings.through, is_simulated, *choices, settings.world)
    for position, (name, stream) in enumerate(STREAMS.items(), start=1):
        words = stream.label, stream.unit, stream.share_name, stream.share_label, stream.likelihood
        traits = stream.bounds_infections, stream.delay_days[0], stream.prior.median, stream.is_count
        insert(connection, "raw.streams", name, position, *words, *traits)
    for step in settings.steps:
        insert(connection, "raw.declared_steps", step.region, step.measure, step.date)
    for day in settings.backlogs:
        insert(connection, "raw.backlog_overrides", day.region, day.date, day.measure, day.is_backlog)


def simulation(connection: duckdb.DuckDBPyConnection) -> str | None:
    """The checksum of the simulated epidemic's truth, or None if the data are real."""
    [(checksum,)] = connection.execute(
        "select max(sha256) from raw.files where source = 'simulated_truth'"
    ).fetchall()
    return checksum


def loaded_tables(connection: duckdb.DuckDBPyConnection) -> set[str]:
    return {name for (name,) in connection.execute("select table_name from raw.files").fetchall()}


def _name_of(path: Path, source: Source, settings: Settings) -> str:
    """The path within the source's folder, since parts in different sub-folders may share a name."""
    folders = [settings.sources.get(source.name), settings.data and settings.data / source.name]
    within = [path.relative_to(folder) for folder in folders if folder and folder in path.parents]
    return within[0].as_posix() if within else path.name


def _checksums(connection: duckdb.DuckDBPyConnection, source: Source, paths: list[Path]) -> dict[Path, str]:
    """A line list may take minutes to read, so one that is untouched keeps its checksum."""
    if source is not line_lists.SOURCE:
        return {path: _checksum(path) for path in paths}
    step, checksums, settled = f"checksums of {source.name}", {}, {}
    known = json.loads(steps.marks(connection).get(step, "{}"))
    for path in paths:
        status = path.stat()
        state = fingerprint(
            path.resolve(), status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
        )
        is_settled = abs(time.time() - status.st_mtime) > _CLOCK_TICK_SECONDS
        checksums[path] = known.get(state) or _checksum(path)
        if is_settled:
            settled[state] = checksums[path]
    steps.mark(connection, {step: json.dumps(settled)})
    return checksums


def _checksum(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise UserError(f"{path} cannot be read ({error.strerror}); check its permissions.") from None


def _insert(
    connection: duckdb.DuckDBPyConnection, reading: reports.Reports, note: Callable[[str], None]
) -> Iterator[tuple[Path, RawTable, int]]:
    for text in reading.notes:
        note(text)
    connection.from_df(reading.rows).insert_into(f"raw.{reading.table.name}")
    if reading.weeks is not None:
        connection.from_df(reading.weeks).insert_into(f"raw.{reports.WEEKS.name}")
    yield from ((path, reading.table, count) for path, (count, _) in reading.files.items())


def _load(
    connection: duckdb.DuckDBPyConnection,
    change: _Change,
    readings: Iterator[Reading],
    note: Callable[[str], None],
) -> Iterator[tuple[Path, RawTable, int]]:
    """Yield each file that was loaded, with its table and number of rows."""
    source, paths = change.source, change.paths
    if source is line_lists.SOURCE:
        row_counts = line_lists.load(connection, paths, change.options, note) if paths else []
        yield from ((path, line_lists.TABLE, count) for path, count in zip(paths, row_counts, strict=True))
        return
    own = [(file.path, next(readings)) for file in change.files]
    # Of two files in one role the later, which is the one named with --source, is kept.
    for path, reading in {(each.table, each.part): (path, each) for path, each in own}.values():
        for text in reading.notes:
            note(text)
        connection.from_df(reading.rows).insert_into(f"raw.{reading.table.name}")
        if reading.table.by_county and reading.county_rows is not None:
            connection.from_df(reading.county_rows).insert_into(f"raw.{reading.table.by_county.name}")
        yield path, reading.table, len(reading.rows)
