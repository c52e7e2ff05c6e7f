from datetime import date

import pandas as pd
import pytest

from flows.errors import UserError
from flows.reading.options import ReadOptions
from flows.sources.cdc_serology import DONORS, LABORATORIES, QUARTERLY_DONORS, SOURCE
from tests.dbt_project.without_dbt import cleaned

SUFFIX = " [Anti-N, All Ages Cumulative Prevalence, Rounds 1-30 only]"
RESULTS = ",".join(f'"{name}{SUFFIX}"' for name in ("n", "Rate (%)", "Lower CI", "Upper CI"))
LABORATORY = f'Site,Date Range of Specimen Collection,{RESULTS}\nOH,"Aug 26 -  Sep 9, 2020",900,5.8,4.1,7.7\n'
DONOR = (
    'Region Abbreviation,"Median \nDonation Date",n [Total Prevalence],Rate %[Total Prevalence],'
    "Lower CI %[Total Prevalence],Upper CI  %[Total Prevalence]\n"
    "CA-2,07/13/2020,1422,2,1.1,3.6\nAll,07/14/2020,9000,3,2,4\n"
)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "file.csv").write_text(text)
        return SOURCE.read(tmp_path / "file.csv", ReadOptions())

    return read


def test_the_donor_header_may_break_across_lines(read):
    reading = read(DONOR)
    assert reading.table == DONORS
    assert reading.rows.iloc[1].dropna().tolist() == ["CA-2", pd.Timestamp("2020-07-13"), 1422, 2, 1.1, 3.6]


def test_codes_and_undated_rounds_are_left_for_dbt(read):
    reading = read(LABORATORY + 'AK,"Aug 6 - Aug 11, 2020",5,777,,\nND,,0,,,\nND,,0,666,,\n')
    assert reading.table == LABORATORIES
    assert reading.rows["rate"].fillna(-1).tolist() == [777, 666, -1, 5.8]


@pytest.mark.parametrize(
    ("written", "read_as"),
    [
        ("Aug 26 -  Sep 9, 2020", "Aug 26 - Sep 9, 2020"),
        ("AUGUST 26\u2013Sept. 09 2020", "Aug 26 - Sep 9, 2020"),
        ("Dec 28, 2020 -  Jan 8, 2021", "Dec 28, 2020 - Jan 8, 2021"),
    ],
)
def test_ranges_reach_dbt_in_one_spelling(read, written, read_as):
    rows = read(LABORATORY.replace("Aug 26 -  Sep 9, 2020", written)).rows
    assert rows["collection_dates"].tolist() == [read_as]


def test_a_rate_may_carry_its_per_cent_sign(read):
    assert read(LABORATORY.replace("5.8", "5.8%")).rows["rate"].tolist() == [5.8]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LABORATORY.replace("Aug 26", "Aug 32"), "line 2: .* is not a range of dates"),
        (LABORATORY.replace("Aug 26", "Aug 26, 2021"), "ends before it starts"),
        (LABORATORY.replace("Aug 26", "Sep 26"), "ends before it starts"),
        (LABORATORY.replace("Aug 26 -  Sep 9, 2020", ""), "is blank beside a rate"),
        (LABORATORY.replace("5.8", "158"), "is above 100 per cent"),
        (LABORATORY.replace("900", "0"), "is needed to weigh"),
        (DONOR.replace("CA-2", "XX-2"), "line 3: Region Abbreviation 'XX-2'"),
    ],
)
def test_a_fault_is_named_by_its_place(read, text, message):
    with pytest.raises(UserError, match=message):
        read(text)


QUARTERS = """\
Indicator,Geographic Area,Race,Sex,Age,Time Period,n (Unweighted),Estimate % (weighted),2.5%,97.5%
Past infection with or without vaccination,Ohio,Overall,Overall,Overall,2022 Quarter 2,900,60,55,65
Past infection with or without vaccination,Ohio,Overall,Female,Overall,2022 Quarter 2,400,58,50,66
Past infection with or without vaccination,Midwest,Overall,Overall,Overall,2022 Quarter 2,9000,61,59,63
Presence of antibodies,Ohio,Overall,Overall,Overall,2022 Quarter 2,900,95,94,96
"""


def test_the_2022_donors_give_only_each_states_past_infections(read):
    rows = read(QUARTERS).rows.dropna(axis="columns")
    assert rows.to_numpy().tolist() == [["OH", pd.Timestamp("2022-04-01"), 900, 60, 55, 65]]
    with pytest.raises(UserError, match=r"line 2: .* is not a quarter"):
        read(QUARTERS.replace("Quarter 2", "Spring"))
    with pytest.raises(UserError, match="no row with Indicator"):
        read(QUARTERS.replace("Past infection", "Vaccination"))


def test_the_donors_of_2023_reach_joint_and_not_the_deconvolution(tmp_path):
    later = QUARTERS.splitlines()[1].replace("2022 Quarter 2,900,60,55,65", "2023 Quarter 4,800,88,85,91")
    (tmp_path / "donors.csv").write_text(f"{QUARTERS}{later}\n")
    models = cleaned(sources={"cdc_serology": tmp_path})
    surveys = models["int_joint_surveys"].query("series == 'donor_2022' and is_fitted")
    assert surveys["survey_date"].astype(str).tolist() == ["2022-05-16", "2023-11-15"]
    assert surveys["positive_share"].tolist() == [0.6, 0.88]
    assert models["int_antibody_observations"].empty
    assert models["antibody_surveys"]["positive_share"].tolist() == [0.6, 0.88]


def test_results_by_age_stand_beside_those_of_all_ages_and_never_for_them(tmp_path):
    groups = ["0-17 Years Prevalence", "12-17 Years Prevalence", "65+ Years Prevalence, Rounds 1-30 only"]
    by_age = ",".join(RESULTS.replace(SUFFIX, f" [Anti-N, {group}]") for group in groups)
    (tmp_path / "laboratories.csv").write_text(
        f"Site,Date Range of Specimen Collection,{RESULTS},{by_age}\n"
        'OH,"Aug 1 - Aug 9, 2020",900,5,4,7,60,777,,,,,,,200,0,0,2\n'
        'OH,"May 1 - May 9, 2022",,,,,600,80,75,85,300,85,80,90,,,,\n'
        'OH,"Jul 1 - Jul 9, 2022",,,,,0,666,,,300,90,85,95,,,,\n'
        'OH,"Oct 1 - Oct 9, 2022",,,,,600,95,90,99,,,,,,,,\n'
    )
    row = QUARTERS.splitlines()[1].replace(
        "Overall,2022 Quarter 2,900,60,55,65", "{},2022 Quarter 2,{},40,20,60\n"
    )
    (tmp_path / "donors.csv").write_text(
        QUARTERS + row.format("65 and over", 50) + row.format("16 to 29", 49)
    )
    models = cleaned(sources={"cdc_serology": tmp_path}, through=date(2022, 9, 1))
    ages = models["int_age_surveys"]
    assert ages[["series", "youngest", "oldest", "positive_share"]].to_numpy().tolist() == [
        ["commercial_early", 65, 120, 0],
        ["commercial_late", 0, 17, 0.8],
        ["commercial_late", 12, 17, 0.9],
        ["donor_2022", 65, 120, 0.4],
    ]
    whole = models["int_joint_surveys"].query("series != 'small_surveys'")
    joined = whole.merge(ages, "left", ["region", "series", "site", "survey_date"], suffixes=("", "_of_age"))
    assert joined[["positive_share", "youngest"]].to_numpy().tolist() == [[0.05, 65], [0.6, 65]]


def test_the_real_files_are_found_and_keep_every_result(real_data):
    paths = SOURCE.find(real_data / "data" / "cdc_serology")
    readings = [SOURCE.read(path, ReadOptions()) for path in paths]
    assert {reading.table for reading in readings} == {DONORS, LABORATORIES, QUARTERLY_DONORS}
    for path, reading in zip(paths, readings, strict=True):
        if reading.table == QUARTERLY_DONORS:
            assert (reading.rows["sample_size"] >= 50).sum() == 180
        else:
            assert len(reading.rows) == len(pd.read_csv(path))
