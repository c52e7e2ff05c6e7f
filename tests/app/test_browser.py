"""`undercount app` as a user meets it: started from their own folder, and opened in a browser."""

import re
import shutil
from pathlib import Path

import duckdb
import pytest
from playwright.sync_api import expect

import app
from tools import browser
from undercount._answers.answers import trend_word
from undercount._answers.words import bounds, day, one_in, people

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
    browser.settle(page, "Indiana had")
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


def test_the_first_page_gives_the_marts_latest_week_and_its_trend(page, visit, warehouse, query):
    visit("?region=OH")
    [(week, infections, prevalence, rising, through)] = query(
        warehouse,
        "select week_ending, infections, prevalence, chance_rising, reported_through from answers "
        "where region = 'OH' order by week_ending desc limit 1",
    )
    expect(browser.sentence(page)).to_contain_text(f"week ending {day(week)}, Ohio had")
    assert browser.sentence(page).locator("strong").all_inner_texts() == [
        f"{people(infections)} new infections",
        one_in(prevalence),
        trend_word(rising),
    ]
    expect(page.locator(".st-key-small_print")).to_contain_text(
        f"data end with the week ending {day(through)}"
    )
    headings = page.get_by_role("heading").all_inner_texts()[2:5]
    assert headings == ["This season against the two before", "The next weeks", "Since the start"]
    [(forecast,)] = query(
        warehouse,
        "select value from forecasts "
        "where (region, stream, horizon, quantile_level) = ('OH', 'admissions', 3, 0.5)",
    )
    expect(page.locator(".st-key-forecast td").last).to_contain_text(f"{people(forecast)} (")


def test_a_drag_zooms_the_chart_and_gives_the_marts_total_for_that_period(page, visit, warehouse, query):
    visit("?region=OH&date=2021-01-02")
    chart = page.locator(".stVegaLiteChart").first
    chart.scroll_into_view_if_needed()
    box, all_ticks = chart.bounding_box(), chart.locator(".role-axis-label").first.text_content()
    y = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + 0.3 * box["width"], y)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.4 * box["width"], y, steps=3)
    # A pause is not the end of a drag.
    page.wait_for_timeout(400)
    assert "from=" not in page.url
    page.mouse.move(box["x"] + 0.6 * box["width"], y, steps=3)
    page.mouse.up()
    browser.settle(page, "for each 100 people")
    first, last = re.search(r"from=([\d-]+)&to=([\d-]+)", page.url).groups()
    [(weeks, total)] = query(
        warehouse,
        "select count(*), sum(infections) from answers "
        f"where region = 'OH' and week_ending between '{first}' and '{last}'",
    )
    [(every,)] = query(warehouse, "select count(*) from answers where region = 'OH'")
    assert 0.25 < weeks / every < 0.4
    said = page.locator(".st-key-period_total")
    expect(said).to_contain_text(re.compile(f"the {weeks} weeks .* Ohio had {people(total)} infections"))
    line = chart.locator(".mark-line path").first.get_attribute("d")
    assert line.count("L") + 1 == weeks
    page.get_by_role("button", name="Show all dates").first.click()
    expect(said).to_have_count(0)
    expect(chart.locator(".role-axis-label").first).to_have_text(all_ticks)


def test_back_undoes_one_choice_at_a_time_and_then_leaves(page, visit, shows):
    visit("sql")
    visit("?region=ohio&date=5+Dec+2020")
    browser.type_place(page, "indiana")
    shows("IN", "2020-12-05")
    page.go_back()
    shows("OH", "2020-12-05")
    page.go_back()
    expect(page).to_have_title(re.compile("SQL"))

    visit()
    opening = browser.sentence(page).inner_text()
    browser.on_the_map(page, "OH").click()
    browser.settle(page, "Ohio had")
    browser.type_date(page, "2020-12-05")
    shows("OH", "2020-12-05")
    page.go_back()
    expect(browser.sentence(page)).to_contain_text(re.compile("Ohio had .* new infections"))
    page.go_back()
    expect(browser.sentence(page)).to_have_text(opening)
    browser.settle(page)
    assert "region" not in page.url
    page.go_forward()
    expect(browser.sentence(page)).to_contain_text("Ohio had")


def test_ages_are_a_click_away_and_enter_adds_one_place_to_a_comparison(page, visit, warehouse, query):
    visit("?region=IN&date=2021-01-02")
    page.get_by_text("By age").click()
    for age, share in query(
        warehouse,
        "select age_group, ever_infected_share from answers_by_age "
        "where region = 'IN' and week_ending = '2021-01-02'",
    ):
        expect(page.get_by_role("row").filter(has_text=age)).to_contain_text(f"{share:.1%} (")
    # Ohio's counties match too.
    box = page.get_by_role("combobox", name="Compare with")
    box.click()
    box.fill("Ohio")
    box.press("Enter")
    browser.settle(page, "in Indiana and Ohio together")
    assert re.findall("compare=([^&]+)", page.url) == ["OH"]


def reads_out(page, warehouse, query):
    """Expect the tooltip to give Ohio's row of the mart."""
    tip = page.locator("#vg-tooltip-element")
    expect(tip).to_be_visible()
    week = tip.locator("h2").inner_text().removeprefix("Week ending ")
    [(*estimate, cases)] = query(
        warehouse,
        "select columns('^infections'), new_cases from answers "
        f"where region = 'OH' and strftime(week_ending, '%-d %b %Y') = '{week}'",
    )
    interval = bounds({"n_lower": estimate[1], "n_upper": estimate[2]}, "n", people)
    assert tip.locator("td.value").all_inner_texts()[0].startswith(f"{people(estimate[0])} ({interval})")
    assert tip.locator("td.value").all_inner_texts()[1] == f"{cases:,}"


def test_a_tap_on_a_phone_reads_out_the_marts_number(page, address, warehouse, query):
    with browser.new_page(page.context.browser, browser.NARROW, has_touch=True) as phone:
        phone.goto(f"{address}/?region=OH&date=2021-01-02")
        browser.settle(phone)
        chart = phone.locator(".stVegaLiteChart").first
        chart.scroll_into_view_if_needed()
        chart.tap(position={"x": 170, "y": 150})
        reads_out(phone, warehouse, query)
        expect(phone.locator("#vg-tooltip-element")).to_be_in_viewport(ratio=1)
        phone.get_by_role("heading", name="Infections and reported cases").tap()
        expect(phone.locator("#vg-tooltip-element")).to_be_hidden()
        assert "from=" not in phone.url


def test_hovering_on_a_band_gives_the_estimate_and_its_interval(page, visit, warehouse, query):
    visit("?region=OH&date=2021-01-02")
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
    reads_out(page, warehouse, query)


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
