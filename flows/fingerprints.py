"""Short names for values and code, which change exactly when their content does."""

import dataclasses
import hashlib
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

NUMERICAL_LIBRARIES = ("arviz", "cvxpy", "numba", "numpy", "nutpie", "pandas", "pymc", "scipy", "statsmodels")
# Not ast.parse: methods are fitted in threads, and Python 3.11 can raise SystemError if two parse at once.
_IMPORT = re.compile(r"^\s*(?:from (\S+) )?import (\([^)]*|.*)", re.MULTILINE)


def fingerprint(*values: Any) -> str:
    digest = hashlib.sha256()
    for part in _parts(values):
        digest.update(len(part).to_bytes(8, "big"))
        digest.update(part)
    return digest.hexdigest()[:32]


def _parts(value: Any) -> Iterator[bytes]:
    """A pickle will not do: its bytes also depend on which objects share memory."""
    yield type(value).__qualname__.encode()
    if dataclasses.is_dataclass(value):
        yield from _parts({entry.name: getattr(value, entry.name) for entry in dataclasses.fields(value)})
    elif isinstance(value, pd.DataFrame):
        yield from _parts([value.index, *((name, _values(column)) for name, column in value.items())])
    elif isinstance(value, pd.Series):
        yield from _parts(value.to_frame())
    elif isinstance(value, pd.RangeIndex):
        yield repr(value).encode()
    elif isinstance(value, pd.Index):
        yield from _parts(value.to_numpy())
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape}".encode()
        yield from _objects(value.ravel().tolist()) if value.dtype.hasobject else [value.tobytes()]
    elif isinstance(value, Mapping):
        yield from _parts(list(value.items()))
    elif isinstance(value, set | frozenset):
        yield from _parts(sorted(value))
    elif isinstance(value, list | tuple):
        yield str(len(value)).encode()
        for item in value:
            yield from _parts(item)
    else:
        yield repr(value).encode()


def _values(column: pd.Series) -> Any:
    """A column of text repeats a few values, which are quicker to number than to spell out."""
    return column.factorize() if isinstance(column.dtype, pd.StringDtype) else column.to_numpy()


def _objects(values: list[Any]) -> Iterator[bytes]:
    """Columns of text or of arrays are long, and are taken whole."""
    if all(type(value) is str or value is None for value in values):
        yield repr(values).encode()
    elif all(type(value) is np.ndarray and value.ndim == 1 for value in values):
        yield from _parts([np.array([len(value) for value in values]), np.concatenate(values)])
    else:
        yield from _parts(values)


def code_fingerprint(function: Callable[..., Any]) -> str:
    return fingerprint(function.__qualname__, module_fingerprint(function.__module__))


@cache
def module_fingerprint(module: str) -> str:
    """Covers a module, all of ours that it imports but for the settings, and the numerical libraries."""
    root, texts, waiting = Path(str(files("models_py"))).parent, {}, [module]
    for name in waiting:
        path = root.joinpath(*name.split("."))
        for file in (path.with_suffix(".py"), path / "__init__.py"):
            if file.is_file():
                texts[file] = file.read_text(encoding="utf-8")
                waiting += _imports(texts[file]).difference(waiting)
    return fingerprint(module, sorted(texts.values()), _versions())


@cache
def _versions() -> list[str]:
    return [version(name) for name in NUMERICAL_LIBRARIES]


@cache
def _imports(source: str) -> set[str]:
    """Name each module that is imported, and each imported name in case it is a module."""
    names = []
    for package, imported in _IMPORT.findall(source):
        each = re.findall(r"[\w.]+", imported)
        names += [package, *(f"{package}.{name}" for name in each)] if package else each
    ours = {name for name in names if name.startswith(("models_py", "flows."))}
    # These two lead to every method. The settings count by their values.
    return ours - {"flows.settings", "flows.catalogue"}


def folder_fingerprint(*folders: Path) -> str:
    """Covers the code and seeds in some of the project's folders."""
    kinds = (".py", ".sql", ".yml", ".csv", ".md")
    paths = sorted(path for folder in folders for path in folder.rglob("*") if path.suffix in kinds)
    return fingerprint([(path.name, path.read_bytes()) for path in paths])
