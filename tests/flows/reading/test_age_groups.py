import pytest

from flows.errors import UserError
from flows.reading.options import ReadOptions
from flows.sources import surveys

SPELLINGS = {
    "0-17": [
        "0-17",
        "0\u201317",
        "00 - 17",
        "<18",
        "under 18",
        "\u226417",
        "17 and under",
        "6 months-17 years",
    ],
    "18-49": ["18 to 49", "18-49 years", "Aged 18-49y", "18 to <50", "Adults (18-49 years)", "'18-49"],
    "65+": ["65+", ">=65", "\u2265 65", "65 and over", "65 years or older", ">64", "65plus", "65-120"],
    "": ["", "all", "All ages", "Overall", "TOTAL", "0+", "0-99", "NA"],
}


@pytest.fixture
def read(tmp_path):
    def read(*groups, column="age_group", apart=False):
        rows = [
            f'OH,antibody,2020-05-01,2020-05-09,5%,900,S{n * apart},"{text}"' for n, text in enumerate(groups)
        ]
        header = f"region,kind,start_date,end_date,positive_share,sample_size,survey,{column}"
        (tmp_path / "surveys.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
        reading = surveys.SOURCE.read(tmp_path / "surveys.csv", ReadOptions())
        return reading.rows["age_group"].fillna("").tolist(), " ".join(reading.notes)

    return read


@pytest.mark.parametrize("group", SPELLINGS)
def test_a_group_is_known_by_its_usual_spellings(read, group):
    assert read(*SPELLINGS[group], apart=True)[0] == [group] * len(SPELLINGS[group])


@pytest.mark.parametrize("text", ["11-May", "Dec-17", "5/11/2024", "2024-05-11", "45423", "11. Mai"])
def test_a_group_that_a_spreadsheet_took_for_a_date_is_refused(read, text):
    with pytest.raises(UserError, match=r"line 2: .* is a date, .* spreadsheet .* 5 to 11"):
        read(text)


@pytest.mark.parametrize(
    ("groups", "kept"),
    [
        (["0-17", "0-4", "5-17", "18+", "all"], ["0-4", "18+", "5-17", ""]),
        (["0-17", "12-17"], ["0-17"]),
        (["18+", "18-64", "18-49", "50-64", "over 65"], ["18-49", "50-64", "65+"]),
    ],
)
def test_of_nested_groups_the_finest_that_lose_nobody_are_kept(read, groups, kept):
    found, notes = read(*groups)
    assert found == kept and "whose ages other rows of the same survey cover" in notes


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        (["0-18", "18-49"], "line 3: age_group '18-49' overlaps 0-18 on line 2"),
        (["49-18"], "ends before it starts"),
        (["0-17", "unknown"], "line 3: .* is not a range of ages"),
        (["18", "50"], "is not a range of ages"),
        (["elderly"], "is not a range of ages"),
    ],
)
def test_what_could_be_misread_is_refused(read, groups, message):
    with pytest.raises(UserError, match=message):
        read(*groups)


def test_a_column_that_only_describes_each_survey_is_not_refused(read):
    found, notes = read("42.5", "median 45 (30-60)", "mixed", "adults", column="age", apart=True)
    assert found == ["", "", "", "18+"] and "3 row(s) are taken to be of all ages" in notes
