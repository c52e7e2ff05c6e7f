"""The user's own regions, reports and ages, and how they meet the US sources."""

from importlib.resources import files

import duckdb
import numpy as np
import pandas as pd
import pytest

from flows.errors import UserError
from flows.reading import limits
from flows.reading.options import OwnRegion, ReadOptions
from flows.settings import Settings
from flows.sources import SOURCES
from flows.warehouse import raw

OWN = (
    OwnRegion("NA", "Namibia", 1000),
    OwnRegion("IN", "India", 1000),
    OwnRegion("CI", "Côte d'Ivoire", 1000),
    OwnRegion("01001", "Washington", 1000),
    OwnRegion("02002", "Washington", 1000),
)
DATES = pd.date_range("2020-03-01", periods=84)
COUNTS = pd.Series(np.random.default_rng(0).poisson(50, len(DATES)), DATES)
WEEKS = COUNTS.resample("W-SAT").sum()


@pytest.fixture
def read(tmp_path):
    def run(name, text, regions=OWN):
        (tmp_path / "file.csv").write_text(text, encoding="utf-8")
        return SOURCES[name].read(tmp_path / "file.csv", ReadOptions(regions=regions))

    return run


def reports(label, values, region="NA"):
    return f"region,date,{label}\n" + "".join(f"{region},{day.date()},{n}\n" for day, n in values.items())


@pytest.mark.parametrize(
    ("label", "values"),
    [
        *((label, COUNTS) for label in ("new_cases", "Daily cases", "cases")),
        *((label, COUNTS.cumsum()) for label in ("cumulative_cases", "total_cases", "cases")),
    ],
)
def test_new_counts_and_totals_give_the_same_rows_and_a_bare_header_gets_a_note(read, label, values):
    reading = read("reports", reports(label, values))
    assert reading.rows["cumulative_cases"].tolist() == COUNTS.cumsum().tolist()
    assert reading.rows[["cumulative_deaths", "cumulative_tests"]].isna().all(axis=None)
    assert bool(reading.notes) == (label == "cases")


@pytest.mark.parametrize("label", ["new_admissions", "Hospital admissions", "new_hospitalisations"])
def test_admissions_are_stored_as_running_totals(read, label):
    rows = read("reports", reports(label, COUNTS)).rows
    assert rows["cumulative_admissions"].tolist() == COUNTS.cumsum().tolist()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (reports("cases", WEEKS.cumsum()), "line 1: .* pass --column new_cases=cases or"),
        (reports("new_cases", COUNTS.cumsum()), "line 85: .* look like running totals"),
        (reports("total_cases", COUNTS), r"line \d+: .* look like daily counts"),
        (reports("new_cases", WEEKS.reindex(DATES).bfill().astype(int)), "line 2: .* look like weekly"),
        (reports("new_cases", -COUNTS), "line 2: .* below zero"),
        (reports("new_cases", COUNTS, "Namibbia"), r"line 2: .*did you mean NA\?"),
        (reports("new_cases", COUNTS, "Indiana"), "line 2: .* not in the table of regions"),
        (reports("new_cases", COUNTS, "Washington"), "line 2: .* any of 01001, 02002"),
        (reports("new_cases", COUNTS) + "NA,2020-03-01,1\n", "line 86: .* differs from the one on line 2"),
        ("region,date,new_cases,daily_cases\nNA,2020-03-01,1,1\n", "line 1: .* keep one"),
        ("region,date,new_cases\nNA,2020-03-01,\n", "has no counts"),
        (reports("hospitalizations", COUNTS), "lacks a column of counts"),
    ],
    ids=lambda value: value[:20],
)
def test_doubtful_reports_are_refused_with_their_place_and_cause(read, text, message):
    with pytest.raises(UserError, match=f"file.csv.*{message}"):
        read("reports", text)


def test_one_region_of_daily_counts_is_found_among_others_totals(read):
    totals = "".join(reports("", COUNTS.cumsum(), code).split("\n", 1)[1] for code in ("IN", "CI", "01001"))
    with pytest.raises(UserError, match="look like daily counts"):
        read("reports", reports("cumulative_cases", COUNTS) + totals)


@pytest.mark.parametrize(
    ("label", "values"),
    [
        ("new_cases", WEEKS),
        ("cumulative_cases", WEEKS.cumsum()),
        ("new_cases", WEEKS.reindex(DATES, fill_value=0)),
        ("cumulative_cases", WEEKS.reindex(DATES, fill_value=0).cumsum()),
    ],
    ids=["sums", "totals", "padded with zeros", "padded with repeats"],
)
def test_weekly_reports_stay_weekly_and_the_first_covers_a_week(read, label, values):
    reading = read("reports", reports(label, values))
    totals = reading.rows.set_index("report_date")["cumulative_cases"]
    assert totals.dropna().to_dict() == WEEKS.cumsum().to_dict()
    assert totals.index[0] == DATES[0]
    assert "do not report every day" in reading.notes[-1]


def test_a_change_to_weekly_reports_keeps_the_true_zeros_of_the_daily_ones(read):
    counts = pd.concat([COUNTS[:28], WEEKS.reindex(DATES, fill_value=0)[28:]])
    counts.iloc[10] = 0
    totals = read("reports", reports("new_cases", counts)).rows["cumulative_cases"]
    assert (totals[:28].count(), totals[28:].count()) == (28, 8)


@pytest.mark.parametrize(
    ("text", "regions", "code"),
    [("1001", OWN, "01001"), ("côte d'ivoire", OWN, "CI"), ("India", OWN, "IN"), ("18", (), "IN")],
)
def test_a_region_is_one_of_the_users_or_else_a_us_state(read, text, regions, code):
    assert set(read("reports", reports("new_cases", COUNTS, text), regions).rows["region"]) == {code}


def test_a_line_list_names_the_users_regions_and_no_us_state(read):
    rows = "".join(f"{code},2020-03-01,2020-03-02\n" for code in ("NA", "India", "Indiana", "Unknown"))
    regions = read("line_lists", "region,specimen_date,report_date\n" + rows).rows["region"]
    assert regions.fillna("").tolist() == ["IN", "Indiana", "NA", ""]


def test_codes_stay_as_written_and_a_parents_population_may_be_left_to_the_sum(read):
    text = 'region,name,parent,population\nNA,,,\n01001,"L\'""Île""",NA,10\n1001,NA,NA,5\n'
    rows = read("regions", text).rows.drop(columns=["share_over_65", "is_on_request", "country"])
    assert rows.fillna({"parent": ""}).to_numpy().tolist() == [
        ["01001", 'L\'"Île"', "NA", 10],
        ["1001", "NA", "NA", 5],
        ["NA", "NA", "", 15],
    ]


def test_blank_populations_are_summed_through_every_level(read):
    rows = read("regions", "region,parent,population\nW,,\nP,W,\nQ,W,20\na,P,1\nb,P,2\nc,Q,4\n").rows
    assert rows.set_index("region").loc[list("WPQ"), "population"].tolist() == [23, 3, 20]


def test_na_is_no_parent_unless_a_region_has_that_code(read):
    rows = read("regions", "region,parent,population\nA,NA,NA\nB,A,4\n").rows
    assert rows["parent"].fillna("").tolist() == ["", "A"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,B,1\nB,A,1\n", r"line 2: .* circle \(A > B > A\)"),
        ("A,A,1\n", "line 2: .* circle"),
        ("D,A,1\nA,B,\nB,C,\nC,A,\n", r"line 3: .* circle \(A > B > C > A\)"),
        ("A,B,9\nB,C,\nC,,5\n", "line 4: .* less than the sum"),
        ("North,,1\nA,Nort,1\n", "line 3: .*did you mean North"),
        ("A,,\n", "line 2: population is blank"),
        ("A,,5\nB,A,9\n", "line 2: .* less than the sum"),
        ("A,,5\nTotal,,5\n", "line 3: .* row of sums"),
        ("A,,5\na,,9\n", "line 3: .* only in case"),
        ("A,,5\nA,,9\n", "line 3: .* differs"),
    ],
)
def test_unsound_regions_are_refused(read, rows, message):
    with pytest.raises(UserError, match=message):
        read("regions", "region,parent,population\n" + rows)


def test_age_bands_are_spread_over_their_years_and_the_oldest_are_joined(read):
    rows = read("ages", "region,age,population\nNA,0-79,800\nNA,80-89,150\nNA,90+,50\n").rows
    assert rows["population"].tolist() == [10] * 80 + [15] * 5 + [125]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("NA,5-79,900\nNA,80+,100\n", "every age from 0"),
        ("NA,0-69,900\nNA,80+,100\n", "every age once"),
        ("NA,0-64,900\nNA,65+,100\n", "80 or later"),
        ("NA,0-79,9\nNA,80+,1\n", "10 people over all ages, but 1,000"),
        ("NA,Total,1000\n", "leave out totals"),
    ],
)
def test_ages_that_miss_some_people_are_refused(read, rows, message):
    with pytest.raises(UserError, match=message):
        read("ages", "region,age,population\n" + rows)


@pytest.mark.parametrize(
    ("limit", "name", "text"),
    [
        ("MAX_REGIONS", "regions", "region,population\nA,1\nB,1\nC,1\n"),
        ("MAX_REGION_DAYS", "reports", "region,date,new_cases\nNA,2020-03-01,1\nNA,2020-03-03,1\n"),
        ("MAX_ROWS", "reports", reports("new_cases", COUNTS)),
    ],
    ids=["regions", "days", "rows"],
)
def test_a_table_beyond_a_limit_is_refused(read, monkeypatch, limit, name, text):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(UserError, match="limit"):
        read(name, text)


@pytest.fixture
def load(tmp_path):
    """Load the named files into one warehouse. Return its tables with rows, and the notes."""
    texts = {
        "regions": "region,population\nIN,1000\n",
        "hhs": "location,date,value\nIN,2020-08-01,4\n",
        "reports": reports("new_cases", COUNTS, "IN"),
    }

    def run(*names):
        notes = []
        for name in names:
            (tmp_path / f"{name}.csv").write_text(texts[name])
        settings = Settings(sources={name: tmp_path / f"{name}.csv" for name in names})
        raw.load_sources(connection, settings, notes.append)
        return raw.loaded_tables(connection), notes

    with duckdb.connect() as connection:
        connection.execute(files("flows.warehouse").joinpath("schema.sql").read_text())
        yield run


def test_with_own_regions_the_us_sources_are_left_out(load):
    tables, notes = load("regions", "reports", "hhs")
    assert tables == {"regions", "reports"}
    assert "Left out the source hhs" in notes[0]


def test_a_warehouse_of_us_states_does_not_become_one_of_other_regions(load):
    assert load("reports", "hhs")[0] == {"reports", "hhs_admissions"}
    with pytest.raises(UserError, match="is about US states"):
        load("regions", "reports")
