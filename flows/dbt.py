"""Run dbt in a child process, which parses the project while the refresh does other things."""

import contextlib
import hashlib
import os
import shutil
import uuid
from collections.abc import Callable, Collection
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any, TypeVar

from flows.errors import UserError
from flows.machine import memory
from flows.machine.children import Child, lasting_objects
from flows.machine.user_cache import cache_folder, store

T = TypeVar("T")

PROJECT = Path(str(files("dbt_project")))
_PARSE_CACHE = "partial_parse.msgpack"


@dataclass(frozen=True)
class Node:
    """A source, seed, model or test. ``parents`` holds the keys of those that it reads.

    ``method`` is set, in dbt_project.yml, for a model that reads no other method's estimates.
    """

    key: str
    table: str | None
    parents: tuple[str, ...]
    method: str | None = None

    @property
    def is_source(self) -> bool:
        return self.key.startswith("source.")


class Dbt:
    """dbt for one warehouse that is being built."""

    def __init__(self, database: Path, log: Path) -> None:
        # The same relative name for every warehouse: dbt parses everything again when its profile changes.
        self._child = Child(log, {"UNDERCOUNT_DBT_DATABASE": database.name, "DO_NOT_TRACK": "1"})
        self._folder, self._log = database.parent, log
        self._child.submit(_manifest, self._folder)

    @cached_property
    def graph(self) -> dict[str, Node]:
        """Every node by its key, once the project is parsed."""
        return self._call("read its project", _graph)

    def build(self, phase: str, nodes: Collection[Node]) -> None:
        """Build and test these nodes. No other connection to the database may be open."""
        if nodes:
            self._call(f"build the {phase}", _build, [node.key for node in nodes])

    def _call(self, purpose: str, function: Callable[..., T], *arguments: Any) -> T:
        try:
            return self._child.submit(function, self._folder, *arguments).result()
        except BrokenExecutor:
            problem = "dbt's process died, perhaps for lack of memory"
        except UserError as error:
            problem = f"{error}\n{memory.remedy()}" if memory.is_exhausted(error) else str(error)
        raise UserError(f"dbt could not {purpose}:\n  {problem}\nSee {self._log}.")

    def stop(self) -> None:
        self._child.stop()


def _invoke(folder: Path, arguments: list[str], manifest: Any = None) -> Any:
    from dbt.cli.main import dbtRunner

    os.chdir(folder)
    places = {"project-dir": PROJECT, "profiles-dir": PROJECT, "target-path": folder, "log-path": folder}
    quiet = ["--no-use-colors", "--no-write-json", "--no-version-check", "--log-level-file=none"]
    outcome = dbtRunner(manifest).invoke(
        [*arguments, *quiet, *(f"--{name}={path}" for name, path in places.items())]
    )
    if outcome.exception:
        raise UserError(str(outcome.exception))
    return outcome.result


@cache
def _manifest(folder: Path) -> Any:
    """Parse the project, starting from what the last refresh on this machine parsed."""
    # What the user has set for their own dbt projects could choose another target, or skip the tests.
    for name in [name for name in os.environ if name.upper().startswith("DBT_")]:
        del os.environ[name]
    kept = cache_folder() / "dbt" / hashlib.sha256(bytes(PROJECT)).hexdigest()[:16] / _PARSE_CACHE
    with contextlib.suppress(OSError):
        shutil.copyfile(kept, folder / _PARSE_CACHE)
    with lasting_objects():
        manifest = _invoke(folder, ["parse"])
    with contextlib.suppress(OSError):
        store((folder / _PARSE_CACHE).read_bytes(), kept)
    return manifest


def _graph(folder: Path) -> dict[str, Node]:
    manifest = _manifest(folder)
    graph = {key: Node(key, f"{each.schema}.{each.identifier}", ()) for key, each in manifest.sources.items()}
    for key, node in manifest.nodes.items():
        table = f"{node.schema}.{node.alias}" if node.is_refable and not node.is_ephemeral else None
        graph[key] = Node(key, table, tuple(sorted(node.depends_on_nodes)), node.config.meta.get("method"))
    return graph


def _build(folder: Path, keys: list[str]) -> None:
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager

    # dbt would search the whole project for each name, but does so only once for a tag.
    tag = uuid.uuid4().hex
    for key in keys:
        _manifest(folder).nodes[key].tags.append(tag)
    arguments = ["build", "--indirect-selection=empty", "--no-populate-cache", f"--select=tag:{tag}"]
    try:
        results = _invoke(folder, [*arguments, "--exclude-resource-type", "unit_test"], _manifest(folder))
    finally:
        # dbt would otherwise hold the file's lock until the process ends.
        DuckDBConnectionManager.close_all_connections()
    if problems := [
        f"{result.node.name}: {' '.join((result.message or '').split())}"
        for result in results
        if result.status in ("error", "fail")
    ]:
        raise UserError("\n  ".join(problems))
