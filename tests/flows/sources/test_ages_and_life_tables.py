import openpyxl
import pytest

from flows.errors import UserError
from flows.reading.options import ReadOptions
from flows.sources import SOURCES

AGES = "SUMLEV,NAME,SEX,AGE,POPEST2018_CIV,POPEST2019_CIV\n" + "".join(
    f"040,Ohio,{sex},{age},1,{people * (86 if age == 999 else 1)}\n"
    for sex, people in ((0, 10), (1, 4))
    for age in (*range(86), 999)
)
LIFE = "Age,qx,lx,Lx\n0-1,0.005,9,9\n1-2,0.25,8,8\n2 and over,1,7,7\n"
WORDS = ["Probability of dying between ages x and x + 1", "Number surviving to age x"]


def read(name, path, text=None):
    if text:
        path.write_text(text)
    return SOURCES[name].read(path, ReadOptions()).rows


def test_ages_are_those_of_both_sexes_in_2019_without_the_total(tmp_path):
    rows = read("census", tmp_path / "a.csv", AGES)
    assert rows.to_numpy().tolist() == [["OH", age, 2019, 10] for age in range(86)]


@pytest.mark.parametrize(
    "header",
    [
        [["Age (years)", *WORDS], [None, "qx", "lx"]],
        [[None, *WORDS], ["Age (years)", "qx", "lx"]],
        [["Age", "qx", "lx"]],
    ],
)
def test_a_life_table_is_read_from_between_its_title_and_footnotes(tmp_path, header):
    book = openpyxl.Workbook()
    ages = [["0\u20131", 0.005, 9], ["1\u20132", 0.25, 8], ["2 and over", 1, 7]]
    for cells in (["Table 1. Life table"], *header, *ages, ["SOURCE: NCHS."], ["1 Revised in 2020."]):
        book.active.append(cells)
    book.save(tmp_path / "Table01.xlsx")
    assert read("life_tables", tmp_path / "Table01.xlsx").to_numpy().tolist() == [
        [0, 0.005],
        [1, 0.25],
        [2, 1],
    ]


@pytest.mark.parametrize(
    ("name", "old", "new", "problem"),
    [
        ("census", "040,Ohio,0,40,1,10\n", "", "no row for OH with SEX 0 and AGE 40"),
        ("census", "Ohio,0,40,1,10", "Ohio,0,40,1,100", "line 88.*not the sum"),
        ("census", "Ohio,0,999", "Ohio,0,86", "line 88.*above 85"),
        ("census", "Ohio,0,", "Ohio,2,", "no row with SEX 0"),
        ("life_tables", "1-2,", "1-5,", "line 3.*abridged"),
        ("life_tables", "1-2,", "2-Jan,", "line 3.*not an age"),
        ("life_tables", "1-2,0.25,8,8\n", "", "no row for age 1"),
        ("life_tables", "0.25", "", "line 3.*blank"),
        ("life_tables", "0.25", "1", "line 3.*nobody"),
        ("life_tables", "2 and over,1,7,7\n", "", "line 3.*cut off"),
    ],
)
def test_a_damaged_table_is_refused(tmp_path, name, old, new, problem):
    with pytest.raises(UserError, match=problem):
        read(name, tmp_path / "a.csv", {"census": AGES, "life_tables": LIFE}[name].replace(old, new))
