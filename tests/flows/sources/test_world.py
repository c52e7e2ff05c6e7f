import io
import zipfile

import openpyxl
import pandas as pd
import pytest

from flows.errors import UserError
from flows.reading.options import ReadOptions
from flows.sources import SOURCES, who_excess
from tests.made_world import survey

HEADER = "Date_reported,Country_code,Country,New_cases,Cumulative_cases,New_deaths,Cumulative_deaths\n"
EXCESS = [
    ["Country", "iso3", "year", "month", "type", "expected.mean", "acm.mean", "excess.mean*"],
    ["Namibia", "NAM", 2020, 1, "predicted", 1500.5, 1490, -10.5],
    ["United States of America", "USA", 2021, 12, "reported", 260000, 320000, 60000],
]


@pytest.fixture
def read(tmp_path):
    def read(source, text):
        (tmp_path / "file.csv").write_text(text, encoding="utf-8")
        return SOURCES[source].read(tmp_path / "file.csv", ReadOptions())

    return read


def as_csv(*rows):
    return pd.DataFrame(rows).to_csv(index=False)


def excess_archive(rows=EXCESS):
    """As the WHO publishes it: workbooks of several sheets, with notes above each header."""
    workbook, saved, packed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    workbook.active.append(["Country", "iso3", "year", "excess.mean*"])
    sheet = workbook.create_sheet("Deaths by year and month")
    for row in [*([name, "A note on this column"] for name in (rows[0] * 2)[:12]), *rows]:
        sheet.append(row)
    workbook.save(saved)
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("gem/WHO_COVID_Excess_Deaths_EstimatesByRegion.xlsx", b"")
        archive.writestr(f"gem/{who_excess.WORKBOOK}", saved.getvalue())
    return packed.getvalue()


def test_places_are_found_by_code_and_a_ship_is_no_country(read):
    places = [
        "NA,Namibia",
        "CI,C\ufffdte d'Ivoire",
        "GE,Georgia",
        "PR,Puerto Rico",
        "XXF,International conveyance (American Samoa)",
    ]
    text = HEADER + "".join(f"2020-04-05,{place},-2,7,,0\n" for place in places)
    rows = read("who", text).rows
    assert rows["region"].tolist() == ["CIV", "GEO", "NAM", "PR", "WHO-XXF"]
    assert rows.loc[0, ["new_cases", "cumulative_cases", "cumulative_deaths"]].tolist() == [-2, 7, 0]
    assert rows["new_deaths"].isna().all()
    pd.testing.assert_frame_equal(read("who", text.replace(",NA,", ",,")).rows, rows)


def test_an_unknown_country_is_noted_and_a_file_with_no_other_is_refused(read):
    [note] = read("who", HEADER + "".join(f"2020-04-05,{c},,1,1,0,0\n" for c in ("FR", "XXJ", "QZ"))).notes
    assert "1 row(s) are of no known country, such as 'QZ' on line 4" in note
    with pytest.raises(UserError, match="no country's ISO code in Country_code"):
        read("who", HEADER + "2020-04-05,39,Ohio,1,1,0,0\n")


def test_the_excess_archive_is_found_and_reads_as_its_sheet_does(read, tmp_path):
    (tmp_path / who_excess.ARCHIVE).write_bytes(excess_archive())
    [path] = who_excess.SOURCE.find(tmp_path)
    rows = who_excess.SOURCE.read(path, ReadOptions()).rows
    assert rows.to_numpy().tolist() == [
        ["NAM", 2020, 1, 1500.5, -10.5, True],
        ["US", 2021, 12, 260000, 60000, False],
    ]
    sheet = "".join(",".join(map(str, row)) + "\n" for row in EXCESS)
    pd.testing.assert_frame_equal(read("who_excess", sheet).rows, rows)


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        (excess_archive()[:-200], "zip is cut off"),
        (
            excess_archive([*EXCESS, ["Peru", "PER", 2020, 13, "reported", 1, 1, 0]]),
            r"zip \(WHO.*line 16: month",
        ),
    ],
    ids=["cut", "month"],
)
def test_a_bad_excess_archive_is_named(tmp_path, data, problem):
    (tmp_path / "gem.zip").write_bytes(data)
    with pytest.raises(UserError, match=problem):
        who_excess.SOURCE.read(tmp_path / "gem.zip", ReadOptions())


def test_serotrackers_subgroups_are_left_out_and_its_lists_are_undone(read):
    text = as_csv(
        survey(
            overall_risk_of_bias=str(list("Moderate")), antibody_target=str(list("Nucleocapsid(N-protein)"))
        ),
        survey(
            estimate_name="Two\nlines",
            country="Peru",
            overall_risk_of_bias="['High']",
            antibody_target="['Spike', 'Nucleocapsid(N-protein)']",
        ),
        survey(estimate_name="210408_Taiwan_AHospital", country="China", antibody_target="Not reported"),
        survey(subgroup_var="Age", serum_pos_prevalence="see the paper"),
    )
    rows = read("serotracker", text).rows[["region", "name", "risk_of_bias", "antibody_target"]]
    assert rows.fillna("").to_numpy().tolist() == [
        ["KEN", "A survey", "Moderate", "nucleocapsid"],
        ["PER", "Two lines", "High", "both"],
        ["TWN", "210408_Taiwan_AHospital", "Low", ""],
    ]


def test_a_slip_in_one_survey_is_noted_but_percentages_throughout_are_refused(read):
    sound = [survey(estimate_name=f"Round {number}") for number in range(150)]
    reading = read("serotracker", as_csv(*sound, survey(sampling_start_date="2002-10-10")))
    assert (len(reading.rows), reading.rows["start_date"].count()) == (151, 150)
    assert "'2002-10-10' on line 152" in reading.notes[0]
    with pytest.raises(UserError, match="line 2: serum_pos_prevalence '20' is not a fraction"):
        read("serotracker", as_csv(*(row | {"serum_pos_prevalence": 20} for row in sound)))
