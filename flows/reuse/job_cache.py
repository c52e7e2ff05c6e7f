"""Finished jobs, kept so that a refresh repeats none whose inputs, settings and code are unchanged."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from flows.fingerprints import code_fingerprint, fingerprint
from flows.machine.user_cache import store
from flows.reuse.packing import pack, unpack


def job_key(function: Callable[..., Any], arguments: tuple[Any, ...]) -> str:
    return f"{fingerprint(code_fingerprint(function), arguments)}.{function.__name__}"


def caches_in(folder: Path, methods: Iterable[str], *, reuse: bool) -> dict[str, "JobCache"]:
    """A cache for each method. Loose files, which the first release left, can no longer be used."""
    folder.mkdir(mode=0o700, exist_ok=True)
    for path in filter(Path.is_file, folder.iterdir()):
        path.unlink()
    return {method: JobCache(folder / method, reuse=reuse) for method in methods}


class JobCache:
    """One file a job, written whole as soon as the job ends, so that a killed refresh loses none."""

    def __init__(self, folder: Path, *, reuse: bool = True) -> None:
        self._folder, self._reuse = folder, reuse
        self._used: set[Path] = set()
        # Unpickling runs code, so nobody else may put files here.
        folder.mkdir(mode=0o700, exist_ok=True)

    def load(self, key: str) -> Any:
        """Raise KeyError if the job has not been done, or its file is damaged."""
        if not self._reuse:
            raise KeyError(key)
        path = self._folder / key
        try:
            with path.open("rb") as file:
                if hasattr(os, "getuid") and os.fstat(file.fileno()).st_uid != os.getuid():
                    raise PermissionError(path)
                result = unpack(file.read())
            path.touch()
        except Exception as error:
            raise KeyError(key) from error
        self._used.add(path)
        return result

    def save(self, key: str, result: Any) -> None:
        """A result that cannot be kept is merely computed again next time."""
        store(pack(result), self._folder / key)
        self._used.add(self._folder / key)

    def trim(self, spare_bytes: int, short_lived: Iterable[Callable[..., Any]] = ()) -> None:
        """Keep this refresh's jobs, and as many of the most recent others as fit in ``spare_bytes``."""
        with suppress(OSError):
            for function in short_lived:
                for path in self._folder.glob(f"*.{function.__name__}"):
                    path.unlink()
            others = set(self._folder.iterdir()) - self._used
            for path in sorted(others, key=lambda path: -path.stat().st_mtime):
                spare_bytes -= path.stat().st_size
                if path.suffix == ".partial" or spare_bytes < 0:
                    path.unlink()
