"""What every source is made of."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import pandas as pd

from flows.errors import UserError
from flows.reading.header import Header, HeaderRow
from flows.reading.options import ReadOptions
from flows.reading.table import Table, peek_header, read_table
from flows.settings import Settings
from flows.sources.folder import base_name, data_files, only_file, suffixes_with
from flows.sources.parquet import is_parquet, read_parquet

USER, USERS_TERMS = "Supplied by the user", "The user's own terms"
_DTYPES = {
    "varchar": "string",
    "date": "datetime64[s]",
    "integer": "Int32",
    "bigint": "Int64",
    "double": "Float64",
    "boolean": "boolean",
}


@dataclass(frozen=True)
class RawTable:
    """A table loaded as ``raw.<name>``. ``columns`` maps each name to its DuckDB type, key columns first.

    ``by_county`` is a second table that the same file fills, when counties are asked for.
    """

    name: str
    columns: dict[str, str] = field(hash=False)
    by_county: "RawTable | None" = None

    def conform(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Keep exactly these columns, with nullable types, in an order that owes nothing to the file's."""
        dtypes = {name: _DTYPES[kind] for name, kind in self.columns.items()}
        return rows[list(dtypes)].astype(dtypes).sort_values(list(dtypes), ignore_index=True)


@dataclass(frozen=True)
class Reading:
    """One file's tidy rows. Files compete when they have the same ``table`` and ``part``."""

    table: RawTable
    rows: pd.DataFrame
    notes: tuple[str, ...] = ()
    part: str = ""
    county_rows: pd.DataFrame | None = None


@dataclass(frozen=True)
class FileKind:
    """One kind of file that a source reads, recognised by its header.

    Parameters
    ----------
    parse
        Types the file's cells, giving the columns of ``table``. Cleaning is left to dbt.
        If it gives two frames, the second is for ``table.by_county``.
    part
        Tells apart files that fill the table side by side, such as vintages.
    """

    table: RawTable
    header: Header
    parse: Callable[[Table], pd.DataFrame | tuple[pd.DataFrame, pd.DataFrame]]
    part: Callable[[HeaderRow], str] = lambda header_row: ""


@dataclass(frozen=True)
class Source:
    """A publisher's files, kept in a folder that has the source's name.

    Parameters
    ----------
    table
        What it fills, if it has no ``kinds`` because it overrides `read`.
    addresses
        The download address of each file, by the publisher's name for it.
    second_addresses
        Where else the publisher keeps a file, in any form that the reader takes.
    other_names
        The usual names of files that are not downloaded.
    unread_names
        The publisher's files that may share the folder but fill no table.
    is_us_only
        Whether it describes US states, and so is left out when the user lists other regions.
    only_with
        The setting without which it is neither downloaded nor read.
    """

    name: str
    publisher: str
    licence: str
    kinds: tuple[FileKind, ...] = ()
    table: RawTable | None = None
    addresses: dict[str, str] = field(default_factory=dict)
    other_names: tuple[str, ...] = ()
    unread_names: tuple[str, ...] = ()
    is_us_only: bool = True
    only_with: Literal["counties", "world"] | None = None
    second_addresses: dict[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def tables(self) -> tuple[RawTable, ...]:
        own = [self.table] if self.table else list(dict.fromkeys(kind.table for kind in self.kinds))
        return (*own, *(table.by_county for table in own if table.by_county))

    @property
    def takes_parquet(self) -> bool:
        """Only where the publisher uses it. Elsewhere such a file is likelier an analyst's copy."""
        return any(name.endswith(".parquet") for name in self.addresses)

    def is_asked_for(self, settings: Settings) -> bool:
        return not self.only_with or bool(getattr(settings, self.only_with))

    def read(self, path: Path, options: ReadOptions) -> Reading:
        """Read one file into the table that its header calls for."""
        read = read_parquet if self.takes_parquet and is_parquet(path) else read_table
        table = read(path, [kind.header for kind in self.kinds], options)
        kind = self._kind_of(table.header_row)
        parsed, part = kind.parse(table), kind.part(table.header_row)
        rows, county_rows = parsed if isinstance(parsed, tuple) else (parsed, None)
        return Reading(kind.table, kind.table.conform(rows), tuple(table.notes), part, county_rows)

    def find(self, folder: Path) -> list[Path]:
        """List the files to read in this source's own folder, which need not exist.

        Files with the usual names come first. Others are taken, by their headers, for the roles left open.
        """
        unread = {base_name(name) for name in self.unread_names}
        suffixes = suffixes_with(*(name.rpartition(".")[2] for name in self.addresses))
        files = [path for path in data_files(folder, suffixes) if base_name(path.name) not in unread]
        usual = [base_name(name) for name in (*self.addresses, *self.other_names)]
        namesakes = [[path for path in files if base_name(path.name) == name] for name in usual]
        found = [only_file(rivals) for rivals in namesakes if rivals]
        if not found and len(files) == 1 and files[0].suffix.lower() != ".txt":
            # Taken unseen, so that reading it says what is wrong if its header will not do.
            return files
        if len(found) < len(usual):
            found += self._stand_ins([path for path in files if path not in found], found)
        return found

    def files_at(self, named: Path) -> list[Path]:
        """The files meant by a path that the user gave."""
        paths = self.find(named) if named.is_dir() else [named]
        if not paths:
            raise UserError(f"{named} holds no file for the source {self.name}; name the file itself.")
        return paths

    def _stand_ins(self, files: list[Path], found: list[Path]) -> list[Path]:
        filled = {self._role_of(path) for path in found}
        by_role: dict[tuple[str, str], list[Path]] = {}
        for path in files:
            role = self._role_of(path)
            if role and role not in filled:
                by_role.setdefault(role, []).append(path)
        return [only_file(rivals) for rivals in by_role.values()]

    def _role_of(self, path: Path) -> tuple[str, str] | None:
        try:
            header_row = peek_header(path, [kind.header for kind in self.kinds])
        except UserError:
            return None
        kind = self._kind_of(header_row)
        return kind.table.name, kind.part(header_row)

    def _kind_of(self, header_row: HeaderRow) -> FileKind:
        return next(kind for kind in self.kinds if kind.header is header_row.header)


def users_source(kind: FileKind) -> Source:
    """A table that the user writes, which has the same name as its source and its file."""
    name = kind.table.name
    return Source(name, USER, USERS_TERMS, (kind,), other_names=(f"{name}.csv",), is_us_only=False)
