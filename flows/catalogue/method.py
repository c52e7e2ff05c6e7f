"""How a method is declared. Every command loads this, so it imports nothing that is slow."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True, kw_only=True)
class Description:
    """A method's row of ``marts.methods``, whose columns' descriptions say what each entry means."""

    title: str
    label: str
    paper: str
    counts: str
    description: str
    estimate_kind: Literal["median", "point"]
    preference: int
    colour: str
    includes_reinfections: bool = False
    counts_from_first_estimate: bool = False
    is_by_infection_date: bool = True
    draws_mart: str | None = None
    caveat: str | None = None


@dataclass(frozen=True, kw_only=True)
class Method:
    """All that the rest of the project knows of a method.

    Parameters
    ----------
    needs
        The raw tables without which it cannot run. Each entry lists tables of which any one will do.
    world_needs
        The raw tables that it needs for ``--world``. With them it can run without its other needs.
    also_uses
        The sources that it reads when they are there.
    settings
        The frozen dataclass of each of its tables in ``undercount.toml``.
    presets
        For each preset, what it changes in those tables.
    fits_together
        Whether all regions are in one fit. ``--regions`` then only chooses which are published.
    """

    name: str
    about: Description
    needs: tuple[tuple[str, ...], ...]
    world_needs: tuple[str, ...] = ()
    also_uses: tuple[str, ...] = ()
    settings: Mapping[str, type] = field(default_factory=dict)
    presets: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    fits_together: bool = False

    def needs_for(self, world: bool | None) -> tuple[tuple[str, ...], ...]:
        return tuple((table,) for table in self.world_needs) if world and self.world_needs else self.needs
