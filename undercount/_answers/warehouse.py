"""The read-only way into a warehouse."""

import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import duckdb

from undercount._answers import snapshots

FORMAT_VERSION = 2
# The name under which a warehouse is always built and attached, whatever its file is called.
CATALOG = "undercount"
SIMULATED = "Simulated data: these figures describe no real epidemic."
NO_DOWNLOADS = {"autoinstall_known_extensions": False}
# What DuckDB says of a file that a writer holds: on Linux and macOS, and on Windows.
_LOCKED = ("Could not set lock", "File is already open in", "being used by another process")
# The columns that marts.methods lacks in a file of format 1, for the four methods that it can hold.
_FORMAT_1_METHODS = """(
    values
        ('sir', 'Bayesian SIR', 'median', 2, '#0072B2', true, 'sir_draws'),
        ('deconvolution', 'Deconvolution', 'median', 3, '#D55E00', true, null),
        ('bias_analysis', 'Bias analysis', 'median', 4, '#009E73', false, null),
        ('demographic_ifr', 'Demographic IFR', 'point', 5, '#CC79A7', false, null)
) as added (method, label, estimate_kind, preference, colour, is_by_infection_date, draws_mart)"""
# All that a warehouse can hold if it was written before there was a marts.streams.
_FIRST_STREAMS = """(
    values
        (1, 'cases', 'Cases', 'reported cases', 'detected_share', 'Detection', 10),
        (2, 'admissions', 'Hospital admissions', 'hospital admissions', 'admitted_share', 'Admission', 11),
        (3, 'deaths', 'Deaths', 'deaths', 'ifr', 'Fatality', 22)
) as streams (position, stream, label, unit, share_name, share_label, delay_days)"""


class WarehouseError(Exception):
    """A warehouse that cannot be opened, or a query that cannot be run. The text gives the remedy."""


def literal(text: object) -> str:
    """Quote a value for the few statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


@contextmanager
def read_only(path: Path, others: Sequence[tuple[str, Path]] = ()) -> Iterator[duckdb.DuckDBPyConnection]:
    """Open the warehouse as it is now, on a connection that can reach no file but ``others``.

    It is attached to a fresh in-memory database because DuckDB shares an opened path within a process,
    and would go on showing the old file after a refresh.
    """
    with duckdb.connect(config={**NO_DOWNLOADS, "temp_directory": "", "memory_limit": "2GB"}) as connection:
        _open(connection, path, CATALOG)
        for name, other in others:
            _open_beside(connection, other, name)
        connection.execute(
            f"""
            use {CATALOG};
            set search_path = '{CATALOG}.main,{CATALOG}.marts';
            set enable_progress_bar = false;
            set python_enable_replacements = false;
            set autoload_known_extensions = false;
            set enable_external_access = false;
            -- Without this, COPY could still overwrite the attached file itself.
            set disabled_filesystems = 'LocalFileSystem';
            set lock_configuration = true;
            """
        )
        yield connection


def _open(connection: duckdb.DuckDBPyConnection, path: Path, name: str) -> None:
    if not path.is_file():
        raise WarehouseError(
            f"There is no warehouse at {path}. Build one with `undercount refresh` or `undercount demo`, "
            "or name another with --warehouse."
        )
    require_text(path.resolve())
    try:
        _attach_file_or_copy(connection, path.resolve(), name)
    except duckdb.Error as error:
        raise cannot_open(path, error) from None
    require_known_format(connection, path)


def _open_beside(connection: duckdb.DuckDBPyConnection, path: Path, name: str) -> None:
    query = "select lower(unnest([database_name, schema_name])) from duckdb_schemas()"
    if not re.fullmatch(r"\w+", name) or (name.lower(),) in connection.execute(query).fetchall():
        raise WarehouseError(
            f"{path} cannot be attached as {name!r}, which is taken or is not one word; "
            "give it another name, as in --attach other=FILE."
        )
    if connection.execute("from duckdb_databases() where path = ?", [str(path.resolve())]).fetchall():
        raise WarehouseError(f"{path} is open already; name another file with --attach.")
    try:
        _open(connection, path, name)
    except WarehouseError as error:
        raise WarehouseError(str(error).replace("with --warehouse", "with --attach")) from None


def named(file: str | os.PathLike[str], name: str | None = None) -> tuple[str, Path]:
    """An entry of ``others``. By default, what-if.duckdb is called what_if."""
    path = Path(file).expanduser()
    return re.sub(r"\W", "_", path.stem) if name is None else name, path


def notices(connection: duckdb.DuckDBPyConnection, others: Iterable[tuple[str, Path]]) -> list[str]:
    """What to say before a query's rows: which of its warehouses hold simulated data."""
    own = [SIMULATED] if is_simulated(connection) else []
    return own + [f"{SIMULATED} ({path})" for name, path in others if is_simulated(connection, name)]


def require_text(path: Path) -> None:
    try:
        str(path).encode()
    except UnicodeEncodeError:
        raise WarehouseError(
            f"DuckDB cannot open {str(path)!a}, because its path is not UTF-8. "
            "Rename the file or folder, or name another with --warehouse."
        ) from None


def attach(connection: duckdb.DuckDBPyConnection, path: Path, name: str = CATALOG) -> None:
    connection.execute(f'attach {literal(path)} as "{name}" (type duckdb, read_only); use "{name}"')


def _attach_file_or_copy(connection: duckdb.DuckDBPyConnection, path: Path, name: str) -> None:
    """Read a copy if a writer has locked the file, or if the log beside it belongs to the one it replaced."""
    try:
        attach(connection, path, name)
        return
    except duckdb.Error as error:
        is_locked = any(text in str(error) for text in _LOCKED)
        if not is_locked and "replaying WAL" not in str(error):
            raise
    try:
        # An open file outlives its name, so the copy is deleted at once and no crash leaves it behind.
        with tempfile.TemporaryDirectory(prefix="undercount-", ignore_cleanup_errors=True) as folder:
            copy = Path(folder, path.name)
            snapshots.copy(path, copy, with_logs=is_locked)
            attach(connection, copy, name)
    except OSError as error:
        raise WarehouseError(
            f"Another program is writing to {path}, and no copy could be made to read ({error}); "
            "close that program, or open the file read-only there."
        ) from None


def cannot_open(path: Path, error: duckdb.Error) -> WarehouseError:
    reason = str(error).splitlines()[0]
    return WarehouseError(
        f"{path} is not a warehouse that can be opened, and was left as it is; "
        f"choose another with --warehouse. ({reason})"
    )


def require_known_format(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    try:
        [(version,)] = connection.execute("select format_version from meta.undercount").fetchall()
    except (duckdb.Error, ValueError):
        raise WarehouseError(
            f"{path} is not an undercount warehouse, and was left as it is; name another with --warehouse."
        ) from None
    if version > FORMAT_VERSION:
        raise WarehouseError(
            f"{path} has format {version}, and this undercount reads up to {FORMAT_VERSION}. "
            "It was left as it is; upgrade undercount, or choose another file with --warehouse."
        )


def has_table(connection: duckdb.DuckDBPyConnection, schema: str, name: str) -> bool:
    query = "from duckdb_tables() where schema_name = ? and table_name = ?"
    return bool(connection.execute(query, [schema, name]).fetchall())


def has_mart(connection: duckdb.DuckDBPyConnection, name: str) -> bool:
    """An earlier release's warehouse lacks the marts that came later."""
    return has_table(connection, "marts", name)


def is_simulated(connection: duckdb.DuckDBPyConnection, name: str | None = None) -> bool:
    """``name`` is that of a warehouse attached beside the first."""
    table = f'"{name}".marts.regions' if name else "marts.regions"
    return connection.execute(f"select bool_or(is_simulated) from {table}").fetchall() == [(True,)]


def fitted_countries(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """The regions that joint estimated from the WHO's reports, and the world. The US may be one."""
    if not has_table(connection, "intermediate", "int_fitted_countries"):
        return []
    return [region for (region,) in connection.execute("from intermediate.int_fitted_countries").fetchall()]


def methods(connection: duckdb.DuckDBPyConnection) -> duckdb.DuckDBPyRelation:
    """``marts.methods`` in order of preference, with the same columns whatever the warehouse's format."""
    rows = connection.sql("from marts.methods")
    if "preference" not in rows.columns:
        rows = connection.sql(f"from marts.methods left join {_FORMAT_1_METHODS} using (method)")
    if "caveat" not in rows.columns:
        rows = rows.select("*, description as caveat, 'region_summary, infections_weekly' as main_marts")
    return rows.order("preference")


def streams(connection: duckdb.DuckDBPyConnection) -> duckdb.DuckDBPyRelation:
    """The joint model's streams in order, with their names in words."""
    # An analyst may have given that name to a table of their own, before it was ours.
    is_built = has_mart(connection, "streams") and "share_name" in connection.table("marts.streams").columns
    rows = connection.sql(f"from {'marts.streams' if is_built else _FIRST_STREAMS} order by position")
    if "is_count" not in rows.columns:
        return rows.select("*, true as is_count")
    return rows.select("* replace (is_count is not false as is_count)")
