"""Files that appear whole or not at all, and never in a database's place."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from flows.errors import UserError

# Given a file's final path, returns the path to write it to.
Stage = Callable[[Path], Path]


@contextmanager
def staged(output: Path) -> Iterator[Stage]:
    """Write files under hidden names, and give them their own only when all are complete."""
    partials: dict[Path, Path] = {}

    def stage(path: Path) -> Path:
        _require_replaceable(path)
        path.parent.mkdir(parents=True, exist_ok=True)
        partials[path] = path.with_name(f".{path.name}.{os.getpid()}.partial")
        partials[path].touch()
        return partials[path]

    try:
        try:
            yield stage
            for partial in partials.values():
                with partial.open("rb+") as file:
                    os.fsync(file.fileno())
            for path, partial in partials.items():
                partial.replace(path)
        finally:
            for partial in filter(Path.exists, partials.values()):
                partial.unlink()
    except OSError as error:
        raise UserError(
            f"{output} could not be written ({error.strerror or error}); check its permissions and free "
            "space, close any program that has it open, or choose another --output."
        ) from None


def _require_replaceable(path: Path) -> None:
    if path.parent.is_file():
        raise UserError(f"{path.parent} is a file, where a folder is needed; choose another --output.")
    if not path.exists():
        return
    if not path.is_file():
        raise UserError(f"{path} is not an ordinary file, and was left as it is; choose another --output.")
    with path.open("rb") as file:
        if file.read(12)[8:] == b"DUCK":
            raise UserError(f"{path} is a DuckDB database, and was left as it is; choose another --output.")
