"""A stranger's query, run within limits on a connection that can reach no other file.

Each query gets a process of its own. DuckDB notices an interrupt only between batches of rows, and its memory
limit misses single values, so one slow or huge expression could otherwise hold up or end the whole explorer.
"""

import json
import os
import subprocess
import sys
import threading
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import duckdb

from undercount._answers.warehouse import WarehouseError, read_only

# For starting the process and handing back its rows.
GRACE_SECONDS = 3
LONGEST_ERROR = 2_000
# A PIVOT is the one statement that DuckDB expands into several.
QUERY_TYPES = (duckdb.StatementType.SELECT, duckdb.StatementType.MULTI)
KEPT_TYPES = {"boolean", "tinyint", "smallint", "integer", "bigint", "utinyint", "usmallint", "uinteger"}
KEPT_TYPES |= {"hugeint", "uhugeint", "ubigint", "float", "double"}


@dataclass(frozen=True)
class Limits:
    seconds: float = 10
    rows: int = 10_000
    columns: int = 200
    cell_characters: int = 2_000
    characters: int = 10_000_000


@dataclass(frozen=True)
class Result:
    """Cells are numbers, booleans, text or None. A cell that was cut ends in an ellipsis."""

    columns: list[str]
    rows: list[list[Any]]
    has_more_rows: bool
    has_cut_cells: bool


def run(path: Path, sql: str, limits: Limits) -> Result:
    """Run one query in a new process, which is ended if an interrupt does not stop it."""
    request = {"path": str(path.resolve()), "sql": sql, "limits": asdict(limits)}
    try:
        done = subprocess.run(
            [sys.executable, "-m", "app.sql.console"],
            cwd=Path(__file__).parents[2],
            input=json.dumps(request).encode(),
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            timeout=limits.seconds + GRACE_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise _too_slow(limits) from None
    try:
        reply = json.loads(done.stdout)
    except ValueError:
        raise WarehouseError("The query's process died, perhaps for lack of memory; ask for less.") from None
    if "error" in reply:
        raise WarehouseError(reply["error"])
    return Result(**reply)


def execute(path: Path, sql: str, limits: Limits) -> Result:
    """Run one query in this process, on a fresh connection that a timer interrupts."""
    with read_only(path) as connection:
        timer = threading.Timer(limits.seconds, connection.interrupt)
        timer.start()
        try:
            _require_one_query(connection, sql)
            return _fetch(connection, sql, limits)
        except duckdb.InterruptException:
            raise _too_slow(limits) from None
        except duckdb.PermissionException:
            raise WarehouseError("A query here cannot read or write files; use Download CSV.") from None
        except duckdb.OutOfMemoryException:
            raise WarehouseError("The query needs too much memory; filter or aggregate sooner.") from None
        except duckdb.Error as error:
            raise WarehouseError(str(error)[:LONGEST_ERROR]) from None
        finally:
            timer.cancel()
            timer.join()


def _too_slow(limits: Limits) -> WarehouseError:
    return WarehouseError(
        f"The query was stopped after {limits.seconds:g} seconds. Narrow it, or run it with `undercount sql`."
    )


def _require_one_query(connection: duckdb.DuckDBPyConnection, sql: str) -> None:
    statements = connection.extract_statements(sql)
    if not statements:
        raise WarehouseError("The query is empty; try 'show tables'.")
    if len(statements) > 1:
        raise WarehouseError(f"There are {len(statements)} statements here; run one at a time.")
    if statements[0].type not in QUERY_TYPES:
        raise _not_a_query()


def _not_a_query() -> WarehouseError:
    return WarehouseError("The console is read-only: it runs SELECT, PIVOT, DESCRIBE, SHOW and SUMMARIZE.")


def _without_semicolon(sql: str) -> str:
    """The query becomes a subquery, and DuckDB drops its semicolon only when no comment follows."""
    text = sql.encode()
    for offset, kind in reversed(duckdb.tokenize(sql)):
        if kind != duckdb.token_type.comment and text[offset : offset + 1] != b";":
            break
        text = text[:offset]
    return text.decode()


def _cell(position: int, kind: str, limits: Limits) -> str:
    """Cut text inside DuckDB, to one character more than is shown, so that no giant value reaches Python."""
    if kind in KEPT_TYPES:
        return f"#{position}"
    if kind == "decimal":
        return f"#{position}::double"
    return f"left(#{position}::varchar, {limits.cell_characters + 1})"


def _fetch(connection: duckdb.DuckDBPyConnection, sql: str, limits: Limits) -> Result:
    relation = connection.sql(_without_semicolon(sql))
    if relation is None:
        raise _not_a_query()
    if len(relation.columns) > limits.columns:
        raise WarehouseError(
            f"The result has {len(relation.columns)} columns; select {limits.columns} or fewer."
        )
    cells = [_cell(position, kind.id, limits) for position, kind in enumerate(relation.types, start=1)]
    stream = connection.execute(relation.limit(limits.rows + 1).project(", ".join(cells)).sql_query())
    names, longest = _distinct(relation.columns), limits.cell_characters
    rows: list[list[Any]] = []
    characters, has_cut_cells = 0, False
    while (row := stream.fetchone()) is not None:
        if len(rows) == limits.rows or characters >= limits.characters:
            return Result(names, rows, True, has_cut_cells)
        lengths = [len(cell) if isinstance(cell, str) else 0 for cell in row]
        characters += sum(lengths)
        has_cut_cells |= max(lengths) > longest
        rows.append(
            [
                cell[:longest] + "…" if size > longest else cell
                for cell, size in zip(row, lengths, strict=True)
            ]
        )
    return Result(names, rows, False, has_cut_cells)


def _distinct(names: list[str], longest: int = 100) -> list[str]:
    distinct: list[str] = []
    for name in names:
        name = name[:longest]
        while name in distinct:
            name += "_"
        distinct.append(name)
    return distinct


def _serve() -> None:
    request = json.load(sys.stdin)
    # A query can make DuckDB log to standard output, so the reply keeps that stream to itself.
    with os.fdopen(os.dup(1), "w") as replies:
        os.dup2(2, 1)
        try:
            reply = vars(execute(Path(request["path"]), request["sql"], Limits(**request["limits"])))
        except WarehouseError as error:
            reply = {"error": str(error)}
        replies.write(json.dumps(reply))


if __name__ == "__main__":
    _serve()
