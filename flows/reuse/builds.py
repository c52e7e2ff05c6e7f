"""Build only the dbt nodes whose code or inputs have changed, or whose table is not as it was left."""

from collections.abc import Collection, Mapping
from functools import cache
from graphlib import TopologicalSorter

import duckdb

from flows.dbt import PROJECT, Node
from flows.fingerprints import fingerprint, folder_fingerprint
from flows.warehouse import steps

_DBT_SCHEMAS = ["seeds", "staging", "intermediate", "marts"]
# In order, each with the schemas that first need it. A node comes no earlier than those that it reads.
_PHASES = {"inputs": (), "results": ("estimates", "marts"), "history": ("meta",)}
# Each of its rows rests on one method alone.
_FITS = "intermediate.int_fits"


class Builds:
    """What one draft's nodes were built from. The marks are kept in ``meta.steps``.

    Every table is read to see if it has changed, unless the whole file ``is_as_left`` by the last refresh.
    """

    def __init__(self, connection: duckdb.DuckDBPyConnection, is_as_left: bool = False) -> None:
        self._code, marks = folder_fingerprint(PROJECT), steps.marks(connection)
        query = "select schema_name || '.' || table_name from duckdb_tables() where schema_name in ?"
        self._tables = {table for (table,) in connection.execute(query, [_DBT_SCHEMAS]).fetchall()}
        self._bases: dict[str, str] = {}
        marked = self._tables & marks.keys()
        self.intact = {each for each in marked if is_as_left or marks[each] == _content(connection, each)}

    def stale(
        self, connection: duckdb.DuckDBPyConnection, graph: Mapping[str, Node], phase: str
    ) -> list[Node]:
        """What to build in a phase. Ask once for each, in order: a node's basis is not worked out again."""
        marks, nodes, turns = steps.marks(connection), [], dict[str, int]()

        @cache
        def content(rows: str) -> str:
            return _content(connection, rows)

        def basis(key: str, method: str | None) -> str:
            """What a node rests on, for a reader of all its rows or of one method's."""
            node = graph[key]
            if node.is_source and str(node.table).startswith("estimates."):
                # Each fit's row holds the fingerprint of all its tables.
                its = f" where method = '{method}'" if method else ""
                return fingerprint([content(f"estimates.{table}{its}") for table in ("fits", "methods")])
            if node.table != _FITS:
                if key in self._bases:
                    return self._bases[key]
                method = node.method
            if node.is_source:
                return content(str(node.table))
            return fingerprint(self._code, [basis(parent, method) for parent in node.parents])

        for key in TopologicalSorter({key: node.parents for key, node in graph.items()}).static_order():
            node, schema = graph[key], (graph[key].table or "").partition(".")[0]
            own = (turn for turn, schemas in enumerate(_PHASES.values()) if schema in schemas)
            turns[key] = max([0, *own, *(turns[parent] for parent in node.parents)])
            if list(_PHASES)[turns[key]] != phase:
                continue
            self._bases[key] = basis(key, None)
            if node.is_source:
                continue
            if marks.get(key) != self._bases[key] or (node.table and node.table not in self.intact):
                nodes.append(node)
        return nodes

    def mark_built(self, connection: duckdb.DuckDBPyConnection, nodes: Collection[Node]) -> None:
        contents = {node.table: _content(connection, node.table) for node in nodes if node.table}
        steps.mark(connection, {node.key: self._bases[node.key] for node in nodes} | contents)
        self.intact.update(contents)

    def drop_retired(self, connection: duckdb.DuckDBPyConnection, graph: Mapping[str, Node]) -> None:
        """Drop the tables of an earlier release's models."""
        for table in self._tables - {node.table for node in graph.values()}:
            connection.execute(f"drop table {table}")


def _content(connection: duckdb.DuckDBPyConnection, rows: str) -> str:
    """``rows`` is a table, with or without a ``where`` clause."""
    hashes = connection.execute(f"select count(*), sum(hash(*columns(*))) from {rows}").fetchall()
    return fingerprint(hashes, connection.sql(f"from {rows}").columns)
