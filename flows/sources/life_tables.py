"""A complete period life table from the National Center for Health Statistics. Optional."""

import re

import pandas as pd

from flows.errors import UserError
from flows.reading.checks import drop_repeats
from flows.reading.header import Header, fold
from flows.reading.numbers import parse_shares
from flows.reading.table import CellError, Table
from flows.sources.base import FileKind, RawTable, Source

MAX_AGE = 130
LIFE_TABLE = RawTable("life_table", {"age": "integer", "death_probability": "double"})
# NCHS heads each column twice, in words and then by its symbol. The age's label may be on either line.
HEADER = Header(
    required=("Age", "qx"),
    aliases={
        "Age": ("Age (years)", "x"),
        "qx": (
            "Probability of dying between ages x and x + 1",
            "Probability of dying between ages x to x + 1",
        ),
    },
)
_AGE = re.compile(
    r"(\d{1,3})(?:\.0+)?\s*"
    r"(?:(?:[-\u2010-\u2015\u2212]|to)\s*(\d{1,3})|\+|(?:years\s)?and\s(?:over|older))?[\s.]*",
    re.IGNORECASE,
)


def _age(text: str) -> int:
    parts = _AGE.fullmatch(text)
    if not parts or int(parts[1]) > MAX_AGE:
        raise CellError(
            "is not an age; write it like 40, 40-41 or 100 and over, in a column formatted as text"
        )
    if parts[2] and int(parts[2]) != int(parts[1]) + 1:
        raise CellError("is not a single year of age; use the complete life table, not an abridged one")
    return int(parts[1])


def parse(table: Table) -> pd.DataFrame:
    ages, probabilities = table.cells["Age"], table.cells["qx"]
    is_symbols = probabilities.map(fold) == "qx"
    is_footnote = (probabilities == "") & ~ages.map(lambda text: bool(_AGE.fullmatch(text)))
    table = table.narrowed(
        ~is_symbols & ~is_footnote, "has no row with an age and its qx; download or save it again"
    )

    rows = pd.DataFrame(
        {
            "age": table.convert("Age", _age, "Int32", required=True),
            "death_probability": parse_shares(table, "qx", required=True),
        }
    )
    rows = drop_repeats(table, rows, key=("age",))
    is_last, is_certain = rows["age"] == rows["age"].max(), rows["death_probability"] == 1
    if absent := sorted(set(range(max(rows["age"].max(), 1) + 1)) - set(rows["age"])):
        raise UserError(f"{table.path} has no row for age {absent[0]}; give every single year of age from 0.")
    table.refuse(rows["death_probability"] == 0, "qx", "is zero, which no age's risk is; give more decimals")
    table.refuse(is_certain & ~is_last, "qx", "leaves nobody for the later ages; correct it")
    table.refuse(
        is_last & ~is_certain,
        "Age",
        "is the last age but its qx is not 1, so the table looks cut off; end with a row like 100 and over",
    )
    return rows


SOURCE = Source(
    name="life_tables",
    publisher="National Center for Health Statistics",
    licence="Public domain",
    is_us_only=False,
    kinds=(FileKind(LIFE_TABLE, HEADER, parse),),
    addresses={
        "Table01.xlsx": "https://ftp.cdc.gov/pub/Health_Statistics/NCHS/Publications/NVSR/70-19/Table01.xlsx"
    },
)
