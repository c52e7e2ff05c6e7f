"""Finding a country as people and publishers spell it."""

from collections import Counter

import duckdb
import pandas as pd
import pytest

from undercount._answers import answers
from undercount._answers.countries import countries, find_country
from undercount._answers.places import UnknownPlace, read_places

SPELLINGS = {
    "GBR": ["UK", "u.k.", "Britain", "United_Kingdom", "gb"],
    "US": ["USA", "United States of America", "US"],
    "TUR": ["Turkey", "Türkiye", "turkiye", "T\ufffdrkiye"],
    "CIV": ["Ivory Coast", "Côte d\u2019Ivoire", "Cote_dIvoire", "C\xc3\xb4te d'Ivoire"],
    "KOR": ["South Korea", "Korea, South", "Korea, Republic of"],
    "PRK": ["Democratic People's Republic of Korea"],
    "COD": ["DRC", "Congo (Kinshasa)", "Democratic Republic of Congo"],
    "COG": ["Congo", "Congo (Brazzaville)"],
    "LCA": ["St. Lucia"],
    "NLD": ["the Netherlands", "Netherlands (Kingdom of the)"],
    "XKX": ["Kosovo[1]", "XK", "OWID_KOS"],
    "AND": ["AND"],
    "NAM": ["NA"],
    "PR": ["PRI"],
    None: ["", "the", "World", "Korea", "Nigera", "Diamond Princess"],
}


def test_a_country_is_found_by_any_name_or_code():
    for region, spellings in SPELLINGS.items():
        assert {getattr(find_country(text), "region", None) for text in spellings} == {region}


def test_no_spelling_in_the_seed_is_shared_by_two_countries():
    for country in countries().values():
        for text in (country.region, country.iso2, country.iso3, country.name, *country.other_names):
            assert find_country(text) == country
    assert max(Counter(country.name for country in countries().values()).values()) == 1


def test_every_country_in_the_publishers_files_is_found(real_data):
    for name, column in {
        "who/WHO-COVID-19-global-data.csv.gz": "Country",
        "serotracker/serotracker_dataset.csv": "country",
    }.items():
        names = set(pd.read_csv(real_data / "data" / name, usecols=[column])[column])
        assert [
            text for text in names if not find_country(text) and not text.startswith("International")
        ] == []


def warehouse_of(estimated, *, has_world=True):
    with duckdb.connect() as connection:
        connection.execute(
            f"""
            create schema marts;
            create table marts.regions as from (values
                ('US', 'United States', 'nation', {"'WORLD'" if has_world else "null"}, '00', 300),
                ('GA', 'Georgia', 'state', 'US', '13', 11), ('IN', 'Indiana', 'state', 'US', '18', 7),
                ('WORLD', 'World', 'world', null, null, 800), ('IND', 'India', 'nation', 'WORLD', null, 140),
                ('GEO', 'Georgia', 'nation', 'WORLD', null, 4), ('GAB', 'Gabon', 'nation', 'WORLD', null, 2),
                ('KOR', 'South Korea', 'nation', 'WORLD', null, 50),
                ('PRK', 'North Korea', 'nation', 'WORLD', null, 25),
                ('NLD', 'Netherlands', 'nation', 'WORLD', null, 17)
            ) as regions (region, name, level, parent, fips, population)
            where {has_world} or fips is not null;
            create table marts.region_summary as select unnest({estimated}) as region, 'ok' as fit_status
            """
        )
        return read_places(connection)


def test_georgia_asks_which_only_where_both_have_estimates():
    both = warehouse_of(["GA", "GEO"])
    with pytest.raises(UnknownPlace, match=r"GA  Georgia, United States\n  GEO  Georgia \(country\)"):
        both.find("Georgia")
    spellings = ("GA", "ga", "Georgia, US", "GEO", "GE", "Georgia (country)")
    assert [both.find(text).region for text in spellings] == ["GA"] * 3 + ["GEO"] * 3
    assert [warehouse_of([one]).find("georgia").region for one in ("GA", "GEO")] == ["GA", "GEO"]


def test_a_warehouse_finds_its_countries_and_the_world_and_a_states_code_comes_first():
    places = warehouse_of(["IND", "KOR"])
    found = [places.find(text).in_a_sentence for text in ("the world", "Holland", "Korea", "IN", "ind")]
    assert found == ["the world", "the Netherlands", "South Korea", "Indiana", "India"]


@pytest.mark.parametrize(("answered", "lead"), [(["GA", "US"], "US"), (["US"], "WORLD")])
def test_the_world_is_the_default_place_only_where_no_state_has_an_answer(monkeypatch, answered, lead):
    places = warehouse_of(answered)
    rows = [(region, places[region].population) for region in ("WORLD", "IND", *answered)]
    monkeypatch.setattr(
        answers, "source", lambda connection: f"(values {str(rows)[1:-1]}) _ (region, population)"
    )
    assert answers.lead_place(duckdb.connect(), places).region == lead


@pytest.mark.parametrize("text", ["India", "world", "GEO"])
def test_a_warehouse_without_countries_says_how_to_get_them(text):
    with pytest.raises(UnknownPlace, match="undercount refresh --world"):
        warehouse_of(["GA"], has_world=False).find(text)
