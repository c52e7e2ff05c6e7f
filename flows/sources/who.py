"""Every country's cases, deaths and vaccinations, as reported to the World Health Organization."""

import pandas as pd

from flows.reading.checks import drop_repeats, require_cumulative
from flows.reading.dates import parse_dates
from flows.reading.header import Header
from flows.reading.numbers import parse_counts
from flows.reading.table import Table
from flows.sources.base import FileKind, RawTable, Source
from undercount._answers.countries import find_country

_FOLDER = "https://srhdpeuwpubsa.blob.core.windows.net/whdh/COVID/"
REPORTS_FILE, VACCINATIONS_FILE = "WHO-COVID-19-global-data.csv", "COV_VAC_UPTAKE_2021_2023.csv"

_COUNTS = ("New_cases", "Cumulative_cases", "New_deaths", "Cumulative_deaths")
REPORTS = RawTable(
    "who_reports",
    {"region": "varchar", "report_date": "date", "name": "varchar"} | {c.lower(): "bigint" for c in _COUNTS},
)
_DOSES = {
    "doses": "COVID_VACCINE_ADM_TOT_DOSES",
    "first_doses": "COVID_VACCINE_ADM_TOT_A1D",
    "people_vaccinated": "COVID_VACCINE_ADM_TOT_CPS",
    "boosters": "COVID_VACCINE_ADM_TOT_BOOST",
}
_INTRODUCED = "COVID_VACCINE_DATE_INTRO_FIRST"
VACCINATIONS = RawTable(
    "who_vaccinations",
    {"region": "varchar", "date": "date", **dict.fromkeys(_DOSES, "bigint"), "first_dose_date": "date"},
)


def parse_places(table: Table, code_column: str, name_column: str) -> pd.DataFrame:
    """Each row's ``region`` and ``name``. What is no country, such as a ship, gets a code like WHO-XXJ."""
    # Namibia's code is NA, which many programs save as a blank.
    codes, names = table.cells[code_column], table.cells[name_column]
    texts = codes.where(codes != "", names)
    table.refuse(texts == "", code_column, "is blank; give the country's ISO code")
    found = {text: country for text in texts.unique() if (country := find_country(text))}
    table.narrowed(
        texts.isin(found), f"has no country's ISO code in {code_column}; write them like FR or FRA"
    )
    # The WHO's own codes for ships need no remark.
    if (is_unknown := ~texts.isin(found) & ~texts.str.match("XX|Other", case=False)).any():
        line = is_unknown.idxmax()
        table.note(
            f"{is_unknown.sum()} row(s) are of no known country, such as {texts[line]!r} on line {line}."
        )
    regions = texts.map({text: country.region for text, country in found.items()})
    known_names = texts.map({text: country.name for text, country in found.items()})
    return pd.DataFrame(
        {
            "region": regions.fillna("WHO-" + texts.str.upper()),
            "name": known_names.fillna(names.where(names != "", texts)),
        }
    )


def parse_reports(table: Table) -> pd.DataFrame:
    rows = parse_places(table, "Country_code", "Country")
    rows["report_date"] = parse_dates(table, "Date_reported")
    for column in _COUNTS:
        rows[column.lower()] = parse_counts(table, column, signed=column.startswith("New"))
    rows = drop_repeats(table, rows, key=("region", "report_date"))
    for column in ("Cumulative_cases", "Cumulative_deaths"):
        require_cumulative(table, column, rows[column.lower()], rows["region"], rows["report_date"])
    return rows


def parse_vaccinations(table: Table) -> pd.DataFrame:
    rows = parse_places(table, "COUNTRY", "COUNTRY")
    rows["date"] = parse_dates(table, "DATE")
    rows["first_dose_date"] = parse_dates(table, _INTRODUCED, required=False)
    for column, header in _DOSES.items():
        rows[column] = parse_counts(table, header)
    return drop_repeats(table, rows, key=("region", "date"))


SOURCE = Source(
    name="who",
    publisher="World Health Organization",
    licence="CC BY 4.0",
    kinds=(
        FileKind(REPORTS, Header(("Date_reported", "Country_code", "Country", *_COUNTS)), parse_reports),
        FileKind(
            VACCINATIONS, Header(("COUNTRY", "DATE", *_DOSES.values()), (_INTRODUCED,)), parse_vaccinations
        ),
    ),
    addresses={name: _FOLDER + name for name in (REPORTS_FILE, VACCINATIONS_FILE)},
    only_with="world",
)
