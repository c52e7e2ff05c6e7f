import datetime

import pandas as pd
import pytest

from flows.sources import who
from tests.dbt_project.without_dbt import cleaned
from tests.made_world import survey

_ = None
# Each week's new cases, from that which ends on Sunday 5 January 2020.
CASES = {
    "KE": [_, _, 5, 0, _, _, 9, _],
    "FR": [30, 10, -20, 4, 0, 0, 0, 0],
    "TH": [10, 50, -60, 70, 5, 0, 0, 0],
    "TM": [_, 0, _, _, _, _, _, _],
    "ER": [1] * 8,
    "XXJ": [1] * 8,
}
VACCINATIONS = """\
COUNTRY,DATE,{0}DOSES,{0}A1D,{0}CPS,{0}BOOST,COVID_VACCINE_DATE_INTRO_FIRST
KEN,2021-03-31,1000000,,,,2021-03-01
KEN,2021-04-30,6000000,5000000,,,2021-03-01
KEN,2021-05-31,9000000,4000,3000000,,2021-03-01
KEN,2021-06-30,90000000,60000000,30000000,,2021-03-01
FRA,2021-01-31,7000000,7000000,,,
FRA,2021-02-28,7000000,6900000,100000,,
""".format("COVID_VACCINE_ADM_TOT_")
APRIL = {"sampling_start_date": "2021-04-25", "sampling_end_date": "2021-05-05"}
SURVEYS = {
    "sound": ({}, "Used and scored"),
    "rare": ({"serum_pos_prevalence": 0.019}, "under 2%"),
    "town": ({"estimate_grade": "SUBLOCAL."}, "only part"),
    "nurses": ({"population_group": "Health care workers and caregivers"}, "not of the general"),
    "children": ({"age": "Children and Youth (0-17 years)"}, "children alone"),
    "small": ({"denominator_value": 199}, "fewer than 200"),
    "long": ({"sampling_start_date": "2020-06-20"}, "more than 125"),
    "undated": ({"sampling_start_date": None}, "dates are not given"),
    "backwards": ({"sampling_start_date": "2021-10-10"}, "ends before it starts"),
    "early": ({"sampling_start_date": "2020-03-01", "sampling_end_date": "2020-04-10"}, "before April"),
    "nowhere": ({"country": "Atlantis"}, "country is not known"),
    "silent": ({"country": "Turkmenistan"}, "cannot be fitted"),
    "vaccinated": (APRIL, "vaccines: 9.6%"),
    "far above": (APRIL | {"serum_pos_prevalence": 0.7}, "Used and scored"),
    "no doses": (APRIL | {"country": "Eritrea"}, "reported no doses"),
    "no first day": (
        {"country": "France", "sampling_start_date": "2021-01-20", "sampling_end_date": "2021-01-20"},
        "from vaccines",
    ),
    "late": (
        {"sampling_start_date": "2024-01-01", "sampling_end_date": "2024-02-01"}
        | {"antibody_target": "Nucleocapsid(N-protein)"},
        "Used and scored",
    ),
    "misdated": (
        {"sampling_start_date": "2020-09-01", "publication_date": "2020-11-01"},
        "repeats sound",
    ),
    "preprint": (
        {"denominator_value": 3990, "serum_pos_prevalence": 0.18, "publication_date": "2020-12-01"},
        "repeats sound",
    ),
}


def reports(cases, every="7D", first="2020-01-05"):
    return pd.concat(
        pd.DataFrame({"New_cases": pd.array(counts, "Int64"), "Country_code": code, "Country": code}).assign(
            Date_reported=pd.date_range(first, periods=len(counts), freq=every),
            Cumulative_cases=lambda rows: rows["New_cases"].fillna(0).cumsum(),
            New_deaths=None,
            Cumulative_deaths=0,
        )
        for code, counts in cases.items()
    )


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("world")
    rounds = [survey(estimate_name="rounds", denominator_value=size) for size in (300, 400)]
    surveys = [survey(estimate_name=name, **cells) for name, (cells, _) in SURVEYS.items()]
    for name, text in {
        f"who/{who.REPORTS_FILE}": reports(CASES).to_csv(index=False),
        f"who/{who.VACCINATIONS_FILE}": VACCINATIONS,
        "serotracker/surveys.csv": pd.DataFrame(surveys + rounds).to_csv(index=False),
        "who_excess/deaths.csv": "iso3,year,month,type,expected.mean,excess.mean\n"
        "KEN,2020,1,reported,100,-5\nKEN,2021,12,predicted,100,25\n",
    }.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return folder


@pytest.fixture(scope="module")
def models(data):
    return cleaned(data=data, world=True)


def of(rows, region, *columns):
    return [tuple(row) for row in rows.loc[rows["region"] == region, list(columns)].astype(object).to_numpy()]


def test_a_blank_week_is_no_zero_after_the_first_case(models):
    counts = models["int_country_counts"]
    assert of(counts.query("stream == 'cases'"), "KEN", "week_ending", "weeks", "count") == [
        (pd.Timestamp("2020-01-11"), 2, 0),
        (pd.Timestamp("2020-01-18"), 1, 5),
        (pd.Timestamp("2020-01-25"), 1, 0),
        (pd.Timestamp("2020-02-15"), 3, 9),
    ]
    assert of(counts.query("stream == 'deaths'"), "KEN", "weeks", "count") == [(2, 0)]


def test_a_fall_lowers_the_earlier_weeks_unless_it_is_undone_at_once(models):
    assert of(models["int_country_counts"], "THA", "weeks", "count")[-5:-3] == [(2, 10), (1, 5)]
    assert models["country_counts_keep_final_totals"].empty
    assert [count for (count,) in of(models["int_country_counts"], "FRA", "count")][:4] == [15, 5, 0, 4]


def test_a_daily_file_gives_whole_weeks_from_monday_to_sunday(tmp_path):
    reports({"KE": range(1, 18)}, "D", "2020-01-06").to_csv(tmp_path / "daily.csv", index=False)
    counts = cleaned(sources={"who": tmp_path / "daily.csv"}, world=True)["int_country_counts"]
    assert of(counts, "KEN", "week_ending", "count") == [
        (pd.Timestamp("2020-01-11"), sum(range(1, 8))),
        (pd.Timestamp("2020-01-18"), sum(range(8, 15))),
    ]


def test_each_place_that_cannot_be_fitted_says_why(models):
    countries = models["int_countries"].set_index("region")
    assert set(countries.index[countries["reason"].isna()]) == {"ERI", "FRA", "KEN", "THA", "WORLD"}
    for region, words in {"TKM": "single case", "TWN": "no reports", "WHO-XXJ": "not a country"}.items():
        assert words in countries.at[region, "reason"]
    people = models["int_country_ages"]["population"].sum()
    assert countries.at["WORLD", "population"] == pytest.approx(people)


def test_blank_and_partial_counts_of_the_vaccinated_come_from_the_doses(models):
    [(people,)] = of(models["int_countries"], "KEN", "population")
    rows = models["int_country_vaccinations"].query("region == 'KEN'")
    assert rows["date"].iloc[0] == pd.Timestamp("2021-02-28")
    millions = rows[["first_dose_share", "vaccinated_share"]].to_numpy().T * people / 1e6
    assert millions[0] == pytest.approx([0, 1, 5, 6, people / 1e6], abs=0.001)
    assert millions[1] == pytest.approx([0, 0, 1, 3, 30], abs=0.001)


def test_a_country_without_a_variants_date_takes_its_neighbours(models):
    dates = models["int_country_variants"].query("variant == 'Omicron'").set_index("region")["majority_date"]
    assert dates.notna().all()
    assert dates["ZAF"] <= dates["LSO"] <= dates["BWA"] < dates["FRA"]


@pytest.mark.parametrize("name", SURVEYS)
def test_each_survey_has_its_reason(models, name):
    row = models["world_surveys"].set_index("survey").loc[name]
    assert SURVEYS[name][1] in row["reason"]
    assert row["is_used"] == row["reason"].startswith("Used")
    assert row["is_scored"] == row["reason"].startswith("Used and scored")


def test_rounds_that_share_a_name_are_told_apart(models):
    assert {"rounds #1", "rounds #2"} <= set(models["world_surveys"].query("is_used")["survey"])


def test_nothing_later_than_through_is_used(data, models):
    early = cleaned(data=data, world=True, through=datetime.date(2020, 2, 15))
    assert early["int_country_counts"]["week_ending"].max() == pd.Timestamp("2020-02-08")
    assert early["int_country_vaccinations"].empty and early["int_country_surveys"].empty
    columns = "excess_deaths", "registered_share"
    assert of(early["int_country_excess"], "KEN", *columns) == [(-5, 1)]
    assert of(models["int_country_excess"], "KEN", *columns) == [(20, 0.5)]


def test_without_the_flag_there_is_no_world(data):
    models = cleaned(data=data)
    assert models.connection.sql("from raw.files").fetchall() == []
    assert all(models[name].empty for name in ("int_countries", "int_country_ages", "int_country_variants"))


def test_the_real_files(real_data, real_sources):
    models = cleaned(data=real_sources("who", "serotracker", "who_excess"), world=True)
    assert models["int_countries"]["reason"].isna().sum() > 220
    assert models["country_counts_keep_final_totals"].empty
    scored = models["world_surveys"].query("is_scored")
    assert scored["region"].nunique() == 33
    assert of(scored, "NGA", "positive_share") == [(0.78915,)]

    samples = real_data / "samples" / "world"
    files = {"who": "WHO-COVID-19-global-data.csv.gz", "serotracker": "serotracker_dataset.csv"}
    older = cleaned(sources={source: samples / name for source, name in files.items()}, world=True)
    assert older["int_country_counts"]["week_ending"].max() == pd.Timestamp("2020-06-20")
    assert older["world_surveys"]["region"].nunique() == 32
