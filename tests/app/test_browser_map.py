"""The map in a browser: by mouse, by touch and by keyboard, from the world down to a state."""

import shutil
from pathlib import Path

import duckdb
import pytest
from playwright.sync_api import expect

from tools import browser
from undercount._answers.words import people

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")]
WEEK = "2021-07-03"
# Two states, and a country that is too small for an outline.
ADD_PLACES = """
    create temp table added as from (values
        ('OH', 'Ohio', 'state', 'US', '39', 20), ('IN', 'Indiana', 'state', 'US', '18', 30),
        ('MUS', 'Mauritius', 'nation', 'WORLD', null, 200)
    ) as added (region, name, level, parent, fips, part);
    insert into marts.regions by name
    select * exclude (part) from added where region not in (select region from marts.regions);
    insert into marts.answers
    select answers.* replace (
        added.region as region, added.name as name, added.level as level, added.parent as parent,
        people_infected / part as people_infected
    )
    from marts.answers cross join added where answers.region = 'US'
"""


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory, world):
    path = Path(shutil.copy(world[0], tmp_path_factory.mktemp("map")))
    with duckdb.connect(path) as connection:
        connection.execute(ADD_PLACES)
    return path


@pytest.fixture(scope="module")
def running(warehouse):
    expect.set_options(timeout=browser.PATIENCE_MS)
    with browser.explorer(warehouse) as address, browser.chromium() as chromium:
        context = chromium.new_context(has_touch=True)
        context.set_default_timeout(browser.PATIENCE_MS)
        yield address, context.new_page()


@pytest.fixture
def visit(running):
    def go(region, size=browser.WIDE):
        address, page = running
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.goto(f"{address}/?region={region}&date={WEEK}")
        browser.settle(page)
        return page

    return go


@pytest.fixture
def shows(running, warehouse, query):
    """Expect the sentence to give a region's row of the mart."""

    def check(region):
        [(count, name)] = query(
            warehouse,
            f"select people_infected, name from answers where region = '{region}' and week_ending = '{WEEK}'",
        )
        expect(browser.sentence(running[1])).to_contain_text(f"{people(count)} people in")
        expect(browser.sentence(running[1])).to_contain_text(name)
        browser.settle(running[1])

    return check


def test_a_country_by_map_name_or_table_gives_the_marts_number(visit, shows, warehouse, query):
    page = visit("world")
    browser.on_the_map(page, "IND").click()
    shows("IND")
    browser.type_place(page, "Deutschland")
    shows("DEU")
    expect(browser.on_the_map(page, "DEU")).to_have_attribute("aria-current", "true")
    page.get_by_text("The map as a table").click()
    [(highest,)] = query(
        warehouse,
        "select arg_max(region, ever_infected_share) from answers "
        f"where parent = 'WORLD' and week_ending = '{WEEK}'",
    )
    first_row = {"x": 40, "y": 52}
    page.locator(".st-key-ranked .dvn-scroller").click(position=first_row, delay=100)
    shows(highest)


def test_the_keyboard_goes_from_the_world_down_to_a_state_and_keeps_its_place(visit, shows):
    page = visit("KEN")
    expect(page.locator("path[tabindex='0']")).to_have_count(1)
    page.locator(".st-key-up button").focus()
    page.keyboard.press("Tab")
    expect(browser.on_the_map(page, "KEN")).to_be_focused()
    page.keyboard.press("ArrowLeft")
    expect(page.locator(".tip b")).to_have_text("Uganda")
    # Ukraine, the United Arab Emirates and the United Kingdom come between.
    page.keyboard.type("uuuu")
    page.keyboard.press("Enter")
    shows("US")
    expect(page.locator("path[data-region]:focus")).to_have_count(1)
    # Idaho, Illinois and Indiana.
    page.keyboard.type("iii")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Space")
    shows("OH")
    expect(browser.on_the_map(page, "OH")).to_be_focused()
    expect(page.locator(".tip b")).to_have_text("Ohio")
    expect(page.locator(".tip")).to_be_visible()
    page.keyboard.press("Tab")
    expect(page.locator("path:focus")).to_have_count(0)

    page.locator(".st-key-up button").click()
    shows("US")
    page.locator(".st-key-up button").click()
    expect(browser.on_the_map(page, "KEN")).to_be_visible()


def test_on_a_phone_a_tap_beside_a_dot_chooses_its_country(visit, shows):
    page = visit("world", browser.NARROW)
    dot = browser.on_the_map(page, "MUS")
    dot.scroll_into_view_if_needed()
    box = dot.bounding_box()
    page.touchscreen.tap(box["x"] + box["width"] + 6, box["y"] + box["height"] / 2)
    shows("MUS")
