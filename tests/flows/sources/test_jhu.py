import pandas as pd
import pytest

from flows.errors import UserError
from flows.reading.options import ReadOptions
from flows.sources.jhu import CASES, DEATHS, SOURCE

COUNTIES = """UID,FIPS,Admin2,Province_State,Combined_Key,3/12/20,3/13/20
1,39001.0,Adams,Ohio,"Adams, Ohio, US",5,1200
2,90039.0,Unassigned,Ohio,"Unassigned, Ohio, US",2,-1
3,,,Guam,"Guam, US",0,4
4,88888.0,,Diamond Princess,"Diamond Princess, US",49,49
"""
WITH_POPULATION = COUNTIES.replace("FIPS", "Population")


@pytest.fixture
def read(tmp_path):
    def read(text, name="file.csv"):
        (tmp_path / name).write_text(text)
        return SOURCE.read(tmp_path / name, ReadOptions())

    return read


def test_counties_and_unassigned_rows_sum_to_states_and_ships_are_noted(read):
    reading = read(COUNTIES)
    assert reading.table == CASES
    assert reading.rows.astype({"report_date": str}).values.tolist() == [
        ["GU", "2020-03-12", 0],
        ["GU", "2020-03-13", 4],
        ["OH", "2020-03-12", 7],
        ["OH", "2020-03-13", 1199],
    ]
    assert "left out Diamond Princess" in reading.notes[0]


def test_the_population_column_marks_deaths_and_is_no_day(read):
    reading = read(WITH_POPULATION)
    assert reading.table == DEATHS
    assert reading.rows["cumulative_deaths"].tolist() == [0, 4, 7, 1199]


@pytest.mark.parametrize(("text", "name"), [(COUNTIES, "deaths.csv"), (WITH_POPULATION, "confirmed.csv")])
def test_a_file_whose_name_contradicts_its_columns_is_refused(read, text, name):
    with pytest.raises(UserError, match="is named for"):
        read(text, name)


def test_a_county_listed_twice_counts_once(read):
    assert read(COUNTIES + COUNTIES.splitlines()[1] + "\n").rows.equals(read(COUNTIES).rows)


def test_grouped_thousands_read_as_plain_ones(read):
    assert read(COUNTIES.replace("1200", '"1,200"')).rows.equals(read(COUNTIES).rows)


def test_a_blank_county_makes_its_state_unknown_and_not_smaller(read):
    reading = read(COUNTIES.replace(",5,", ",,"))
    assert reading.rows["cumulative_cases"].isna().tolist() == [False, False, True, False]
    assert "1 count(s) are blank" in reading.notes[-1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",0,4", ",0,four", "line 4: 3/13/20 'four' is not a number"),
        (",2,-1", ",-9,-1", "OH add up to -4 on 2020-03-12"),
        ("3/12/20", "2020-03-13", "repeats an earlier date"),
        ("2,90039.0,Unassigned", "1,90039.0,Adams", "line 3: .* differs from the one on line 2"),
        (",Guam,", ",Gaum,", "line 4: Province_State 'Gaum'"),
    ],
)
def test_a_fault_is_named_by_its_place(read, old, new, message):
    with pytest.raises(UserError, match=message):
        read(COUNTIES.replace(old, new))


def test_daily_counts_are_refused(read):
    days = ",".join(f"3/{day}/20" for day in range(10, 20))
    with pytest.raises(UserError, match="look like daily counts"):
        read(f"Province_State,{days}\nOhio,9,2,8,1,7,3,9,2,8,1\n")


def test_the_real_files_keep_every_count_but_the_ships(real_data):
    paths = SOURCE.find(real_data / "data" / "jhu")
    assert len(paths) == 2
    for path in paths:
        rows = SOURCE.read(path, ReadOptions()).rows
        counties = pd.read_csv(path).query("~Province_State.str.contains('Princess')")
        assert rows.iloc[:, -1].sum() == counties.filter(like="/").to_numpy().sum()
