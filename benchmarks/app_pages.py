"""How long does the explorer take, in Chromium, to show its first page and to answer a change?

Run with ``python -m benchmarks.app_pages WAREHOUSE``, on a warehouse with counties and countries, and an
idle machine. Each time runs from the key or click until the new sentence is on the page and every chart is
drawn. Each of three runs starts the explorer afresh, and takes the median of five places or dates. No place
is timed twice on one date, so no page is answered whole from a cache.
"""

import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from playwright.sync_api import Page

from tools import browser
from undercount._answers import answers
from undercount._answers.countries import WORLD
from undercount._answers.places import Place, Places, read_places
from undercount._answers.warehouse import read_only
from undercount._answers.words import day

RUNS, REPEATS = 3, 5
FIRST_PAGE_SECONDS, CHANGE_SECONDS = 3, 1
HEADER = ["In Chromium", "Seconds, median of 3 runs", "Slowest run", "Aim"]


def _seconds(page: Page, action: Callable[[], object], words: str) -> float:
    start = time.perf_counter()
    action()
    browser.settle(page, words)
    return time.perf_counter() - start


def _answered(place: Place) -> str:
    """Words that both the latest week's sentence and the running total's have."""
    return f" {place.in_a_sentence} had"


def _click(page: Page, place: Place) -> float:
    shape = browser.on_the_map(page, place.region).first
    return _seconds(page, partial(shape.dispatch_event, "click"), _answered(place))


def _type(page: Page, place: Place) -> float:
    return _seconds(page, partial(browser.type_place, page, place.label), _answered(place))


def _run(warehouse: Path, places: Places, lead: Place, weeks: list[date]) -> dict[str, float]:
    """With a new explorer and a new browser: the median time of each step."""

    def members(place: Place) -> list[Place]:
        return [member for member in places.members(place.region) if member.has_estimates]

    # The states with most counties have the heaviest maps.
    states = sorted(members(lead), key=lambda state: -len(members(state)))[:REPEATS]
    world = places.get(WORLD)
    countries = [each for each in members(world) if each.is_abroad] if world else []
    times = defaultdict(list)
    with browser.explorer(warehouse.resolve()) as address, browser.chromium() as chromium:
        for name in ("First page, just after starting", "First page, in another new browser"):
            with browser.new_page(chromium) as page:
                visit = partial(page.goto, address, wait_until="commit")
                times[name].append(_seconds(page, visit, _answered(lead)))
        page = browser.new_page(chromium)
        page.goto(address)
        browser.settle(page, _answered(lead))
        for number, state in enumerate(states):
            counties = members(state)
            if state.fips:
                times["Click a state, at the latest week"].append(_click(page, state))
            if counties:
                times["Click a county, at the latest week"].append(_click(page, counties[0]))
            week = weeks[(number + 1) * len(weeks) // (len(states) + 2)]
            typed = partial(browser.type_date, page, str(week))
            times["Type a date"].append(_seconds(page, typed, f"y {day(week)}, "))
            times["Type a place"].append(
                _type(page, counties[-1] if counties else members(lead)[-1 - number])
            )
            if world:
                times["Open the world"].append(_type(page, world))
                country = sorted(countries, key=lambda each: -(each.population or 0))[number]
                times["Click a country"].append(_click(page, country))
            _type(page, lead)
            page.get_by_role("button", name="Latest").click()
            page.wait_for_url(lambda url: "date=" not in url)
            browser.settle(page, _answered(lead))
    return {name: statistics.median(seconds) for name, seconds in times.items()}


def measure(warehouse: Path) -> list[list[str]]:
    """The rows of a table under ``HEADER``."""
    with read_only(warehouse) as connection:
        places, lead = read_places(connection), answers.answer(connection).place
        weeks = [row["as_of"] for row in answers.weeks(connection, lead.region)]
    runs = [_run(warehouse, places, lead, weeks) for _ in range(RUNS)]
    return [
        [
            name,
            f"{statistics.median(run[name] for run in runs):.2f}",
            f"{max(run[name] for run in runs):.2f}",
            str(FIRST_PAGE_SECONDS if name.startswith("First") else CHANGE_SECONDS),
        ]
        for name in runs[0]
    ]


if __name__ == "__main__":
    for name, *cells in [HEADER, *measure(Path(sys.argv[1]))]:
        print(f"{name:<40}" + "".join(f"{cell:>27}" for cell in cells))
