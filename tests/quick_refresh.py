"""`undercount refresh` in pytest's own process, for tests of what it stores and says.

The pipeline, the models' SQL and the data tests are the real ones. Only the child processes are left out:
they take over ten seconds to start and to steer dbt, around one second of SQL.
"""

import contextlib
import io
import json
import pickle
from graphlib import TopologicalSorter
from subprocess import CompletedProcess
from unittest.mock import patch

import duckdb

from flows.cli.arguments import main
from flows.dbt import PROJECT, Node
from tests.processes import dbt


def compile_project(folder):
    """dbt's sources and nodes by their keys, with the SQL of each model and data test."""
    dbt(folder / "undercount.duckdb", folder, "compile", "--exclude", "test_type:unit")
    manifest = json.loads((folder / "manifest.json").read_bytes())
    return manifest["sources"] | manifest["nodes"]


class CompiledDbt:
    """Stands in for ``flows.dbt.Dbt``, and runs the SQL that dbt compiled. It stores no descriptions."""

    def __init__(self, compiled, database):
        self._compiled, self._database, self.graph = compiled, database, {}
        for key, node in compiled.items():
            name = node.get("alias") or node["identifier"]
            table = None if node["resource_type"] == "test" else f"{node['schema']}.{name}"
            parents = tuple(sorted(node.get("depends_on", {}).get("nodes", ())))
            self.graph[key] = Node(key, table, parents, node["config"]["meta"].get("method"))

    def build(self, phase, nodes):
        parents = {node.key: node.parents for node in nodes}
        with duckdb.connect(self._database, config={"threads": 1}) as connection:
            for key in filter(parents.__contains__, TopologicalSorter(parents).static_order()):
                node, table = self._compiled[key], self.graph[key].table
                sql = node.get("compiled_code") or _seed_sql(node)
                if table:
                    connection.execute(f"create schema if not exists {node['schema']}")
                    connection.execute(f"create or replace table {table} as {sql}")
                else:
                    faults = connection.execute(sql).fetchall()
                    assert not faults, f"{key} found {faults[:5]}"

    def stop(self):
        pass


def _seed_sql(seed):
    path = str(PROJECT / seed["original_file_path"]).replace("'", "''")
    types = f", types = {given}" if (given := seed["config"]["column_types"]) else ""
    return f"from read_csv('{path}', header = true{types})"


class NoWorkers:
    """Runs each job in the caller's thread, on a copy of its arguments. A job's error fails the test."""

    count = 0

    def preload(self, *modules):
        pass

    def run(self, function, *arguments):
        return function(*pickle.loads(pickle.dumps(arguments)))

    def stop(self):
        pass


def refresh(compiled, folder, *flags):
    with (
        contextlib.chdir(folder),
        patch("flows.refresh.Dbt", lambda database, log: CompiledDbt(compiled, database)),
        patch("flows.execution.workers.start_workers", lambda settings, log: NoWorkers()),
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()) as err,
    ):
        status = main(["refresh", *map(str, flags)])
    assert status == 0, out.getvalue() + err.getvalue()
    return CompletedProcess(flags, status, out.getvalue(), err.getvalue())
