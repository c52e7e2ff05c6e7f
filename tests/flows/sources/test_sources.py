import duckdb
import pandas as pd
import pytest

from flows.cli.commands.check import check
from flows.errors import UserError
from flows.reading.options import ReadOptions
from flows.sources import SOURCES

TRACKING = "date,state,positive,death,totalTestResults\n2020-04-19,OH,12,,90\n2020-04-18,IN,10,1,80\n"
CENSUS_2019 = """SUMLEV,NAME,POPESTIMATE2018,POPESTIMATE2019
010,United States,89,90
020,West Region,8,9
040,Ohio,4,5
"""
CENSUS_2021 = "SUMLEV,NAME,POPESTIMATE2020,POPESTIMATE2021\n40,Puerto Rico,3,2\n"
CENSUS_AGES = "SUMLEV,NAME,SEX,AGE,POPEST2019_CIV\n040,Ohio,0,0,1\n"
SURVEY = {
    "region": "Indiana",
    "kind": "Viral",
    "start_date": "2020-04-25",
    "end_date": "2020-04-29",
    "positive_share": "1.74%",
    "sample_size": "3605",
}
TRUTH = (
    "region,date,infections,cumulative_infections,reproduction_number,ifr,reinfections,prevalence,"
    "recently_infected_share,reinfected_share\n"
    "09001,2020-03-01,2,3,1.5,0.007,0,0.001,0.1,0\nUS,2020-03-01,2.5,10,,0.007,0.5,0.002,0.2,0.01\n"
)


def survey(**changes):
    row = SURVEY | changes
    return f"{','.join(row)}\n{','.join(row.values())}\n"


def tracking_series(positives):
    rows = [f"2020-04-{day:02},IN,{positive},0,500\n" for day, positive in enumerate(positives, start=1)]
    return TRACKING.splitlines(keepends=True)[0] + "".join(rows)


SAMPLES = {"covid_tracking": TRACKING, "census": CENSUS_2019, "surveys": survey(), "simulated_truth": TRUTH}


@pytest.fixture
def read(tmp_path):
    def read(name, text):
        (tmp_path / "file.csv").write_text(text)
        return SOURCES[name].read(tmp_path / "file.csv", ReadOptions())

    return read


@pytest.fixture
def find(tmp_path):
    def find(name, files):
        for file_name, text in files.items():
            (tmp_path / file_name).write_text(text)
        return [path.name for path in SOURCES[name].find(tmp_path)]

    return find


@pytest.mark.parametrize("name", SAMPLES)
def test_duckdb_takes_the_rows_with_their_nulls(read, name):
    reading = read(name, SAMPLES[name])
    rows, columns = reading.rows, reading.table.columns
    with duckdb.connect() as database:
        database.execute(f"create table t ({', '.join(' '.join(pair) for pair in columns.items())})")
        database.execute("insert into t by name select * from rows")
        assert database.execute("select count(columns(*)) from t").fetchone() == tuple(rows.count())
    assert list(rows) == list(columns)
    assert reading.table in SOURCES[name].tables


def test_the_api_form_equals_the_download_form(read):
    api = "state,date,totalTestResults,hash,death,positive\nin,20200418,80,a,1,10\noh,20200419,90,b,,12\n"
    pd.testing.assert_frame_equal(read("covid_tracking", api).rows, read("covid_tracking", TRACKING).rows)


def test_an_identical_repeat_is_dropped_with_a_note(read):
    reading = read("covid_tracking", TRACKING + "20200419,Ohio,12,,90\n")
    assert len(reading.rows) == 2
    assert "line 4" in reading.notes[0]


def test_two_different_rows_for_a_region_and_day_are_refused(read):
    with pytest.raises(UserError, match=r"line 4.*OH, 2020-04-19.*line 2"):
        read("covid_tracking", TRACKING + "2020-04-19,OH,13,,90\n")


def test_daily_counts_are_refused_as_totals(read):
    with pytest.raises(UserError, match=r"line 4: positive '4'.*daily counts"):
        read("covid_tracking", tracking_series([5, 9, 4, 8, 3, 7, 6, 9, 2]))


def test_a_downward_revision_is_kept_as_published(read):
    totals = [5, 9, 8, 12, 20]
    assert read("covid_tracking", tracking_series(totals)).rows["positive"].tolist() == totals


def test_the_census_keeps_states_and_the_nation_from_2019(read):
    assert read("census", CENSUS_2019).rows.to_numpy().tolist() == [
        ["OH", 2019, 2019, 5],
        ["US", 2019, 2019, 90],
    ]


def test_a_census_files_vintage_is_its_latest_year(read):
    reading = read("census", CENSUS_2021)
    assert reading.part == "2021"
    assert reading.rows.to_numpy().tolist() == [["PR", 2021, 2020, 3], ["PR", 2021, 2021, 2]]


def test_a_survey_is_fitted_and_named_unless_it_says_otherwise(read):
    row = read("surveys", survey()).rows.iloc[0]
    assert row[["survey", "kind", "positive_share", "is_fitted"]].tolist() == [
        "IN 2020-04-25",
        "viral",
        0.0174,
        True,
    ]


def test_a_survey_for_comparison_needs_no_sample_size(read):
    assert not read("surveys", survey(sample_size="", is_fitted="no")).rows["is_fitted"][0]


def test_a_misspelt_survey_column_gets_a_note(read):
    assert "is_fited" in read("surveys", survey(is_fited="no")).notes[0]


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"positive_share": "1.74"}, r"write 0\.0174 or 1\.74%"),
        ({"sample_size": ""}, "set is_fitted to false"),
        ({"sample_size": "0"}, "number of people"),
        ({"sample_size": "3000000000"}, "number of people"),
        ({"kind": "saliva"}, "viral or antibody"),
        ({"end_date": "2020-04-01"}, "before start_date"),
        ({"positive_share_lower": "0.5"}, "above positive_share"),
        ({"positive_share_upper": "0.001"}, "below positive_share"),
        ({"interval_level": "95"}, r"write 0\.95"),
        ({"interval_level": "1"}, "is no level"),
        ({"is_fitted": "maybe"}, "neither true nor false"),
    ],
)
def test_an_impossible_survey_is_refused(read, changes, problem):
    with pytest.raises(UserError, match=f"line 2.*{problem}"):
        read("surveys", survey(**changes))


def test_the_publishers_name_is_found_in_any_case_and_format(find):
    files = {"All-States-History.CSV.gz": "", "old.csv": TRACKING, "~$all-states-history.xlsx": ""}
    assert find("covid_tracking", files) == ["All-States-History.CSV.gz"]


def test_a_lone_data_file_is_found_whatever_its_name_and_content(find):
    assert find("covid_tracking", {"mine.csv": "oops", ".hidden.csv": "", "README.md": ""}) == ["mine.csv"]


def test_a_renamed_file_fills_the_role_left_open(find):
    files = {"nst-est2019-alldata.csv": CENSUS_2019, "new.csv": CENSUS_2021, "ages.csv": CENSUS_AGES}
    assert find("census", files) == ["nst-est2019-alldata.csv", "ages.csv", "new.csv"]


def test_nothing_is_found_where_there_is_no_table_to_fill(find, tmp_path):
    assert find("jhu", {"time_series_covid19_deaths_global.csv": "Country/Region,1/22/20\n"}) == []
    assert SOURCES["census"].find(tmp_path / "absent") == []


@pytest.mark.parametrize("names", [("a.csv", "b.csv"), ("all-states-history.csv", "all-states-history.xlsx")])
def test_two_files_for_one_role_are_refused(find, names):
    with pytest.raises(UserError, match=" and ".join(names)):
        find("covid_tracking", dict.fromkeys(names, TRACKING))


def test_check_prints_plain_csv_and_keeps_notes_apart(tmp_path, capsys):
    path = tmp_path / "truth.csv"
    path.write_text(TRUTH.replace(",,", ",NA,").replace("09001", "9001"))
    check("simulated_truth", path, ReadOptions())
    printed = capsys.readouterr()
    assert printed.out == TRUTH
    assert "taken as unknown" in printed.err


@pytest.mark.parametrize("name", ["covid_tracking", "surveys"])
def test_what_check_prints_reads_back_the_same(read, tmp_path, capsys, name):
    rows = read(name, SAMPLES[name]).rows
    check(name, tmp_path / "file.csv", ReadOptions())
    pd.testing.assert_frame_equal(read(name, capsys.readouterr().out).rows, rows)


def test_check_lists_the_sources_for_an_unknown_name(tmp_path):
    with pytest.raises(UserError, match=r"census, .*covid_tracking"):
        check("tracking", tmp_path, ReadOptions())


def test_every_release_of_the_tracking_file_reads_whole(real_data):
    paths = sorted(real_data.glob("*/covid_tracking/*.csv"))
    assert paths
    for path in paths:
        reading = SOURCES["covid_tracking"].read(path, ReadOptions())
        published = pd.read_csv(path, usecols=["death"])
        assert (len(reading.rows), reading.notes) == (len(published), ())
        assert reading.rows["death"].sum() == published["death"].sum()


def test_the_census_states_add_up_to_the_nation(real_data):
    census = SOURCES["census"]
    readings = [census.read(path, ReadOptions()) for path in census.find(real_data / "data" / "census")]
    rows = pd.concat(reading.rows for reading in readings if reading.table.name == "census_population")
    by_year = rows.pivot(index="year", columns="region", values="population")
    assert by_year.index.tolist() == [2019, 2020, 2021, 2022]
    assert by_year.drop(columns=["US", "PR"]).sum(axis="columns").tolist() == by_year["US"].tolist()
