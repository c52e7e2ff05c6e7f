"""Runs that have not published. They cannot touch the warehouse, so they wait beside it for one that does."""

import contextlib
import json
from pathlib import Path
from typing import Any


def workspace_of(warehouse: Path) -> Path:
    """The hidden folder beside a warehouse."""
    real = warehouse.resolve()
    return real.with_name(f".{real.name}.work")


def read(warehouse: Path) -> list[dict[str, Any]]:
    try:
        return list(json.loads((workspace_of(warehouse) / "runs.json").read_bytes()))
    except (OSError, ValueError):
        return []


def write(warehouse: Path, runs: list[dict[str, Any]]) -> None:
    """Never raises: a full disk must not hide the error that it is recording."""
    partial = workspace_of(warehouse) / "runs.partial"
    with contextlib.suppress(OSError):
        partial.write_text(json.dumps(runs, default=str), encoding="utf-8")
        partial.replace(partial.with_suffix(".json"))
