"""Which of a user's places are taken for countries, and what they gain by it."""

import pytest

from flows.errors import UserError
from flows.reading.options import ReadOptions
from flows.sources import SOURCES
from tests.dbt_project.without_dbt import cleaned
from undercount._answers.countries import find_country

INDIA = find_country("India").population


@pytest.fixture
def read(tmp_path):
    def run(header, rows, name="a.csv", **options):
        text = f"{header},date,new_cases\n" + "".join(f"{row},2020-07-01,3\n" for row in rows.split(";"))
        (tmp_path / name).write_text(text, encoding="utf-8")
        return SOURCES["reports"].read(tmp_path, ReadOptions(**options))

    return run


@pytest.fixture
def table(tmp_path):
    def run(text):
        (tmp_path / "regions.csv").write_text(text.replace(";", "\n"), encoding="utf-8")
        return SOURCES["regions"].read(tmp_path / "regions.csv", ReadOptions()).rows.set_index("region")

    return run


@pytest.mark.parametrize(
    ("header", "rows", "countries"),
    [
        ("region", "India;Georgia", "GEO IND"),
        ("location", "India;Nigeria;Diamond Princess", "IND NGA"),
        ("region", "IND;NGA", "IND NGA"),
        ("country", "CA;IN;NA", "CAN IND NAM"),
        ("iso2", "IN", "IND"),
        ("region", "AR;BR;CA;CL;DE;FR;IN;NA;PE", "ARG BRA CAN CHL DEU FRA IND NAM PER"),
        ("region,name", "IN,India;X,Peru", "IND PER"),
    ],
)
def test_a_file_of_countries_needs_no_populations(read, header, rows, countries):
    reading = read(header, rows)
    found = reading.regions.dropna(subset="country")
    assert sorted(found["country"]) == countries.split()
    assert found.set_index("name").at["India", "population"] == INDIA
    assert set(reading.rows["region"]) == {row.split(",")[0] for row in rows.split(";")}
    assert any("India" in note or "more for countries" in note for note in reading.notes)


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("region", "CA;IN;GA"),
        ("region", "Georgia"),
        ("region", "BY;TH;BE;SN"),
        ("region", "BW;BY;BE;BB;HB;HH;HE;MV;NI;NW;RP;SL;SN;ST;SH;TH"),
        ("region", "Niger;Kano;Lagos"),
        ("province", "Luxembourg"),
        ("region,population", "Niger,6000000"),
        ("region,population", "MAR,1512672;VEN,4879133"),
        ("region,name,population", "NA,Navarra,650000;CA,Cádiz,1240000;IN,Inca,33000"),
    ],
)
def test_provinces_and_states_are_not_taken_for_countries(read, header, rows):
    regions = read(header, rows).regions
    assert regions is None or regions["country"].isna().all()


def test_the_users_population_wins_and_the_other_countries_stay(read):
    reading = read("iso3", "IND;PER", populations=(("Peru", 1000),))
    assert reading.regions.set_index("region")["population"].to_dict() == {"IND": INDIA, "PER": 1000}
    assert set(reading.rows["region"]) == {"IND", "PER"}


def test_two_files_may_spell_a_country_differently(read, tmp_path):
    (tmp_path / "b.csv").write_text("country,date,new_deaths\nUS,2020-07-01,1\n")
    assert set(read("country", "United States").rows["region"]) == {"United States"}


def test_a_column_of_the_reports_gives_provinces_their_country_but_not_its_people(read):
    reading = read("region,country", "México,Mexico;Jalisco,MX;Kano,Nigeira")
    assert reading.regions["country"].fillna("").tolist() == ["MEX", "", "MEX"]
    assert reading.regions["population"].isna().all()
    assert any("did you mean Nigeria" in note for note in reading.notes)


@pytest.mark.parametrize(
    ("text", "countries"),
    [
        ("region,parent,population,country;A,,,uk;B,A,,;C,B,5,NA;D,A,5,IE", "GBR GBR GBR IRL"),
        ("region,name,parent,population;A,Nigeria,,;B,Niger,A,5", "NGA NGA"),
        ("region,name,parent,population;A,Europe,,;B,France,A,;C,España,A,;D,Jaén,C,5", "- FRA ESP ESP"),
        ("region,name,parent,population;A,Georgia,,;B,Fulton,A,1000000", "- -"),
        ("region,parent,population;CA,,;IN,CA,5", "- -"),
        ("region,population,country;Erongo,5,NA;Huíla,5,AO", "NAM AGO"),
    ],
)
def test_a_listed_region_has_its_own_country_or_its_parents(table, text, countries):
    assert table(text)["country"].fillna("-").tolist() == countries.split()


def test_a_misspelt_country_is_refused_with_the_nearest(table):
    with pytest.raises(UserError, match=r"line 3: country 'Itlay' is not a country \(did you mean Italy\?\)"):
        table("region,population,country;A,5,;B,5,Itlay")


def test_a_region_takes_its_countrys_ages_only_as_far_as_it_has_none(tmp_path):
    (tmp_path / "regions.csv").write_text(
        "region,population,country,share_over_65\nA,1000000,Japan,\nB,1000000,Japan,0.1\nC,900,Japan,\nD,900,,\n"
    )
    (tmp_path / "ages.csv").write_text("region,age,population\nC,0-79,900\nC,80+,0\n")
    ages = cleaned(sources={name: tmp_path / f"{name}.csv" for name in ("regions", "ages")})["int_joint_ages"]
    people = ages.groupby("region")["population"].sum()
    older = ages[ages["age"] >= 65].groupby("region")["population"].sum() / people
    assert people.to_dict() == pytest.approx({"A": 1e6, "B": 1e6, "C": 900}, rel=1e-4)
    assert older.to_dict() == pytest.approx({"A": 0.29, "B": 0.1, "C": 15 / 80}, abs=0.01)
