from dataclasses import replace
from datetime import date
from itertools import accumulate

import pytest

from flows.warehouse.changes import Answered, Holdings, between

WEEKS = [date(2020, 6, 6), date(2021, 6, 5), date(2022, 6, 4), date(2022, 6, 11)]


def answered(*infections, method="joint", population=10):
    weeks = WEEKS[: len(infections)]
    totals = dict(zip(weeks, accumulate(infections), strict=True))
    return Answered(method, population, dict(zip(weeks, infections, strict=True)), totals)


SPAN = WEEKS[0], WEEKS[2]
BEFORE = Holdings(
    countries=set(),
    run_id=4,
    is_simulated=False,
    counties={"39001"},
    estimates={("joint", "OH"): SPAN, ("joint", "39001"): SPAN, ("sir", "OH"): SPAN},
    streams={("cases", "OH"): SPAN, ("deaths", "OH"): SPAN},
    answers={"OH": answered(100, 200, 100), "US": answered(1000, 2000, 1000, population=99)},
    projections={"spring"},
    files={("jhu", "cases.csv"), ("jhu", "deaths.csv")},
    own_reports={"IN"},
    publishers_reports={"IN", "OH"},
)
UNREVISED = "No total of run 4's answers was revised by as much as 0.1%."


def said(**changes):
    return list(between(BEFORE, replace(BEFORE, **changes)))


def test_many_countries_are_counted_and_not_listed():
    countries = {"WORLD", *(f"C{number}" for number in range(200))}
    more = {("joint", region): SPAN for region in countries}
    before = replace(BEFORE, countries=countries, estimates=BEFORE.estimates | more)
    assert next(between(before, BEFORE)) == "Dropped the joint estimates of WORLD, and 200 countries."


def test_further_weeks_regions_and_sources_are_neither_losses_nor_revisions():
    assert said(
        answers=BEFORE.answers | {"OH": answered(100, 200, 100, 900), "IN": answered(5)},
        estimates=BEFORE.estimates | {("joint", "OH"): (WEEKS[0], WEEKS[3])},
        files=BEFORE.files | {("hhs", "admissions.csv")},
    ) == [UNREVISED]


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        ({"estimates": {("sir", "OH"): SPAN}}, "Dropped the joint estimates of OH, and 1 county."),
        (
            {"estimates": BEFORE.estimates | {("sir", "OH"): (WEEKS[0], WEEKS[1])}},
            "Dropped weeks from the sir estimates of OH: they now end with the week ending 2021-06-05, "
            "not 2022-06-04.",
        ),
        (
            {"streams": BEFORE.streams | {("deaths", "OH"): (WEEKS[1], WEEKS[3])}},
            "Dropped weeks from the reported deaths of OH: they now start with the week ending 2021-06-05, "
            "not 2020-06-06.",
        ),
        ({"streams": {}}, "Dropped the reported cases and deaths of OH."),
        ({"files": set()}, "Dropped the source jhu, for which this refresh had no file."),
        ({"files": {("jhu", "cases.csv")}}, "Dropped deaths.csv from the source jhu."),
        (
            {"files": {("jhu", "cases.csv"), ("jhu", "d.csv")}},
            "Replaced deaths.csv by d.csv in the source jhu.",
        ),
        ({"own_reports": {"IN", "OH", "XX"}}, "Your reports replace the publishers' for OH."),
        ({"own_reports": set()}, "Dropped your reports of IN."),
        ({"projections": set()}, "Dropped the projections of spring."),
        ({"answers": {"US": BEFORE.answers["US"]}}, "There is no longer an answer for OH."),
        (
            {"answers": BEFORE.answers | {"OH": answered(100, 200, 100, method="sir")}},
            "The answer for OH now comes from sir, in place of joint.",
        ),
    ],
)
def test_each_loss_or_replacement_gets_one_sentence(changes, sentence):
    assert said(**changes) == [sentence, UNREVISED]


def test_a_revision_gives_the_largest_place_its_earlier_year_and_the_region_that_moved_most():
    assert said(answers={"OH": answered(50, 200, 100), "US": answered(1010, 2100, 1090, 7)}) == [
        "Revised run 4's infections in US to 2022-06-04 by +5.0% (4,000 to 4,200); "
        "of its earlier years, 2021 moved most, by +5.0% (2,000 to 2,100).",
        "The total that moved most is OH's, by -12.5% (400 to 350); "
        "the earlier year that moved most is 2020 in OH, by -50.0% (100 to 50).",
    ]
