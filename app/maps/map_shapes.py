"""Outlines of the US states and counties as SVG paths, from the TopoJSON that ships with the app."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

OUTLINES = Path(__file__).with_name("outlines")
# The longer side of a drawing. Its points are whole numbers.
SIZE = 1200


@dataclass(frozen=True)
class Drawing:
    """``paths`` and ``names`` are by FIPS code."""

    width: int
    height: int
    paths: dict[str, str]
    names: dict[str, str]


@cache
def _topology(file_name: str) -> dict[str, Any]:
    return json.loads((OUTLINES / file_name).read_bytes())


def _rings(topology: dict[str, Any], geometry: dict[str, Any]) -> list[np.ndarray]:
    """A ring lists arcs, each stored as steps from its start. Arc ``~n`` is arc ``n`` backwards."""

    def arc(number: int) -> np.ndarray:
        points = np.cumsum(topology["arcs"][max(number, ~number)], axis=0)
        return points if number >= 0 else points[::-1]

    polygons = [geometry["arcs"]] if geometry["type"] == "Polygon" else geometry["arcs"]
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    return [np.concatenate([arc(n) for n in ring]) * scale + shift for rings in polygons for ring in rings]


def _drawing(geometries: list[dict[str, Any]], shapes: list[list[np.ndarray]]) -> Drawing:
    points = np.concatenate([ring for rings in shapes for ring in rings])
    corner, extent = points.min(axis=0), np.ptp(points, axis=0)
    scale = SIZE / extent.max()

    def path(ring: np.ndarray) -> str:
        whole = np.rint((ring - corner) * scale).astype(int)
        steps = np.diff(whole, axis=0)
        moves = " ".join(map(str, steps[steps.any(axis=1)].ravel().tolist())) or "0 0"
        return f"M{whole[0, 0]} {whole[0, 1]}l{moves}z"

    width, height = np.ceil(extent * scale).astype(int).tolist()
    paths = {each["id"]: "".join(map(path, rings)) for each, rings in zip(geometries, shapes, strict=True)}
    return Drawing(width, height, paths, {each["id"]: each["properties"]["name"] for each in geometries})


@cache
def states() -> Drawing:
    """The 50 states and DC, in the usual projection with Alaska and Hawaii inset."""
    topology = _topology("states-albers-10m.json")
    geometries = topology["objects"]["states"]["geometries"]
    return _drawing(geometries, [_rings(topology, geometry) for geometry in geometries])


@cache
def counties(state_fips: str) -> Drawing | None:
    """One state's counties, with north at the top, which the national projection would tilt."""
    topology = _topology("counties-10m.json")
    geometries = [
        each for each in topology["objects"]["counties"]["geometries"] if each["id"][:2] == state_fips
    ]
    if not geometries:
        return None
    shapes = [_rings(topology, geometry) for geometry in geometries]
    latitude = np.median([rings[0][0, 1] for rings in shapes if rings])
    # West of Greenwich throughout, since the Aleutians cross the date line.
    stretch = [np.cos(np.radians(latitude)), -1]
    upright = [[np.where(ring > 100, ring - 360, ring) * stretch for ring in rings] for rings in shapes]
    return _drawing(geometries, upright)
