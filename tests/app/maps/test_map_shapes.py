import re

import numpy as np
import pytest

from app.maps import map_shapes
from undercount._answers.countries import countries


def rings(shape):
    numbers = (re.findall(r"-?\d+", ring) for ring in shape.path.split("z")[:-1])
    return [np.array(each, dtype=int).reshape(-1, 2).cumsum(axis=0) for each in numbers]


def area(shape):
    return sum(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 for x, y in map(np.transpose, rings(shape)))


def test_the_outlines_hold_every_state_and_its_counties():
    assert len(map_shapes.states().shapes) == 51
    assert len(map_shapes.counties("39").shapes) == 88
    # The Aleutians cross the date line, and must not stretch Alaska around the world.
    alaska = map_shapes.counties("02")
    assert alaska.width < 2 * alaska.height


def test_the_world_has_every_country_in_a_spot_of_its_own():
    shapes = map_shapes.world().shapes
    assert shapes.keys() == countries().keys()
    assert len({tuple(shape.centre) for shape in shapes.values()}) == len(shapes)


def test_no_border_streaks_across_the_date_line():
    world = map_shapes.world()
    steps = [np.abs(np.diff(ring, axis=0)).max() for shape in world.shapes.values() for ring in rings(shape)]
    assert max(steps) < world.width / 10


@pytest.mark.parametrize(
    ("region", "square_km"), [("GRL", 2_166_000), ("RUS", 17_100_000), ("SOM", 638_000), ("FRA", 552_000)]
)
def test_areas_are_in_proportion_to_brazils(region, square_km):
    """Somalia's takes in Somaliland, and France's leaves out French Guiana. Coarse coasts err by a few %."""
    shapes = map_shapes.world().shapes
    assert area(shapes[region]) / area(shapes["BRA"]) == pytest.approx(square_km / 8_516_000, rel=0.05)
