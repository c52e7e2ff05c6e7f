"""What the user can say about a file that its content leaves open."""

from dataclasses import dataclass
from datetime import date
from typing import Literal


@dataclass(frozen=True)
class OwnRegion:
    """An unknown population is 0, and an unknown country is blank."""

    code: str
    name: str
    population: int
    country: str = ""


@dataclass(frozen=True)
class ReadOptions:
    """Answers for ambiguous files.

    One refresh reads many files with the same options, so a file that settles a question itself keeps its
    own answer.

    Parameters
    ----------
    date_order
        Whether 1/5/2021 is January 5 (``mdy``) or 1 May (``dmy``). Set by ``--date-order``.
    decimal_mark
        Whether 1.234 is a little over one (``.``) or over a thousand (``,``). Set by ``--decimal-mark``.
    regions
        The places that a column of regions may name. With none, it names US states. Set by ``regions``.
    columns
        Pairs of what a column of ``reports`` holds and its header. Set by ``--column``.
    measure
        What ``reports`` counts where no header says, such as ``cumulative_deaths``. Set by ``--measure``.
    populations
        Pairs of a place in ``reports`` and its people. Set by ``--population``.
    wanted
        The places to keep of a ``reports`` file that names other places than these. Set by ``--regions``.
    keeps_others
        Whether a file that defines its own regions keeps them all, so that ``wanted`` only adds to them.
    takes_any_region
        Whether, with no ``regions``, a table about other places than US states is read as written.
    counties
        Whether a file of US counties is kept by county, as well as summed to states. Set by ``--counties``.
    as_of
        The last day whose releases of ``reports`` are read. Set by ``--as-of``.
    """

    date_order: Literal["mdy", "dmy"] | None = None
    decimal_mark: Literal[".", ","] | None = None
    regions: tuple[OwnRegion, ...] = ()
    columns: tuple[tuple[str, str], ...] = ()
    measure: str | None = None
    populations: tuple[tuple[str, int], ...] = ()
    wanted: tuple[str, ...] = ()
    keeps_others: bool = False
    takes_any_region: bool = False
    counties: bool = False
    as_of: date | None = None

    @property
    def only_region(self) -> str | None:
        """The region that a file without a column of regions must be about."""
        named = [region.code for region in self.regions] or self.wanted or list(dict(self.populations))
        return named[0] if len(named) == 1 else None
