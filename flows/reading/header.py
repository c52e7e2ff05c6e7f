"""Which columns a reader wants, and which row of a file names them."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from flows.errors import UserError

# A row's first line, counted from 1 as an editor does, and its cells.
Row = tuple[int, list[str]]
Places = dict[str, list[int]]


def fold(text: str) -> str:
    """Reduce a name to lower-case letters and digits, so that its spellings compare equal."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text).casefold())


def shorten(text: str, width: int = 60) -> str:
    return text if len(text) <= width else text[:width] + "..."


@dataclass(frozen=True)
class ColumnFamily:
    """Columns known by the form of their label, such as one a day. A file needs at least one."""

    description: str
    includes: Callable[[str], object]


@dataclass(frozen=True)
class Header:
    """The columns to read. Case, spaces, line breaks and punctuation in their names do not matter.

    Parameters
    ----------
    aliases
        Other names for a column, used only in a file that lacks its own.
    family
        Further columns, which are then known by their labels in the file.
    """

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    aliases: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    family: ColumnFamily | None = None

    def match(self, line: int, labels: tuple[str, ...]) -> "HeaderRow":
        """Hold one row of a file against this header."""
        spellings = {name: (name, *self.aliases.get(name, ())) for name in self.required + self.optional}
        found = find_columns(spellings, places_of(labels))
        missing = [name for name in self.required if name not in found]

        family = places_where(labels, self.family.includes) if self.family else {}
        if self.family and not family:
            missing.append(self.family.description)
        found |= family
        return HeaderRow(
            header=self,
            line=line,
            labels=labels,
            positions={name: indexes[0] for name, indexes in found.items()},
            family=tuple(family),
            missing=tuple(missing),
            repeated=tuple(name for name, indexes in found.items() if len(indexes) > 1),
        )


@dataclass(frozen=True)
class HeaderRow:
    """A row of a file, held against a `Header`. ``positions`` counts the wanted columns from 0."""

    header: Header
    line: int
    labels: tuple[str, ...]
    positions: dict[str, int]
    family: tuple[str, ...]
    missing: tuple[str, ...]
    repeated: tuple[str, ...]

    def label(self, name: str) -> str:
        return self.labels[self.positions[name]]

    @property
    def width(self) -> int:
        """The number of columns, not counting unnamed ones at the end."""
        return max((index + 1 for index, label in enumerate(self.labels) if label), default=0)


class MissingColumns(UserError):
    """A refusal that keeps the row nearest to a header, for a reader that can say more about it."""

    def __init__(self, message: str, row: HeaderRow | None = None) -> None:
        super().__init__(message)
        self.row = row


def places_where(labels: Sequence[str], is_wanted: Callable[[str], object]) -> Places:
    """Where each wanted label stands."""
    places: Places = {}
    for index, label in enumerate(labels):
        if is_wanted(label):
            places.setdefault(label, []).append(index)
    return places


def places_of(labels: Sequence[str]) -> Places:
    """Where each folded label stands."""
    return places_where([fold(label) for label in labels], lambda label: True)


def find_columns(spellings: Mapping[str, Iterable[str]], places: Places) -> Places:
    """Where each column stands, under the first of its spellings that is among the folded labels."""
    present = {name: [fold(each) for each in its if fold(each) in places] for name, its in spellings.items()}
    return {name: places[its[0]] for name, its in present.items() if its and its[0]}


def closest_header(rows: Iterable[Row], headers: Sequence[Header]) -> HeaderRow | None:
    """Find the first row that has all of a header's columns or, failing that, the nearest miss."""
    misses = []
    for line, cells in rows:
        if not any(cell.strip() for cell in cells):
            continue
        labels = tuple(" ".join(cell.split()) for cell in cells)
        closest = max((header.match(line, labels) for header in headers), key=closeness)
        if not closest.missing:
            return closest
        misses.append(closest)
    return max(misses, key=closeness, default=None)


def closeness(row: HeaderRow | None) -> tuple[bool, int, int]:
    """Where no name is known, the row with the most words is likelier the header than a title or data."""
    if row is None:
        return False, -1, 0
    return not row.missing, len(row.positions), sum(label[:1].isalpha() for label in row.labels)


def require_header(path: Path, row: HeaderRow | None) -> HeaderRow:
    """Pass a complete header through, or say what it lacks."""
    if row is None:
        raise UserError(f"{path} is empty; download or save it again.")
    if row.missing:
        found = shorten(", ".join(label for label in row.labels if label), 120)
        raise MissingColumns(
            f"{path}, line {row.line}: the header lacks {', '.join(row.missing)} (it has {found!r}); "
            "check that this is the right file, and add or rename the columns.",
            row,
        )
    if row.repeated:
        raise UserError(f"{path}, line {row.line}: two columns are named {row.repeated[0]}; keep one.")
    return row
