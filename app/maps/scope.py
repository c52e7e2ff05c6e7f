"""Which regions the map shows beside a place, and in which outlines."""

from dataclasses import dataclass
from datetime import date

from app import data
from app.maps import map_shapes
from undercount._answers.places import Place

_KINDS = {"world": "country", "nation": "state", "state": "county"}


@dataclass(frozen=True)
class Scope:
    """``within`` is what the places are part of. A user's own regions have no drawing."""

    within: Place | None
    places: list[Place]
    drawing: map_shapes.Drawing | None

    @property
    def regions(self) -> list[str]:
        return [place.region for place in self.places]

    @property
    def kind(self) -> str:
        """What one of its places is called."""
        if self.within is None:
            return "state" if self.drawing else "region"
        return _KINDS.get(self.within.level or "", "region")

    @property
    def by_shape(self) -> dict[str | None, Place]:
        """Its places, by their keys in the drawing."""
        return {place.region if self.kind == "country" else place.fips: place for place in self.places}


def scope_of(place: Place, method: str | None, week: date) -> Scope:
    """A place's members if they have estimates that week, as a state opens into counties; else its peers."""
    places = data.places()
    answered = f"select region from {data.answer_source(method)} where parent = ? and week_ending = ? limit 1"
    opens = places.members(place.region) and (
        place.parent is None or len(data.query(answered, place.region, week))
    )
    within = place if opens else places.get(place.parent or "")
    shown = places.members(within.region if within else None)
    drawing = None
    if within and within.level == "world":
        drawing = map_shapes.world()
    elif within and within.fips and within.level == "state":
        drawing = map_shapes.counties(within.fips)
    elif any(each.fips in map_shapes.states().shapes for each in shown):
        drawing = map_shapes.states()
    return Scope(within, shown, drawing)
