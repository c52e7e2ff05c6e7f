"""The command that refreshes a warehouse from the files that it was built from, read in the same way."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import duckdb

Settings = Mapping[str, Any]
_VALUES = ("through", "as_of", "seed", "date_order", "decimal_mark", "measure")
_TABLES = {"columns": "--column", "populations": "--population"}
_WITHOUT_FLAGS = ("backlogs", "steps", "keep_built_in_surveys")


def last_settings(connection: duckdb.DuckDBPyConnection) -> Settings:
    """Those of the run that published the warehouse, and its ``is_simulated``."""
    runs = connection.execute(
        "select settings, is_simulated from meta.runs where outcome = 'published' order by run_id desc"
    ).fetchall()
    return next(
        (json.loads(settings) | {"is_simulated": is_simulated} for settings, is_simulated in runs), {}
    )


def refresh(warehouse: Path, settings: Settings, flags: Sequence[str]) -> str:
    """It works from any folder. ``flags`` are written as they would be typed."""
    warehouse = warehouse.absolute()
    has_files = settings.get("data") and _found(settings["data"], warehouse, settings).is_dir()
    if has_files or not settings.get("is_simulated"):
        return _command("refresh", flags, [*_files(warehouse, settings), *_reading(settings)], warehouse)
    # The demo deletes its files, and a refresh would put real data in their place. It has no countries.
    if "--world" in " ".join(flags).split():
        return _command("refresh", flags, [], warehouse)
    return _command("demo", flags, ["--no-app", *_choices(settings, ["seed"])], warehouse)


def demo(warehouse: Path) -> str:
    """For a warehouse that is not there yet."""
    return _command("demo", [], ["--no-app"], warehouse.absolute())


def _command(verb: str, flags: Sequence[str], arguments: list[str], warehouse: Path) -> str:
    program = "undercount" if shutil.which("undercount") else Path(sys.executable).with_name("undercount")
    where = ["--warehouse", str(warehouse)]
    return " ".join([_typed([str(program), verb]), *flags, _typed([*arguments, *where])])


def _typed(words: list[str]) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _found(recorded: str, warehouse: Path, settings: Settings) -> Path:
    """A run records its paths as they were typed, and not the folder in which they were."""
    typed = Path(settings["warehouse"]).parts
    folders = [Path.cwd(), warehouse.parent]
    if len(typed) < len(warehouse.parts) and warehouse.parts[-len(typed) :] == typed:
        folders.insert(0, warehouse.parents[len(typed) - 1])
    return next((folder / recorded for folder in folders if (folder / recorded).exists()), Path(recorded))


def _files(warehouse: Path, settings: Settings) -> Iterator[str]:
    if settings.get("data"):
        yield from ("--data", str(_found(settings["data"], warehouse, settings)))
    for name, path in settings.get("sources", {}).items():
        yield from ("--source", f"{name}={_found(path, warehouse, settings)}")


def _choices(settings: Settings, names: Sequence[str]) -> Iterator[str]:
    if settings.get("preset", "default") != "default":
        yield from ("--preset", settings["preset"])
    for name in filter(settings.get, names):
        yield from (f"--{name.replace('_', '-')}", str(settings[name]))


def _reading(settings: Settings) -> Iterator[str]:
    """What decides the inputs of every method. Counties and countries stay without being asked for."""
    yield from _choices(settings, _VALUES)
    for table, flag in _TABLES.items():
        for name, value in settings.get(table, {}).items():
            yield from (flag, f"{name}={value}")
    for name in filter(settings.get, _WITHOUT_FLAGS):
        yield from ("--set", f"{name}={_toml(settings[name])}")
    if settings.get("download", {}).get("who_excess"):
        yield from ("--set", "download.who_excess=true")


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ",".join(f"{name}={_toml(each)}" for name, each in value.items()) + "}"
    if isinstance(value, list):
        return f"[{','.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False)
