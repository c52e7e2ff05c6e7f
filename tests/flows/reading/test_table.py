import gzip
import io
import zipfile
from datetime import datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flows.errors import UserError
from flows.reading import limits
from flows.reading.dates import looks_like_date, parse_dates, parse_header_dates
from flows.reading.header import ColumnFamily, Header
from flows.reading.layout import sniff
from flows.reading.numbers import parse_reals
from flows.reading.options import ReadOptions
from flows.reading.table import read_table
from tests.processes import python

HEADER = Header(required=("place", "new_cases"), optional=("deaths",))
CLEAN = "place,new_cases,deaths\nQuébec,12,\nYukon,3,1\n"
CELLS = [["Québec", "12", ""], ["Yukon", "3", "1"]]


def read(folder, data, header=HEADER):
    path = folder / "cases.csv"
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return read_table(path, [header], ReadOptions())


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def zipped(text):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("cases.csv", text)
    return file.getvalue()


SAVED_FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons under a title with commas": "Cases, by place, 2020\n\n" + CLEAN.replace(",", ";"),
    "sep line": "sep=^\n" + CLEAN.replace(",", "^"),
    "loose header": CLEAN.replace("place,new_cases", ' PLACE ,"New\nCases"'),
    "blank rows": CLEAN.replace("\n", "\n,,\n\n"),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "padded cells": CLEAN.replace(",", " , "),
    "footnote": CLEAN + "\nFigures are provisional\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "repeated header": CLEAN.replace("Yukon", "place,new_cases,deaths\nYukon"),
    "gzip": gzip.compress(CLEAN.encode()),
    "workbook": workbook(
        [["Read me"]], [["Title"], [], CLEAN.split()[0].split(","), ["Québec", 12], CELLS[1]]
    ),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_every_saved_form_gives_the_clean_files_cells(tmp_path, form):
    assert read(tmp_path, SAVED_FORMS[form]).cells.to_numpy().tolist() == CELLS


BROKEN_FORMS = {
    "is empty": " \n",
    "no rows": "place,new_cases\n",
    "web page": "<!DOCTYPE html><html>Not found</html>",
    "JSON": '{"error": true}',
    "line 2: the header lacks new_cases": "Title\nplace,cases\nYukon,3\n",
    "two columns are named place": "place,Place,new_cases\na,b,3\n",
    "line 3: the last row has 2 of 3 cells": CLEAN[:-3],
    "line 2: the row has 2 cells": CLEAN.replace("12,", "12"),
    "line 2: the row has 4 cells": CLEAN.replace("12", "1,200"),
    "line 3: the row has 4 cells": CLEAN.replace("3", "3,000"),
    "line 3: a quotation mark": CLEAN.replace("Yukon", '"Yukon'),
    "line 3: byte 0xff": CLEAN.encode().replace(b"Y", b"\xff"),
    "line 3: this is binary": CLEAN.replace("Y", "\0"),
    "damaged gzip": gzip.compress(CLEAN.encode())[:-9],
    "damaged workbook": workbook([["place"]])[:-40],
    "unpack it": zipped(CLEAN),
    r"\.xls": b"\xd0\xcf\x11\xe0\xa1\xb1",
    "each of the sheets": workbook([["place", "new_cases"]], [["place", "new_cases"]]),
    "cell B2: the formula": workbook([["place", "new_cases"], ["Yukon", "=1+2"]]),
}


@pytest.mark.parametrize("message", BROKEN_FORMS)
def test_a_broken_file_is_refused_with_its_name_and_the_cause(tmp_path, message):
    with pytest.raises(UserError, match=rf"cases\.csv.*{message}"):
        read(tmp_path, BROKEN_FORMS[message])


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(UserError, match="does not exist"):
        read_table(tmp_path / "absent.csv", [HEADER], ReadOptions())
    with pytest.raises(UserError, match="is not a file"):
        read_table(tmp_path, [HEADER], ReadOptions())


def test_lines_are_counted_as_an_editor_shows_them(tmp_path):
    table = read(tmp_path, 'Title\n\nplace,"new\ncases"\n"two\nlines",1\n\nYukon,2\n')
    assert table.cells.index.tolist() == [5, 8]


def test_rows_may_all_leave_off_their_final_blanks(tmp_path):
    table = read(tmp_path, "place,new_cases,deaths\na,1\nb,2,1\nc,3\n")
    assert table.cells["deaths"].tolist() == ["", "1", ""]
    assert "2 rows end early" in table.notes[0]


def test_a_last_cell_that_may_be_cut_off_gets_a_note(tmp_path):
    assert "check that '1' is whole" in read(tmp_path, CLEAN.rstrip()).notes[0]


def test_a_workbooks_own_dates_and_decimals_are_never_ambiguous(tmp_path):
    table = read(tmp_path, workbook([["place", "new_cases"], [datetime(2021, 1, 5, 9), 1.234]]))
    assert parse_dates(table, "place").tolist() == [datetime(2021, 1, 5)]
    assert parse_reals(table, "new_cases").tolist() == [1.234]


def test_a_wide_file_has_a_date_for_each_column(tmp_path):
    header = Header(("place",), family=ColumnFamily("a column a day", looks_like_date))
    table = read(tmp_path, "place,Lat,1/11/20,11/1/20,11/13/20\nYukon,64,1,2,3\n", header)
    dates = [str(day.date()) for day in parse_header_dates(table).values()]
    assert dates == ["2020-01-11", "2020-11-01", "2020-11-13"]


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: workbook([[data.decode()]])])
def test_the_size_limit_applies_after_decompression(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    with pytest.raises(UserError, match="MB uncompressed"):
        read(tmp_path, pack(CLEAN.encode() * 500))


def test_the_layout_comes_from_the_first_bytes_alone(tmp_path):
    path = tmp_path / "long.csv.gz"
    text = "Title\n" + CLEAN.replace(",", ";") * 20_000
    path.write_bytes(gzip.compress(text.encode("utf-16"))[:-20])
    layout = sniff(path, [HEADER])
    assert (layout.encoding, layout.delimiter, layout.header_row.line) == ("utf-16-le", ";", 2)


def test_the_options_import_without_pandas():
    code = "import sys, flows.reading.options; sys.exit('pandas' in sys.modules)"
    assert python("-c", code).returncode == 0


@settings(derandomize=True, deadline=None, database=None, max_examples=200)
@given(form=st.sampled_from(sorted(SAVED_FORMS)), place=st.floats(0, 1), damage=st.binary(max_size=4))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path_factory, form, place, damage):
    data = SAVED_FORMS[form]
    data = data.encode() if isinstance(data, str) else data
    cut = int(place * len(data))
    try:
        read(tmp_path_factory.getbasetemp(), data[:cut] + damage + data[cut + 2 :])
    except UserError as error:
        assert "cases.csv" in str(error)
