"""Settings: the preset, then ``undercount.toml``, then the environment, then ``--set``, then other flags."""

import dataclasses
import datetime
import difflib
import math
import os
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeVar
from urllib.parse import urlsplit

import pydantic

from flows.catalogue import METHODS
from flows.errors import UserError
from flows.reading.options import ReadOptions
from models_py.streams import MEASURES, STREAMS

DEFAULT_FILE = Path("undercount.toml")
ENVIRONMENT_PREFIX = "UNDERCOUNT_"
# These say where and how a refresh runs. What the files hold reaches a method through its inputs.
WITHOUT_EFFECT = ("warehouse", "data", "sources", "download", "methods", "workers", "dask", "from_scratch")
T = TypeVar("T", bound=type)


@dataclass(frozen=True)
class Backlog:
    """A day that the user declares to be a backlog, or not to be one."""

    region: str
    date: datetime.date
    measure: Literal[MEASURES]  # type: ignore[valid-type]
    is_backlog: bool = True


@dataclass(frozen=True)
class Step:
    """A day from which a region counts one measure in another way, as when its definition changes."""

    region: str
    date: datetime.date
    measure: Literal[tuple(STREAMS)]  # type: ignore[valid-type]


@dataclass(frozen=True)
class DownloadSettings:
    """The ``[download]`` table of the settings file. docs/downloads.md describes each entry."""

    mirror: str | None = None
    cache: Path | None = None
    attempts: int = 4
    timeout_seconds: float = 30
    deadline_seconds: float = 900
    max_megabytes: float = 250
    who_excess: bool = False

    def __post_init__(self) -> None:
        for name in ("attempts", "timeout_seconds", "deadline_seconds", "max_megabytes"):
            if not 0 < getattr(self, name) < math.inf:
                raise ValueError(f"{name} must be a number above 0")
        if self.mirror is not None:
            _check_mirror(self.mirror)


def _check_mirror(mirror: str) -> None:
    parts = urlsplit(mirror)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.query or parts.fragment:
        raise ValueError(
            "mirror must be the web address of a folder, like https://files.example.org/covid; "
            "for a folder on disk, use --data"
        )
    if parts.username or parts.password:
        raise ValueError("mirror cannot hold a user name or password, since each run records its settings")


def _with_methods_tables(cls: T) -> T:
    """Add a field for each table of settings that a method declares."""
    for method in METHODS.values():
        for name, table in method.settings.items():
            cls.__annotations__[name] = table
            setattr(cls, name, field(default_factory=table))
    return cls


@pydantic.with_config(extra="forbid")
@dataclass(frozen=True)
@_with_methods_tables
class Settings:
    """docs/settings.md describes each entry. Empty ``methods`` or ``regions`` means all.

    With ``counties`` or ``world`` None, a warehouse has counties, or countries, if it had them before.
    """

    warehouse: Path = Path("undercount.duckdb")
    data: Path | None = None
    sources: dict[str, Path] = field(default_factory=dict)
    methods: tuple[str, ...] = ()
    regions: tuple[str, ...] = ()
    counties: bool | None = None
    world: bool | None = None
    through: datetime.date | None = None
    as_of: datetime.date | None = None
    preset: Literal["default", "paper"] = "default"
    seed: Annotated[int, pydantic.Field(ge=0, lt=2**63)] = 0
    workers: pydantic.PositiveInt | None = None
    dask: str | None = None
    from_scratch: bool = False
    date_order: Literal["mdy", "dmy"] | None = None
    decimal_mark: Literal[".", ","] | None = None
    columns: dict[str, str] = field(default_factory=dict)
    measure: str | None = None
    populations: dict[str, pydantic.PositiveInt] = field(default_factory=dict)
    backlogs: tuple[Backlog, ...] = ()
    steps: tuple[Step, ...] = ()
    keep_built_in_surveys: bool = False
    download: DownloadSettings = field(default_factory=DownloadSettings)

    if TYPE_CHECKING:

        def __getattr__(self, table: str) -> Any: ...

    @property
    def last_day(self) -> datetime.date:
        """No report after this day is used."""
        return min(day for day in (self.through, self.as_of, datetime.date.max) if day)

    @property
    def read_options(self) -> ReadOptions:
        return ReadOptions(
            self.date_order,
            self.decimal_mark,
            columns=tuple(self.columns.items()),
            measure=self.measure,
            populations=tuple(self.populations.items()),
            as_of=self.as_of,
        )


ADAPTER = pydantic.TypeAdapter(Settings)


def load_settings(
    config: Path | None,
    flags: Mapping[str, Any],
    origin: str = "the command line",
    assignments: Sequence[str] = (),
) -> Settings:
    """Lay the layers over each other. ``flags`` holds only those that the user gave.

    ``assignments`` are the values of ``--set``, each like ``joint.drift=2``.
    """
    path = config or DEFAULT_FILE
    layers = {
        str(path): _read_file(path) if config or path.exists() else {},
        "the environment": _read_environment(),
        "--set": read_assignments(assignments),
        origin: dict(flags),
    }
    given: dict[str, Any] = {}
    for name, layer in layers.items():
        # Checked one by one, so that an error names the layer at fault.
        given = _merged(given, layer)
        settings = _validated(given, name)
    return over_preset(settings.preset, given)


def over_preset(name: str, given: Mapping[str, Any]) -> Settings:
    preset = {k: v for method in METHODS.values() for k, v in method.presets.get(name, {}).items()}
    return _validated(_merged({"preset": name, **preset}, given), f"the preset {name}")


def entries(values: Mapping[str, Any], within: str = "") -> Iterator[tuple[str, Any]]:
    """Each entry of nested tables, under a name like ``joint.drift``."""
    for name, value in values.items():
        if isinstance(value, dict):
            yield from entries(value, f"{within}{name}.")
        else:
            yield within + name, value


def read_assignments(assignments: Sequence[str]) -> dict[str, Any]:
    """As a settings file with these lines would read, but words need no quotes and lists no brackets."""
    values: dict[str, Any] = {}
    for assignment in assignments:
        key, _, text = (part.strip() for part in assignment.partition("="))
        # The name of a region may hold a dot.
        most = 1 if isinstance(_default_at(key.split(".")[:1]), dict) else -1
        names = [name.strip("\"' ") for name in key.split(".", most)]
        if not all(names) or not text:
            raise UserError(f"--set takes KEY=VALUE, like joint.drift=2, and was given {assignment!r}.")
        values = _merged(values, _nested(names, _read_value(names, text)))
    return _with_paths_from(Path(), values)


def _read_value(names: list[str], text: str) -> Any:
    try:
        [value] = tomllib.loads(f"value = {text}").values()
    except ValueError:
        if re.match(r"""["'{]|\[.*["'{]""", text):
            raise UserError(
                f"In --set, {'.'.join(names)} cannot be {text}, which is not valid TOML. Write it as in "
                f"{DEFAULT_FILE}, and put the whole of KEY=VALUE in single quotes."
            ) from None
        value = text
    if isinstance(_default_at(names), tuple) and not isinstance(value, list):
        # The shell takes the quotes out of ["IN","OH"].
        return [value] if isinstance(value, dict) else split_list(text.strip("[]\"'"))
    return value


def _nested(names: list[str], value: Any) -> dict[str, Any]:
    return {names[0]: _nested(names[1:], value) if names[1:] else value}


def split_list(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _merged(under: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    both = {
        key: _merged(under[key], over[key])
        for key in under.keys() & over.keys()
        if isinstance(under[key], dict) and isinstance(over[key], dict)
    }
    return {**under, **over, **both}


def _read_file(path: Path) -> dict[str, Any]:
    try:
        content = path.read_bytes()
        is_utf16 = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        values = tomllib.loads(content.decode("utf-16" if is_utf16 else "utf-8-sig"))
    except OSError as error:
        raise UserError(f"{path} cannot be read ({error.strerror}); check --config.") from None
    except ValueError as error:
        raise UserError(f"{path} is not valid TOML: {error}. Correct it, and save it as UTF-8.") from None
    # Paths in the file start from its folder, wherever the command is run.
    return _with_paths_from(path.parent, values)


def _with_paths_from(folder: Path, values: dict[str, Any]) -> dict[str, Any]:
    sources, download = (
        table if isinstance(table, dict) else {} for table in map(values.get, ("sources", "download"))
    )
    for table, names in ((values, ("warehouse", "data")), (sources, tuple(sources)), (download, ("cache",))):
        for name in names:
            if isinstance(table.get(name), str):
                table[name] = folder / Path(table[name]).expanduser()
    return values


def _read_environment() -> dict[str, Any]:
    """``UNDERCOUNT_SEED`` sets ``seed``, and ``UNDERCOUNT_SIR__DRAWS`` sets ``draws`` under ``[sir]``."""
    values: dict[str, Any] = {}
    for variable, text in os.environ.items():
        names = variable.removeprefix(ENVIRONMENT_PREFIX).lower().split("__")
        if not variable.startswith(ENVIRONMENT_PREFIX) or not text or names[0] not in _names_in(Settings):
            continue
        value = split_list(text) if isinstance(_default_at(names), tuple) else text
        values = _merged(values, _nested(names, value))
    return values


def _default_at(names: list[str]) -> Any:
    default: Any = Settings()
    for name in names:
        default = getattr(default, name, None)
    return default


def _names_in(table: Any) -> list[str]:
    return [entry.name for entry in dataclasses.fields(table)] if dataclasses.is_dataclass(table) else []


def _validated(values: dict[str, Any], origin: str) -> Settings:
    try:
        return ADAPTER.validate_python(values)
    except pydantic.ValidationError as errors:
        error = errors.errors()[0]
    names = [str(name) for name in error["loc"]]
    place = f"In {origin}, {'.'.join(names)}"
    if error["type"] == "unexpected_keyword_argument":
        elsewhere = [
            f"{table}.{names[-1]}"
            for table in _names_in(Settings)
            if names[-1] in _names_in(_default_at([table]))
        ]
        close = difflib.get_close_matches(names[-1], _names_in(_default_at(names[:-1])), n=1)
        close = elsewhere if len(names) == 1 and elsewhere else close or elsewhere
        raise UserError(
            f"{place} is not a setting; " + (f"did you mean {' or '.join(close)}?" if close else "remove it.")
        )
    if error["type"] == "value_error":
        raise UserError(f"{place}: {error['ctx']['error']}.")
    if error["type"] == "missing":
        raise UserError(f"{place} is missing; add it.")
    hint = " Write it like 2021-03-07." if error["type"].startswith("date") else ""
    raise UserError(f"{place} cannot be {error['input']!r}. {error['msg']}.{hint}")
