"""`undercount app` as a user meets it: started from their own folder, and opened in a browser."""

import re
import shutil
from pathlib import Path

import duckdb
import pytest
from playwright.sync_api import expect

import app
from tools import browser
from undercount._answers.words import people

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")]
VIEWS = sorted(path.stem for path in Path(app.__file__).with_name("views").glob("[!_]*.py"))
# Streamlit draws a small chart as SVG, and paints a large one on a canvas, where only marks have colour.
EVERY_CHART_IS_DRAWN = """() => [...document.querySelectorAll(".stVegaLiteChart")].every(chart => {
    const canvas = chart.querySelector("canvas");
    if (!canvas) return !chart.checkVisibility() || chart.querySelector(".role-mark > *");
    const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
    return pixels.some((red, at) => at % 4 == 0 && Math.abs(red - pixels[at + 2]) > 60);
})"""
# The demo is run without counties.
ADD_A_COUNTY = """
    insert into marts.regions by name
    select '39049' as region, 'Franklin County, OH' as name, 'OH' as parent, 'county' as level,
        '39049' as fips, 1300000 as population, true as is_simulated;
    insert into marts.answers
    select * replace (
        '39049' as region, 'county' as level, 'OH' as parent,
        people_infected / 9 as people_infected, ever_infected_share * 0.97 as ever_infected_share
    )
    from marts.answers where region = 'OH'
"""


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory, demo_warehouse):
    """In a folder that has the user's own code and Streamlit settings."""
    folder = tmp_path_factory.mktemp("explorer")
    for name in ("app.py", "flows/__init__.py"):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("raise SystemExit('The wrong module was imported')")
    (folder / ".streamlit").mkdir()
    (folder / ".streamlit/config.toml").write_text('[server]\naddress = "127.0.0.2"\nbaseUrlPath = "mine"')
    path = Path(shutil.copy(demo_warehouse, folder / "undercount.duckdb"))
    with duckdb.connect(path) as connection:
        connection.execute(ADD_A_COUNTY)
    return path


@pytest.fixture(scope="module")
def address(warehouse):
    with browser.explorer(warehouse) as address:
        yield address


@pytest.fixture(scope="module")
def page(address):
    expect.set_options(timeout=browser.PATIENCE_MS)
    requests = []
    with browser.chromium() as chromium:
        page = browser.new_page(chromium)
        page.on("request", lambda request: requests.append(request.url))
        yield page
    assert [url for url in requests if not url.startswith((address, "data:", "blob:"))] == []


@pytest.fixture
def visit(page, address):
    def go(path="", size=browser.WIDE):
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.goto(f"{address}/{path}")
        browser.settle(page)

    return go


@pytest.fixture
def shows(page, warehouse, query):
    """Expect the sentence to give a row of the mart."""

    def check(region, week):
        [(count, share, cases)] = query(
            warehouse,
            "select people_infected, ever_infected_share, cumulative_cases from answers "
            f"where region = '{region}' and week_ending = '{week}'",
        )
        for figure in (f"{people(count)} people", f"or {share:.1%} of", f"{cases:,} reported cases"):
            expect(browser.sentence(page)).to_contain_text(figure)
        browser.settle(page)

    return check


def test_typing_a_place_and_a_date_gives_the_marts_number(page, visit, shows):
    visit()
    browser.type_place(page, "indiana")
    browser.settle(page, "people in Indiana")
    browser.type_date(page, "1 Jan 2021")
    shows("IN", "2021-01-02")
    expect(page).to_have_url(re.compile("region=IN.*date=2021-01-01"))
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").first.click()
    assert re.fullmatch("simulated-.*indiana.csv", download.value.suggested_filename)


def test_clicking_a_state_and_then_a_county_gives_the_marts_numbers(page, visit, shows):
    visit("?date=2020-12-05")
    browser.on_the_map(page, "OH").click()
    shows("OH", "2020-12-05")
    browser.on_the_map(page, "39049").click()
    shows("39049", "2020-12-05")
    expect(browser.sentence(page)).to_contain_text("Franklin County, Ohio")


def test_hovering_on_a_band_gives_the_estimate_and_its_interval(page, visit, warehouse, query):
    visit("?region=OH")
    # Just inside the band's highest point, well above the line.
    x, y = page.locator(".stVegaLiteChart .mark-area path[opacity='0.25']").first.evaluate(
        """band => {
            const box = band.getBoundingClientRect();
            const step = band.getTotalLength() / 500;
            const points = [...Array(500).keys()].map(n => band.getPointAtLength(n * step));
            const top = points.reduce((a, b) => (b.y < a.y ? b : a)).matrixTransform(band.getScreenCTM());
            return [Math.min(top.x, box.right - 1), top.y + 2];
        }"""
    )
    page.mouse.move(x, y, steps=3)
    tip = page.locator("#vg-tooltip-element")
    week = tip.locator("h2").inner_text().removeprefix("Week ending ")
    [(estimate, lower, upper, cases)] = query(
        warehouse,
        "select columns('^infections'), new_cases from answers "
        f"where region = 'OH' and strftime(week_ending, '%-d %b %Y') = '{week}'",
    )
    interval = f"{people(lower).removesuffix(' million')} to {people(upper)}"
    assert tip.locator("td.value").all_inner_texts()[0].startswith(f"{people(estimate)} ({interval})")
    assert tip.locator("td.value").all_inner_texts()[1] == f"{cases:,}"


def test_a_phones_first_screen_has_the_sentence_and_the_curve(page, visit):
    visit("?region=OH", browser.NARROW)
    expect(browser.sentence(page)).to_be_in_viewport(ratio=1)
    expect(page.locator(".stVegaLiteChart").first).to_be_in_viewport(ratio=0.5)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")


def test_every_page_draws_and_an_open_one_follows_a_refresh(
    page, visit, address, warehouse, one_method_warehouse
):
    visit()
    expect(page.get_by_text("Deploy")).to_have_count(0)
    links = page.get_by_test_id("stSidebarNavLink")
    expect(links).to_have_count(len(VIEWS))
    for link in [*links.all()[1:], links.first]:
        title = link.inner_text().strip()
        link.click()
        expect(page).to_have_title(re.compile(title))
        browser.settle(page)
        expect(page.get_by_test_id("stException")).to_have_count(0)
        assert title in ("Trust", "SQL") or page.locator(".stVegaLiteChart:visible").count()
        page.wait_for_function(EVERY_CHART_IS_DRAWN)

    visit()
    earlier = Path(shutil.copy(warehouse, warehouse.with_name("earlier")))
    Path(shutil.copy(one_method_warehouse, warehouse.with_name("next"))).replace(warehouse)
    try:
        expect(browser.sentence(page)).to_contain_text("Indiana")
    finally:
        earlier.replace(warehouse)
