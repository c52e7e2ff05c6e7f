import pytest

from flows.demo_files import WRITERS
from flows.demo_files.scenario import simulate
from flows.errors import UserError
from flows.reading.options import ReadOptions
from flows.sources import SOURCES

VACCINATIONS = """date,location,people_fully_vaccinated
2021-01-12,New York State,10.0
2021-01-13,New York State,
2021-01-12,Veterans Health,5.0
2021-01-12,United States,99.0
"""


@pytest.fixture
def read(tmp_path):
    def read(name, text):
        (tmp_path / "file.csv").write_text(text)
        return SOURCES[name].read(tmp_path / "file.csv", ReadOptions())

    return read


def test_agencies_are_dropped_blanks_stay_unknown_and_the_nation_is_the_publishers(read):
    rows = read("owid", VACCINATIONS).rows.fillna({"people_fully_vaccinated": -1})
    assert rows[["region", "people_fully_vaccinated"]].values.tolist() == [["NY", 10], ["NY", -1], ["US", 99]]


def test_a_misspelt_state_is_not_taken_for_an_agency(read):
    with pytest.raises(UserError, match="did you mean NY"):
        read("owid", VACCINATIONS.replace("York", "Yorc"))


def test_the_county_file_is_refused(read):
    with pytest.raises(UserError, match="use us-states"):
        read("nytimes", "date,county,state,fips,cases,deaths\n2020-03-01,Knox,Ohio,39083,1,0\n")


def test_the_demos_files_are_read_without_a_note_and_its_states_add_up_to_its_nation(tmp_path):
    def written(name, write):
        write(tmp_path / "file.csv", simulate(0))
        reading = SOURCES[name].read(tmp_path / "file.csv", ReadOptions())
        assert reading.notes == ()
        return reading

    states = written("nytimes", WRITERS["nytimes/us-states.csv"])
    nation = written("nytimes", WRITERS["nytimes/us.csv"])
    assert (states.part, nation.part, set(nation.rows["region"])) == ("states", "nation", {"US"})
    assert states.rows.groupby("date")["deaths"].sum().tolist() == nation.rows["deaths"].tolist()
    vaccinations = written("owid", WRITERS["owid/us_state_vaccinations.csv"])
    final = vaccinations.rows.groupby("region")["people_fully_vaccinated"].last()
    assert final.pop("US") == final.sum()
