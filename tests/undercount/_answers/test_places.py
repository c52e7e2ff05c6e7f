"""Finding a city, or a borough of New York."""

import duckdb
import pytest

from app.maps import map_shapes
from undercount._answers.cities import cities
from undercount._answers.places import UnknownPlace, read_places
from undercount._answers.questions import Question, ask

BOROUGHS = ["36005", "36047", "36061", "36081", "36085"]
STATES = {"NY": "New York", "IL": "Illinois", "TX": "Texas", "CA": "California", "MD": "Maryland"}
COUNTIES = {
    "NY": dict(zip(BOROUGHS, ("Bronx", "Kings", "New York", "Queens", "Richmond"), strict=True)),
    "IL": {"17031": "Cook"},
    "TX": {"48453": "Travis", "48015": "Austin"},
    "CA": {"06037": "Los Angeles", "06031": "Kings"},
    "MD": {"24005": "Baltimore"},
}


def places_of(rows):
    with duckdb.connect() as connection:
        connection.execute(
            "create schema marts; "
            "create table marts.regions (region text, name text, level text, parent text, fips text, "
            "population bigint)"
        )
        connection.executemany("insert into marts.regions values (?, ?, ?, ?, null, 1)", rows)
        return read_places(connection)


def states(level="state"):
    return [(region, name, level, None) for region, name in STATES.items()]


def refusal(places, text):
    with pytest.raises(UnknownPlace) as error:
        places.find(text)
    return error.value, [place.region for place in error.value.candidates]


@pytest.fixture(scope="module")
def places():
    counties = [
        (fips, f"{name} County, {state}", "county", state)
        for state, names in COUNTIES.items()
        for fips, name in names.items()
    ]
    return places_of([*states(), *counties, ("24510", "Baltimore City, MD", "county", "MD")])


@pytest.mark.parametrize(
    ("label", "spellings"),
    [
        ("Kings County (Brooklyn), New York", ["brooklyn", "Brooklyn, NY", "Kings County, New York"]),
        ("New York County (Manhattan), New York", ["Manhattan", "New York County"]),
        ("Bronx County, New York", ["The Bronx", "bronx new york"]),
        ("Los Angeles County, California", ["Los Angeles"]),
        ("Austin County, Texas", ["Austin County"]),
        ("New York", ["new york"]),
    ],
)
def test_a_city_with_its_countys_borders_or_name_is_found_as_the_county(places, label, spellings):
    assert {places.find(text).label for text in [*spellings, label]} == {label}


@pytest.mark.parametrize(
    ("text", "regions", "words"),
    [
        ("chicago", ["17031"], "of the city of Chicago is in Cook County, Illinois."),
        ("Chicgo", ["17031"], "of the city of Chicago is in Cook County, Illinois."),
        ("Baltimore", ["24510", "24005"], "Which do you mean?"),
    ],
)
def test_any_other_city_leads_to_its_county_and_is_never_taken_for_it(places, text, regions, words):
    error, candidates = refusal(places, text)
    assert (candidates, error.is_group) == (regions, False)
    assert words in error.summary


@pytest.mark.parametrize(
    ("text", "region", "words"),
    [
        ("Austin, TX", "48015", "of the city of Austin is in Travis County, Texas."),
        ("New York, NY", "36061", "New York City is Bronx County"),
    ],
)
def test_a_countys_short_name_still_finds_it_with_a_note_on_the_city_of_that_name(
    places, text, region, words
):
    found = places.find(text)
    [note] = places.mistakable(text, found)
    assert found.region == region and words in note
    assert places.mistakable("Los Angeles", places.find("Los Angeles")) == []


@pytest.mark.parametrize("text", ["New York City", "nyc"])
def test_new_york_city_is_its_five_counties_together(places, text):
    error, candidates = refusal(places, text)
    assert (candidates, error.is_group) == (BOROUGHS, True)
    assert [place.region for place in places.find_all(text)] == BOROUGHS


@pytest.mark.parametrize(("text", "regions"), [("NYC", ["NY"]), ("Chicago", ["IL"]), ("Cook County", [])])
def test_without_counties_the_state_is_offered_with_the_way_to_get_them(text, regions):
    error, candidates = refusal(places_of(states()), text)
    assert (candidates, error.is_group) == (regions, False)
    assert "undercount refresh --counties" in error.summary


def test_a_users_own_region_with_a_states_code_holds_no_us_city():
    error, candidates = refusal(places_of(states(level=None)), "Chicago")
    assert (candidates, error.summary) == ([], 'This warehouse has no place called "Chicago".')


def test_every_citys_counties_are_the_census_bureaus_and_in_its_state(pytestconfig):
    seed = str(pytestconfig.rootpath / "dbt_project/seeds/us_regions.csv")
    state_fips = dict(duckdb.read_csv(seed, all_varchar=True).select("region, fips").fetchall())
    for city in cities():
        assert set(city.counties) <= set(map_shapes.counties(state_fips[city.state]).shapes), city


def test_a_question_about_new_york_city_is_answered_for_its_counties_together(demo_copy):
    stand_ins = ["39001", "39003", "39005", "39007", "18001"]
    with duckdb.connect(demo_copy) as connection:
        expected = ask(connection, Question(stand_ins[0], [stand_ins[1:]], "2021-01-02")).row
        connection.execute(
            "insert into marts.regions (region, name, level) values ('NY', 'New York', 'state')"
        )
        for table in (
            "marts.regions",
            "marts.answers",
            "marts.region_summary",
            "estimates.joint_county_draws",
        ):
            connection.execute(
                f"update {table} set region = $2[list_position($1, region)] where region in $1",
                [stand_ins, BOROUGHS],
            )
        alone = ask(connection, Question("New York City", when="2021-01-02"))
        added = ask(connection, Question("AZ", [["New", "York", "City"]], "2021-01-02"))
    assert "people in New York City (its 5 counties together) had been infected" in alone.sentence
    assert alone.row["people_infected"] == pytest.approx(expected["people_infected"])
    assert added.row["region"].split("+") == ["AZ", *BOROUGHS]
