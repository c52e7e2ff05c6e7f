"""Reports as their publishers lay them out."""

import io
import shlex

import numpy as np
import pandas as pd
import pytest

from flows.cli.arguments import build_parser, settings_of
from flows.cli.commands import check
from flows.errors import UserError
from flows.reading.options import OwnRegion, ReadOptions
from flows.settings import Settings
from flows.sources import SOURCES, given

OWN = (OwnRegion("A", "Northland", 1_000_000), OwnRegion("B", "Southland", 500_000))
DATES = pd.date_range("2020-03-01", periods=280)
COUNTS = pd.Series(np.random.default_rng(0).poisson(300 + 200 * np.sin(np.arange(280) / 20)), DATES)
JHU = "Province/State,Country/Region,Lat,Long,3/1/20,3/2/20\n"
JHU_NAME = "time_series_covid19_deaths_global.csv"
WHO = (
    "Date_reported,Country_code,Country,WHO_region,New_cases,Cumulative_cases,New_deaths,Cumulative_deaths\n"
    "05/01/2020,NA,Namibia,AFR,,0,,0\n12/01/2020,NA,Namibia,AFR,7,7,1,1\n"
    "12/01/2020,IN,India,SEAR,9,9,,0\n12/01/2020, ,Other,,2,2,,0\n"
)


@pytest.fixture
def read(tmp_path):
    def run(text, name="file.csv", columns=None, **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return SOURCES["reports"].read(
            tmp_path, ReadOptions(columns=tuple((columns or {}).items()), **options)
        )

    return run


def finals(rows, measure="cases"):
    return rows.groupby("region")[f"cumulative_{measure}"].last().dropna().to_dict()


def series(label, values, region="A"):
    header = f"region,date,{label}\n" if label else ""
    return header + "".join(f"{region},{day.date()},{n}\n" for day, n in values.items())


LAYOUTS = {
    "owid, with groups and a country's rows doubled": (
        "iso_code,continent,location,date,total_cases,new_cases,new_cases_smoothed,new_cases_per_million,"
        "hosp_patients,population\n"
        "TLS,Asia,East Timor,2021-01-03,44.0,44.0,6.286,1.5,3,1341298.0\n"
        "TLS,Asia,East Timor,2021-01-03,,,,,,1341298.0\n"
        "OWID_KOS,Europe,Kosovo,2021-01-03,5.0,5.0,0.714,1.5,,1782115.0\n"
        "OWID_EUN,,European Union (27),2021-01-03,70.0,70.0,10.0,1.5,,450146793.0\n"
        "OWID_HIC,,High-income countries,2021-01-03,80.0,80.0,11.4,1.5,,1250514600.0\n"
        "OWID_WRL,,World,2021-01-03,99.0,99.0,14.1,1.5,,7975105024.0\n",
        {"OWID_KOS": 5, "TLS": 44},
        "2021-01-03",
    ),
    "owid compact": (
        "country,date,total_cases,new_cases,new_cases_per_million,code,continent,population\n"
        "Peru,2021-01-03,44,44,1.5,PER,South America,33475435\n"
        '"World excl. China, South Korea, Japan and Singapore",2021-01-03,99,99,1.5,,,\n',
        {"PER": 44},
        "2021-01-03",
    ),
    "who weekly": (WHO, {"IN": 9, "NA": 7, "Other": 2}, "2020-01-12"),
    "ecdc daily, of the EU": (
        "dateRep,day,month,year,cases,deaths,countriesAndTerritories,geoId,countryterritoryCode,popData2020\n"
        "02/03/2021,2,3,2021,-2,0,Austria,AT,AUT,8901064\n01/03/2021,1,3,2021,9,1,Austria,AT,AUT,8901064\n",
        {"AUT": 7},
        "2021-03-02",
    ),
    "ecdc weekly, by column": (
        "dateRep,year_week,cases_weekly,deaths_weekly,countriesAndTerritories,geoId,countryterritoryCode,"
        "popData2019\n04/01/2021,2020-53,9,1,Peru,PE,PER,32510462\n28/12/2020,2020-52,4,1,Peru,PE,PER,32510462\n",
        {"PER": 13},
        "2021-01-03",
    ),
    "ecdc weekly, by indicator": (
        "country,country_code,continent,population,indicator,weekly_count,year_week,rate_14_day,cumulative_count\n"
        "Peru,PER,America,32971846,cases,4,2020-52,NA,4\nPeru,PER,America,32971846,cases,9,2020-53,0.04,13\n"
        "Peru,PER,America,32971846,deaths,1,2020-53,0.03,1\n"
        "America (total),NA,America,1021703563,cases,90,2020-53,0.01,130\n",
        {"PER": 13},
        "2021-01-03",
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_of_a_known_publisher_is_read_without_its_totals(read, layout):
    text, expected, last_day = LAYOUTS[layout]
    reading = read(text)
    assert finals(reading.rows) == expected
    assert reading.rows["report_date"].max() == pd.Timestamp(last_day)
    assert set(reading.regions.dropna(subset="population")["region"]) == set(expected) - {"Other"}


def test_owids_share_of_older_people_is_kept_and_never_refuses_the_file(read):
    rows = {"NGA,Nigeria": "2.751", "JPN,Japan": '"27,049"', "PER,Peru": "unknown", "CHL,Chile": ""}
    text = "iso_code,location,date,total_cases,new_cases_per_million,population,aged_65_older\n"
    text += "".join(f"{place},2021-01-03,44,1.5,9000000,{older}\n" for place, older in rows.items())
    found = read(text).regions.set_index("region")["share_over_65"].dropna().to_dict()
    assert found == pytest.approx({"NGA": 0.02751, "JPN": 0.27049})


def test_jhus_provinces_are_summed_but_territories_stand_alone(read):
    rows = "Ontario,Canada,1,2,1,3\nQuebec,CANADA,1,2,0,4\n,France,1,2,5,9\nReunion,France,1,2,0,1\n"
    assert finals(read(JHU + rows, JHU_NAME).rows, "deaths") == {"Canada": 7, "France": 9, "Reunion": 1}
    assert finals(read(JHU + rows, JHU_NAME, wanted=("ontario",)).rows, "deaths") == {"Ontario": 3}


def test_the_source_jhu_sends_the_global_file_to_reports(tmp_path):
    (tmp_path / JHU_NAME).write_text(JHU + ",Northland,1.0,2.0,0,1\n")
    with pytest.raises(UserError, match=r"global file.*check reports"):
        SOURCES["jhu"].read(tmp_path / JHU_NAME, ReadOptions())


def test_one_column_a_day_needs_its_measure_from_the_name_or_a_flag(read):
    text = "region,2020-03-01,2020-03-02\nA,4,6\n"
    with pytest.raises(UserError, match="--measure"):
        read(text, regions=OWN)
    assert finals(read(text, regions=OWN, measure="new_tests").rows, "tests") == {"A": 10}


@pytest.mark.parametrize(
    ("header", "cells", "last_day"),
    [
        ("date", "2020-W12", "2020-03-22"),
        ("iso_week", "202053", "2021-01-03"),
        ("epiweek", "202053", "2021-01-02"),
        ("MMWR Year,MMWR Week", "2022,1", "2022-01-08"),
        ("year,week", "2022,1", "2022-01-09"),
        ("week_start", "2022-01-03", "2022-01-09"),
    ],
)
def test_a_week_is_read_as_its_last_day(read, header, cells, last_day):
    rows = read(f"region,{header},weekly_cases\nA,{cells},40\n", regions=OWN).rows
    assert rows["report_date"].max() == pd.Timestamp(last_day)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("region,date,new_cases\nA,2021-W53,4\n", "line 2: .* no ISO week of 2021"),
        ("region,date,new_cases\nA,2021-05,4\n", "line 2: .* week or a month"),
        ("region,date,new_cases_7day_avg\nA,2021-05-01,4\n", "is an average"),
        (series("new_cases", COUNTS.rolling(7).sum().dropna()), "rolling 7-day sum or mean"),
        (series("new_cases", COUNTS.rolling(7).mean().dropna()), "not averages"),
    ],
    ids=["week 53", "month", "named mean", "unnamed sum", "unnamed mean"],
)
def test_what_cannot_be_added_up_or_dated_is_refused(read, text, message):
    with pytest.raises(UserError, match=message):
        read(text, regions=OWN)


@pytest.mark.parametrize(("label", "days"), [("weekly_cases", 7), ("cases_14_days", 14)])
def test_rolling_sums_are_undone(read, label, days):
    reading = read(series(label, COUNTS.rolling(days).sum().dropna()), regions=OWN)
    assert finals(reading.rows) == {"A": COUNTS.sum()}
    assert "rolling sum" in reading.notes[0]


@pytest.mark.parametrize("cycle", [2, 3, 7, 14])
def test_counts_that_repeat_in_a_cycle_are_no_rolling_sum(read, cycle):
    counts = pd.Series(50 + 9 * (np.arange(len(DATES)) % cycle), DATES)
    assert read(series("new_cases", counts), regions=OWN).notes == ()


def test_a_dash_is_unknown(read):
    rows = read("region,date,total_cases,total_deaths\nOH,2024-06-01,4000,50\nOH,2024-06-08,-,52\n").rows
    assert rows.iloc[-1][["cumulative_cases", "cumulative_deaths"]].fillna(-1).tolist() == [-1, 52]


def test_a_region_with_blank_totals_keeps_its_new_counts(read):
    text = (
        "region,date,new_tests,total_tests\nA,2020-07-01,500,9000\nA,2020-07-02,520,9520\n"
        "B,2020-07-01,300,\nB,2020-07-02,310,\nB,2020-07-03,290,\n"
    )
    assert read(text, regions=OWN).rows["cumulative_tests"].tolist() == [9000, 9520, 300, 610, 900]


def test_one_column_may_hold_totals_in_one_region_and_new_counts_in_another(read):
    rows = read(series("cases", COUNTS) + series("", COUNTS.cumsum(), "B"), regions=OWN).rows
    assert finals(rows) == {"A": COUNTS.sum(), "B": COUNTS.sum()}


def test_files_of_some_dates_or_measures_make_one_table_unless_they_overlap(read):
    read(series("new_cases", COUNTS[:70]), "spring.csv", regions=OWN)
    read(series("total_deaths", COUNTS.cumsum() // 100), "deaths.csv", regions=OWN)
    rows = read(series("new_cases", COUNTS[70:]), "summer.csv", regions=OWN).rows
    assert (finals(rows), finals(rows, "deaths")) == ({"A": COUNTS.sum()}, {"A": COUNTS.sum() // 100})
    with pytest.raises(UserError, match="keep one of them"):
        read(series("new_cases", COUNTS.resample("W").sum()), "weeks.csv", regions=OWN)


def test_groups_are_added_up_only_when_asked_and_never_with_their_total(read):
    text = "region,date,age,new_cases\nA,2020-07-01,young,3\nA,2020-07-01,old,4\n"
    with pytest.raises(UserError, match="sum_over"):
        read(text, regions=OWN)
    for more in ("", "A,2020-07-01,All ages,7\n"):
        assert finals(read(text + more, regions=OWN, columns={"sum_over": "age"}).rows) == {"A": 7}


def test_the_flags_that_a_refusal_prints_read_the_file(tmp_path, capsys):
    rows = pd.DataFrame({"data": DATES, "regione": "Molise", "totale_casi": COUNTS.cumsum()})
    rows.to_csv(path := tmp_path / "regioni.csv", index=False)

    def run(*flags):
        arguments = build_parser().parse_args(["check", "reports", str(path), *flags])
        check.run(settings_of(arguments), arguments)

    with pytest.raises(UserError, match="data, regione, totale_casi") as refusal:
        run()
    run(*shlex.split(str(refusal.value).partition("try adding:")[2]))
    assert finals(pd.read_csv(io.StringIO(capsys.readouterr().out))) == {"Molise": COUNTS.sum()}


@pytest.mark.parametrize("spelling", ["PERU", "Peru.", "\uff30eru"])
def test_a_stray_spelling_does_not_split_a_region(read, spelling):
    rows = read(f"country,date,new_cases\nPeru,2020-07-01,3\n{spelling},2020-07-02,4\n").rows
    assert finals(rows) == {"Peru": 7}


def test_other_regions_rows_are_left_out_with_one_note(read):
    reading = read(WHO, regions=(OwnRegion("NAM", "Namibia", 2_500_000),))
    assert finals(reading.rows) == {"NAM": 7}
    assert sum("left out the rows of India, Other" in note for note in reading.notes) == 1


def test_a_nation_among_its_provinces_is_their_parent(read):
    text = series("new_cases", 2 * COUNTS, "Land") + series("", COUNTS, "East") + series("", COUNTS, "West")
    parents = read(text).regions.set_index("region")["parent"]
    assert parents.dropna().to_dict() == {"East": "Land", "West": "Land"}


def test_a_refresh_needs_populations_which_a_flag_can_give(tmp_path):
    (tmp_path / "file.csv").write_text("region,date,new_cases\nBayern,2020-04-01,9\nHessen,2020-04-01,4\n")

    def regions(**populations):
        settings = Settings(sources={"reports": tmp_path / "file.csv"}, populations=populations)
        assert given.has_own_regions(settings)
        options, reports = given.with_reports(settings)
        return [region for region in options.regions if region.code in set(reports.rows["region"])]

    assert regions(Bayern=13_000_000) == [OwnRegion("Bayern", "Bayern", 13_000_000)]
    with pytest.raises(UserError, match="--population REGION=PEOPLE"):
        regions()
    with pytest.raises(UserError, match=r"'Bayren'.* did you mean Bayern"):
        regions(Bayren=1)


def last_of(region, column):
    return lambda rows: pd.to_numeric(rows[column], errors="coerce").groupby(rows[region]).last().sum()


# Each file's flags, and its deaths as its publisher adds them up.
WORLD = {
    "owid-covid-data": ({}, lambda rows: rows.loc[rows["location"] == "World", "total_deaths"].iloc[-1]),
    "WHO-COVID-19-global-data": ({}, last_of("Country", "Cumulative_deaths")),
    "ecdc-daily-resaved": ({}, lambda rows: rows["deaths"].sum()),
    "time_series_covid19_deaths_global": ({}, lambda rows: rows.iloc[:, -1].sum()),
    "dpc-covid19-ita-regioni": (
        {"date": "data", "region": "denominazione_regione", "cumulative_deaths": "deceduti"},
        last_of("denominazione_regione", "deceduti"),
    ),
    "COVID-19-Todesfaelle_Bundeslaender": (
        {"date": "Datum", "cumulative_deaths": "Todesfaelle_gesamt"},
        last_of("Region_Name", "Todesfaelle_gesamt"),
    ),
    "covid19-download": (
        {"region": "prname", "cumulative_deaths": "numdeaths"},
        last_of("prname", "numdeaths"),
    ),
}


@pytest.mark.parametrize("name", WORLD)
def test_real_files_end_on_their_publishers_totals(real_data, name):
    (columns, total), path = WORLD[name], real_data / "samples" / "world" / f"{name}.csv.gz"
    rows = SOURCES["reports"].read(path, ReadOptions(columns=tuple(columns.items()))).rows
    published = pd.read_csv(path, sep=";" if "ecdc" in name else ",", encoding="latin-1")
    assert sum(finals(rows, "deaths").values()) == total(published)
