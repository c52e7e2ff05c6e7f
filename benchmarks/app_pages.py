"""How long does the explorer take, in Chromium, to show its first page and to answer a change?

Run with ``python -m benchmarks.app_pages WAREHOUSE``, on a warehouse with counties and an idle machine. Each
time runs from the key or click until the new sentence is on the page and every chart is drawn. No place or
date is asked for twice, so none is answered from a cache.
"""

import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

from playwright.sync_api import Page

from tools import browser
from undercount._answers import answers, rules
from undercount._answers.places import Place, read_places
from undercount._answers.warehouse import read_only
from undercount._answers.words import day

REPEATS = 5
FIRST_PAGE_SECONDS, CHANGE_SECONDS = 3, 1
HEADER = ["In Chromium", "Median seconds", "Slowest", "Aim"]


def _seconds(page: Page, action: Callable[[], object], words: str) -> float:
    start = time.perf_counter()
    action()
    browser.settle(page, words)
    return time.perf_counter() - start


def _click(page: Page, place: Place) -> float:
    shape = browser.on_the_map(page, place.region)
    return _seconds(page, partial(shape.dispatch_event, "click"), f" in {place.in_a_sentence} had")


def measure(warehouse: Path) -> list[list[str]]:
    """The rows of a table under ``HEADER``."""
    with read_only(warehouse) as connection:
        places, lead = read_places(connection), answers.answer(connection).place
        answered = {
            row[0]
            for row in connection.sql(f"from {rules.source(connection)}")
            .select("region")
            .distinct()
            .fetchall()
        }
        # Counties end before their states, and a later week has none to click.
        county = min((region for region in answered if places[region].level == "county"), default=None)
        weeks = [row["as_of"] for row in answers.weeks(connection, county or lead.region)]

    def members(place: Place) -> list[Place]:
        return [member for member in places.members(place.region) if member.region in answered]

    # The states with most counties have the heaviest maps.
    states = sorted(members(lead), key=lambda state: -len(members(state)))[:REPEATS]
    times = defaultdict(list)
    with browser.explorer(warehouse.resolve()) as address, browser.chromium() as chromium:
        for visit in range(REPEATS):
            with browser.new_page(chromium) as page:
                name = (
                    "First page, in a browser with no cache" if visit else "First page, just after starting"
                )
                times[name].append(
                    _seconds(page, partial(page.goto, address, wait_until="commit"), "had been infected")
                )
        page = browser.new_page(chromium)
        page.goto(address)
        browser.settle(page, "had been infected")
        for number, state in enumerate(states):
            week = weeks[(number + 1) * len(weeks) // (len(states) + 2)]
            if state.fips:
                times["Click a state"].append(_click(page, state))
            typed = partial(browser.type_date, page, str(week))
            times["Type a date"].append(_seconds(page, typed, f"y {day(week)}, "))
            counties = members(state)
            if counties:
                times["Click a county"].append(_click(page, counties[0]))
            place = counties[-1] if counties else members(lead)[-1 - number]
            typed = partial(browser.type_place, page, place.label)
            times["Type a place"].append(_seconds(page, typed, f" in {place.in_a_sentence} had"))
            browser.type_place(page, lead.label)
            browser.settle(page, f" in {lead.in_a_sentence} had")
    return [
        [
            name,
            f"{statistics.median(seconds):.2f}",
            f"{max(seconds):.2f}",
            str(FIRST_PAGE_SECONDS if name.startswith("First") else CHANGE_SECONDS),
        ]
        for name, seconds in times.items()
    ]


if __name__ == "__main__":
    for name, *cells in [HEADER, *measure(Path(sys.argv[1]))]:
        print(f"{name:<40}" + "".join(f"{cell:>16}" for cell in cells))
