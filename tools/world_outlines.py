"""Write app/maps/outlines/world.json: `python -m tools.world_outlines FOLDER`.

FOLDER is npm's package world-atlas 2.0.2, unpacked. Its countries have ISO's numeric codes, which are
matched to the seed's by the list in Debian's package iso-codes.
"""

import argparse
import json
from collections import defaultdict
from dataclasses import asdict
from pathlib import Path

import numpy as np

from app.maps.map_shapes import OUTLINES, Drawing, Shape, centre_of, path_of, rings_of
from undercount._answers.countries import countries

Rings = dict[str, list[np.ndarray]]
WIDTH = 2400
# The map's edge then runs through the Bering Strait, and cuts no country.
MERIDIAN = 11
DOTS_APART = 10
# These have no code. The UN's populations count the last two with Somalia and Cyprus.
BY_NAME = {"Kosovo": "XKX", "Somaliland": "SOM", "N. Cyprus": "CYP"}
# Natural Earth draws French Guiana and Crimea with a country whose population in the seed lacks them.
PARTS = {("FRA", "GUF"): (-53, 4), ("RUS", "UKR"): (34, 45)}
# Islands that it draws as parts of France, the Netherlands and New Zealand, and Kiribati's capital.
POSITIONS = {
    "BES": (-68.3, 12.2),
    "GLP": (-61.6, 16.2),
    "KIR": (173.0, 1.4),
    "MTQ": (-61.0, 14.6),
    "MYT": (45.1, -12.8),
    "REU": (55.6, -21.1),
    "TKL": (-171.8, -9.0),
}
# West, east, south and north.
VIEWS = {
    "Europe": (-14, 40, 34, 68),
    "Africa": (-26, 60, -36, 38),
    "Asia": (32, 135, -11, 54),
    "Caribbean": (-90, -57, 7, 27),
    "Pacific": (128, 190, -46, 17),
}


def equal_earth(degrees: np.ndarray) -> np.ndarray:
    """The equal-area projection of Šavrič, Patterson and Jenny (2018), with y downwards."""
    a1, a2, a3, a4 = 1.340264, -0.081106, 0.000893, 0.003796
    longitude, latitude = np.radians(degrees - [MERIDIAN, 0]).T
    angle = np.arcsin(np.sqrt(3) / 2 * np.sin(latitude))
    slope = a1 + 3 * a2 * angle**2 + 7 * a3 * angle**6 + 9 * a4 * angle**8
    x = 2 / np.sqrt(3) * longitude * np.cos(angle) / slope
    return np.stack([x, -(a1 * angle + a2 * angle**3 + a3 * angle**7 + a4 * angle**9)], axis=-1)


def in_one_piece(ring: np.ndarray, region: str) -> np.ndarray:
    """With no jump at the date line, and on the side of the map to which it belongs."""
    longitudes = np.unwrap(ring[:, 0], period=360)
    turns = 0 if region == "US" else np.floor((longitudes.mean() - MERIDIAN + 180) / 360)
    return np.column_stack([longitudes - 360 * turns, ring[:, 1]])


def read(path: Path, regions: dict[str, str]) -> Rings:
    """Each region's rings, in degrees. ``regions`` are by numeric code."""
    topology = json.loads(path.read_bytes())
    found: Rings = defaultdict(list)
    for geometry in topology["objects"]["countries"]["geometries"]:
        if region := regions.get(geometry.get("id")) or BY_NAME.get(geometry["properties"]["name"]):
            found[region] += [in_one_piece(ring, region) for ring in rings_of(topology, geometry)]
    for (drawn_with, region), point in PARTS.items():
        distances = [np.abs(centre_of([ring]) - point).sum() for ring in found[drawn_with]]
        found[region].append(found[drawn_with].pop(int(np.argmin(distances))))
    return dict(found)


def spread(points: np.ndarray) -> np.ndarray:
    """Push apart the dots that would hide each other."""
    for _ in range(200):
        gaps = points[:, None] - points
        distances = np.linalg.norm(gaps, axis=-1, keepdims=True)
        points = points + (gaps / (distances + 1e-9) * np.maximum(DOTS_APART - distances, 0)).sum(axis=1) / 4
    return points


def draw(atlas: Path, regions: dict[str, str]) -> Drawing:
    outlines, finer, finest = (read(atlas / f"countries-{scale}m.json", regions) for scale in (110, 50, 10))
    small = finest | finer
    small |= {region: [in_one_piece(np.array([point]), region)] for region, point in POSITIONS.items()}
    dots = {region: centre_of(small[region]) for region in countries() if region not in outlines}
    everything = equal_earth(
        np.vstack([*(ring for each in outlines.values() for ring in each), *dots.values()])
    )
    corner, extent = everything.min(axis=0), np.ptp(everything, axis=0)

    def placed(degrees: np.ndarray) -> np.ndarray:
        return (equal_earth(degrees) - corner) * WIDTH / extent[0]

    def whole(values: np.ndarray) -> list[int]:
        return [round(value) for value in values]

    shapes, views = {}, {}
    for region, rings in sorted(outlines.items()):
        rings = list(map(placed, rings))
        shapes[region] = Shape(countries()[region].name, path_of(rings), whole(centre_of(rings)))
    for region, point in zip(dots, spread(placed(np.array([*dots.values()]))), strict=True):
        shapes[region] = Shape(countries()[region].name, "", whole(point))
    for name, (west, east, south, north) in VIEWS.items():
        box = placed(np.array([(x, y) for x in (west, east) for y in np.linspace(south, north, 9)]))
        views[name] = whole(np.concatenate([box.min(axis=0), np.ptp(box, axis=0)]))
    return Drawing(WIDTH, round(WIDTH * extent[1] / extent[0]), shapes, views)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--iso-codes", type=Path, default="/usr/share/iso-codes/json/iso_3166-1.json")
    arguments = parser.parse_args()
    by_iso3 = {country.iso3: region for region, country in countries().items()}
    listed = json.loads(arguments.iso_codes.read_bytes())["3166-1"]
    regions = {each["numeric"]: by_iso3[each["alpha_3"]] for each in listed if each["alpha_3"] in by_iso3}
    text = json.dumps(asdict(draw(arguments.folder, regions)), separators=(",", ":"))
    (OUTLINES / "world.json").write_text(text.replace("]},", "]},\n") + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
