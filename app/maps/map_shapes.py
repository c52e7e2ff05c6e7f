"""Outlines of the world, the US states and their counties as SVG paths, from files that ship with the app."""

import json
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

OUTLINES = Path(__file__).with_name("outlines")
# The longer side of a drawing of states or counties: two points to a pixel.
SIZE = 900
DISTRICT_OF_COLUMBIA = "11"


@dataclass(frozen=True)
class Shape:
    """One that has no ``path`` is too small to see, and is drawn as a dot at its ``centre``."""

    name: str
    path: str
    centre: list[int]


@dataclass(frozen=True)
class Drawing:
    """``shapes`` are by FIPS code, or for countries by region. ``views`` are parts that can be enlarged.

    Its points are whole numbers, and a view is its left, top, width and height.
    """

    width: int
    height: int
    shapes: dict[str, Shape]
    views: dict[str, list[int]] = field(default_factory=dict)


@cache
def _read(file_name: str) -> dict[str, Any]:
    return json.loads((OUTLINES / file_name).read_bytes())


def rings_of(topology: dict[str, Any], geometry: dict[str, Any]) -> list[np.ndarray]:
    """A ring lists arcs, each stored as steps from its start. Arc ``~n`` is arc ``n`` backwards."""

    def arc(number: int) -> np.ndarray:
        points = np.cumsum(topology["arcs"][max(number, ~number)], axis=0)
        return points if number >= 0 else points[::-1]

    polygons = [geometry["arcs"]] if geometry["type"] == "Polygon" else geometry["arcs"]
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    return [np.concatenate([arc(n) for n in ring]) * scale + shift for rings in polygons for ring in rings]


def path_of(rings: list[np.ndarray]) -> str:
    """Without the islands that round to a point or a line."""
    paths = []
    for ring in rings:
        whole = np.rint(ring).astype(int)
        steps = np.diff(whole, axis=0)
        steps = steps[steps.any(axis=1)]
        if len(steps) > 2:
            moves = " ".join(map(str, steps.ravel().tolist())).replace(" -", "-")
            paths.append(f"M{whole[0, 0]} {whole[0, 1]}l{moves}z")
    return "".join(paths)


def centre_of(rings: list[np.ndarray]) -> np.ndarray:
    """The middle of the largest ring's box."""
    largest = max(rings, key=lambda ring: np.ptp(ring, axis=0).prod())
    return (largest.min(axis=0) + largest.max(axis=0)) / 2


def _drawing(geometries: list[dict[str, Any]], outlines: list[list[np.ndarray]]) -> Drawing:
    points = np.concatenate([ring for rings in outlines for ring in rings])
    corner, extent = points.min(axis=0), np.ptp(points, axis=0)
    scale = SIZE / extent.max()
    shapes = {}
    for geometry, rings in zip(geometries, outlines, strict=True):
        if scaled := [(ring - corner) * scale for ring in rings]:
            centre = np.rint(centre_of(scaled)).astype(int).tolist()
            shapes[geometry["id"]] = Shape(geometry["properties"]["name"], path_of(scaled), centre)
    width, height = np.ceil(extent * scale).astype(int).tolist()
    return Drawing(width, height, shapes)


@cache
def world() -> Drawing:
    """Every country of the seed ``countries``, as ``tools/world_outlines.py`` drew it."""
    stored = _read("world.json")
    return Drawing(**stored | {"shapes": {key: Shape(**each) for key, each in stored["shapes"].items()}})


@cache
def states() -> Drawing:
    """The 50 states and DC, in the usual projection with Alaska and Hawaii inset."""
    topology = _read("states-albers-10m.json")
    geometries = topology["objects"]["states"]["geometries"]
    drawing = _drawing(geometries, [rings_of(topology, geometry) for geometry in geometries])
    drawing.shapes[DISTRICT_OF_COLUMBIA] = replace(drawing.shapes[DISTRICT_OF_COLUMBIA], path="")
    return drawing


@cache
def counties(state_fips: str) -> Drawing | None:
    """One state's counties, with north at the top, which the national projection would tilt."""
    topology = _read("counties-10m.json")
    geometries = [
        each for each in topology["objects"]["counties"]["geometries"] if each["id"][:2] == state_fips
    ]
    if not geometries:
        return None
    shapes = [rings_of(topology, geometry) for geometry in geometries]
    latitude = np.median([rings[0][0, 1] for rings in shapes if rings])
    # West of Greenwich throughout, since the Aleutians cross the date line.
    stretch = [np.cos(np.radians(latitude)), -1]
    upright = [[np.where(ring > 100, ring - 360, ring) * stretch for ring in rings] for rings in shapes]
    return _drawing(geometries, upright)
