"""What the user can say about a file that its content leaves open."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class OwnRegion:
    code: str
    name: str
    population: int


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
    """

    date_order: Literal["mdy", "dmy"] | None = None
    decimal_mark: Literal[".", ","] | None = None
    regions: tuple[OwnRegion, ...] = ()
