"""The marts of a warehouse: their names, descriptions and rows."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass

import duckdb
import pyarrow as pa

from flows.errors import UserError
from flows.warehouse.tables import quoted

BATCH_ROWS = 100_000


@dataclass(frozen=True)
class Column:
    name: str
    kind: str
    description: str


@dataclass(frozen=True)
class Mart:
    name: str
    description: str
    columns: tuple[Column, ...]

    def row_count(self, connection: duckdb.DuckDBPyConnection) -> int:
        return connection.execute(f"select count(*) from marts.{quoted(self.name)}").fetchall()[0][0]

    def batches(self, connection: duckdb.DuckDBPyConnection, *, as_cells: bool) -> pa.RecordBatchReader:
        """Stream the rows. ``as_cells`` leaves only numbers, dates, truth values and text in them."""
        selected = ", ".join(
            f"{quoted(column.name)}{_cell_cast(column.kind) if as_cells else ''} as {quoted(column.name)}"
            for column in self.columns
        )
        return connection.sql(f"select {selected} from marts.{quoted(self.name)}").to_arrow_reader(BATCH_ROWS)


def _cell_cast(kind: str) -> str:
    if kind == "FLOAT":
        # Widened directly, 0.1 would show as 0.10000000149.
        return "::varchar::double"
    is_plain = re.fullmatch(
        r"BOOLEAN|DATE|TIMESTAMP|DOUBLE|U?(TINY|SMALL|BIG)INT|U?INTEGER|DECIMAL\(.*\)", kind
    )
    return "" if is_plain else "::varchar"


def choose_marts(connection: duckdb.DuckDBPyConnection, names: Sequence[str]) -> list[Mart]:
    """The marts named, or all but the posterior draws."""
    rows = connection.execute(
        """
        select
            tables.table_name,
            coalesce(tables.comment, ''),
            list([column_name, data_type, coalesce(columns.comment, '')] order by column_index)
        from duckdb_tables() as tables
        inner join duckdb_columns() as columns using (database_name, schema_name, table_name)
        where database_name = current_database() and schema_name = 'marts'
        group by all
        order by 1
        """
    ).fetchall()
    marts = {
        name.lower(): Mart(name, description, tuple(Column(*column) for column in columns))
        for name, description, columns in rows
    }
    keys = list(dict.fromkeys(name.lower().removeprefix("marts.") for name in names))
    for key in keys:
        if key not in marts:
            close = difflib.get_close_matches(key, marts, n=1)
            remedy = f"did you mean {close[0]}?" if close else f"choose from {', '.join(marts)}."
            raise UserError(f"There is no mart named {key!r}; {remedy}")
    return [marts[key] for key in keys or (key for key in marts if not key.endswith("_draws"))]


def by_safe_name(marts: Sequence[Mart], longest: int, taken: Sequence[str] = ()) -> dict[str, Mart]:
    """Each mart under a distinct name for its file or sheet. An analyst's table may be called anything."""
    named: dict[str, Mart] = {}
    for mart in marts:
        name = stem = re.sub(r"[^\w\- ]", "_", mart.name)[:longest]
        number = 1
        while name.casefold() in map(str.casefold, [*taken, *named]):
            number += 1
            name = f"{stem[: longest - len(str(number)) - 1]}~{number}"
        named[name] = mart
    return named
