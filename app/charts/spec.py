"""What all charts share: their type, their colours and the column that names a series."""

from typing import Any

from app.data import methods

Spec = dict[str, Any]
GREY = "#8A9099"
# For series that are not methods: first the shades that no method has.
PALETTE = ["#E69F00", "#56B4E9", "#CC6677", "#999933", "#A6611A", "#44AA99", "#6677CC", GREY]
SERIES = "series"
COLOUR = {"field": SERIES, "type": "nominal"}


def method_colour(method: str) -> str:
    return methods()["colour"].get(method, GREY)


def layer(*specs: Spec) -> Spec:
    """Charts on the same axes, the first at the back."""
    return {"layer": list(specs)}
