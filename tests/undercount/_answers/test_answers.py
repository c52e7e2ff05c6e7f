"""Finding a place, reading a date and wording the answer."""

from datetime import date, timedelta

import duckdb
import pytest

from tests.processes import python
from undercount._answers import answers
from undercount._answers.dates import read_date
from undercount._answers.places import UnknownPlace, read_places
from undercount._answers.warehouse import WarehouseError, read_only
from undercount._answers.words import ENDS, bounds, people


@pytest.fixture(scope="module")
def places():
    with duckdb.connect() as connection:
        connection.execute(
            """
            create schema marts;
            create table marts.regions as from (values
                ('US', 'United States', 'nation', null, '00', 300), ('OH', 'Ohio', 'state', 'US', '39', 11),
                ('WA', 'Washington', 'state', 'US', '53', 7), ('AL', 'Alabama', 'state', 'US', '01', 5),
                ('NM', 'New Mexico', 'state', 'US', '35', 2),
                ('39167', 'Washington County', 'county', 'OH', null, 1),
                ('01129', 'Washington County, AL', 'county', 'AL', null, 1),
                ('01115', 'St. Clair County', 'county', 'AL', null, 1),
                ('35013', 'Doña Ana County', 'county', 'NM', null, 1)
            ) as regions (region, name, level, parent, fips, population)
            """
        )
        return read_places(connection)


@pytest.mark.parametrize(
    ("region", "spellings"),
    [
        ("OH", ["oh", " OHIO ", "39"]),
        ("US", ["u.s.", "USA", "the United States"]),
        ("WA", ["washington"]),
        ("01129", ["01129", "1129", "washington county, al", "Washington, Alabama"]),
        ("01115", ["saint clair", "St Clair County AL"]),
        ("35013", ["dona ana"]),
    ],
)
def test_a_place_is_found_by_name_code_or_fips_in_any_case(places, region, spellings):
    assert {places.find(text).region for text in spellings} == {region}


def test_a_name_that_several_counties_share_asks_which(places):
    with pytest.raises(UnknownPlace, match="Which do you mean") as error:
        places.find("washington county")
    assert "39167  Washington County, Ohio" in str(error.value)
    assert [place.region for place in error.value.candidates] == ["01129", "39167"]


@pytest.mark.parametrize(("text", "near"), [("Ohoi", ["OH"]), ("mexico", ["NM"]), ("Atlantis", []), ("", [])])
def test_a_near_miss_is_suggested_and_never_taken(places, text, near):
    with pytest.raises(UnknownPlace) as error:
        places.find(text)
    assert [place.region for place in error.value.candidates] == near


@pytest.mark.parametrize(
    "text",
    [
        "2020-12-31",
        "20201231",
        "31 Dec 2020",
        "December 31st, 2020",
        "12/31/2020",
        "31.12.2020",
        "2020-12",
        "2020",
    ],
)
def test_a_date_is_read_as_people_type_it(text):
    assert read_date(text) == date(2020, 12, 31)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1/2/2021", "2 January 2021 or 1 February 2021"),
        ("2021-02-30", "not a date"),
        ("202111", "not a date"),
    ],
)
def test_an_unclear_date_is_refused(text, message):
    with pytest.raises(WarehouseError, match=message):
        read_date(text)


def week(ending, **changes):
    estimates = {
        "people_infected": (2_412_345, 2.1e6, 2.73e6),
        "ever_infected_share": (0.2064, 0.18, 0.234),
        "cumulative_infections": (2_420_000, 2.1e6, 2.8e6),
        "undercount_factor": (3.386, 2.96, 3.92),
    }
    row = {
        name + end: value
        for name, values in estimates.items()
        for end, value in zip(("", "_lower", "_upper"), values, strict=True)
    }
    labels = {
        "interval_level": 0.95,
        "counted_from": None,
        "is_simulated": False,
        "cumulative_cases": 714_673,
    }
    return row | labels | {"week_ending": ending, "as_of": ending} | changes


WEEKS = [week(date(2021, 1, 2)), week(date(2021, 1, 9), undercount_factor=None, cumulative_cases=None)]


def test_the_sentence_gives_people_share_and_ratio_with_their_intervals(places):
    assert answers.for_date(places["OH"], WEEKS, date(2021, 1, 1)).sentence == (
        "By 2 January 2021, 2.41 million people in Ohio had been infected (95% interval 2.10 to 2.73 "
        "million), or 20.6% of the population (18.0% to 23.4%): 3.4 infections (3.0 to 3.9) for each of the "
        "714,673 reported cases."
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"is_simulated": True}, "In simulated data"),
        ({"counted_from": date(2020, 6, 1)}, "infected since 1 June 2020"),
        ({"cumulative_infections": 3e6}, "counting reinfections"),
        ({"undercount_factor": None}, "with no reported cases"),
    ],
)
def test_the_sentence_says_what_its_figures_count(places, changes, words):
    assert words in answers.for_date(places["OH"], [week(date(2021, 1, 2), **changes)], None).sentence


def test_after_the_last_case_report_the_ratio_is_that_of_its_day(places):
    sentence = answers.for_date(places["OH"], WEEKS, None).sentence
    assert "when case reports ended, on 2 January 2021, there were 3.4 infections" in sentence


@pytest.mark.parametrize(
    ("rising", "prevalence", "words"),
    [
        (1, 0.13, ["likely rising", "is over 99%", "about 1 in 8 would"]),
        (0.8, 0.000437, ["likely rising", "is 80%", "about 1 in 2,300 would"]),
        (0.799, 0.01, ["no clear trend", "is 79%"]),
        (0.201, 0.01, ["no clear trend", "is 21%"]),
        (0.2, 0.01, ["likely falling", "is 20%"]),
        (0, 0, ["likely falling", "is under 1%", "and under 1 in a million would"]),
    ],
)
def test_the_week_is_worded_without_false_precision(places, rising, prevalence, words):
    figures = {name + end: prevalence for name in ("infections", "prevalence") for end in ENDS}
    row = week(date(2021, 1, 2), chance_rising=rising, **figures)
    text = answers.for_date(places["OH"], [row], None).the_week
    assert [each for each in words if each not in text] == []


def test_a_date_gets_the_week_that_holds_it_or_is_told_of_the_nearest(places):
    found = [answers.for_date(places["OH"], WEEKS, date(2020, 12, 26) + timedelta(n)) for n in range(16)]
    assert [answer.row["week_ending"].day for answer in found] == [2] * 8 + [9] * 8
    assert [answer.is_outside for answer in found] == [True] + [False] * 14 + [True]
    assert "no estimate for 10 January 2021" in found[-1].week_note


@pytest.mark.slow
def test_a_place_that_was_not_fitted_says_what_to_run(one_method_warehouse):
    with read_only(one_method_warehouse) as connection:
        assert answers.answer(connection).place.region == "IN"
        with pytest.raises(WarehouseError, match=r"no estimate for Ohio.*undercount refresh"):
            answers.answer(connection, "ohio")


def test_answering_imports_nothing_slow():
    slow = {"pandas", "numpy", "streamlit"}
    script = f"import sys, undercount._answers.answers; print({slow} & set(sys.modules))"
    assert python("-c", script).stdout == "set()\n"


@pytest.mark.parametrize(
    ("lower", "upper", "text"),
    [(6.59e8, 1.21e9, "659 million to 1.21 billion"), (3.29e9, 4.43e9, "3.29 to 4.43 billion")],
)
def test_an_interval_names_its_unit_once_only_if_both_ends_share_it(lower, upper, text):
    assert bounds({"x_lower": lower, "x_upper": upper}, "x", people) == text
