"""The CDC's three nationwide surveys of infection-induced antibodies. Rates stay in per cent."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import date

import pandas as pd

from flows.reading.checks import drop_repeats
from flows.reading.dates import parse_date, parse_dates
from flows.reading.header import Header, fold
from flows.reading.numbers import parse_counts, parse_reals
from flows.reading.regions import NATION, parse_us_regions, us_region
from flows.reading.table import CellError, Table
from flows.sources.base import FileKind, RawTable, Source

_RESULTS = {"sample_size": "bigint", "rate": "double", "rate_lower": "double", "rate_upper": "double"}
# Each age group's name in the raw table's columns, and in the file.
_LABORATORY_AGES = {
    **{
        ages: f"{ages.replace('_to_', '-')} Years Prevalence"
        for ages in ("0_to_4", "5_to_11", "12_to_17", "0_to_17")
    },
    "18_to_49": "18-49 Years Prevalence, Rounds 1-30 only",
    "50_to_64": "50-64 Years Prevalence, Rounds 1-30 only",
    "65_and_over": "65+ Years Prevalence, Rounds 1-30 only",
}
_DONOR_AGES = {"16_to_29": "16-29", "30_to_49": "30-49", "50_to_64": "50-64", "65_and_over": "65+"}


def _raw_table(name: str, key: dict[str, str], age_groups: Iterable[str]) -> RawTable:
    by_age = {f"{column}_{ages}": kind for ages in age_groups for column, kind in _RESULTS.items()}
    return RawTable(name, key | _RESULTS | by_age)


LABORATORIES = _raw_table(
    "cdc_laboratory_survey", {"region": "varchar", "collection_dates": "varchar"}, _LABORATORY_AGES
)
DONORS = _raw_table("cdc_donor_survey", {"area": "varchar", "median_donation_date": "date"}, _DONOR_AGES)
QUARTERLY_DONORS = _raw_table(
    "cdc_quarterly_donor_survey", {"region": "varchar", "quarter_start": "date"}, _DONOR_AGES
)

_RANGE = "Date Range of Specimen Collection"
_LABORATORY_NAMES = ("n", "Rate (%)", "Lower CI", "Upper CI")
_LABORATORY_RESULTS = tuple(
    f"{name} [Anti-N, All Ages Cumulative Prevalence, Rounds 1-30 only]" for name in _LABORATORY_NAMES
)
_LABORATORIES_BY_AGE = {
    f"{column}_{ages}": f"{name} [Anti-N, {label}]"
    for ages, label in _LABORATORY_AGES.items()
    for column, name in zip(_RESULTS, _LABORATORY_NAMES, strict=True)
}
LABORATORY_HEADER = Header(
    required=("Site", _RANGE, *_LABORATORY_RESULTS), optional=tuple(_LABORATORIES_BY_AGE.values())
)

_AREA, _MEDIAN_DATE = "Region Abbreviation", "Median Donation Date"
_DONOR_RESULTS = tuple(f"{name}[Total Prevalence]" for name in ("n ", "Rate %", "Lower CI %", "Upper CI %"))
_DONORS_BY_AGE = {
    f"{column}_{ages}": f"{name} [{label} Years Prevalence]"
    for ages, label in _DONOR_AGES.items()
    for column, name in zip(_RESULTS, ("n", "Rate (%)", "Lower CI (%)", "Upper CI (%)"), strict=True)
}
DONOR_HEADER = Header(
    required=(_AREA, _MEDIAN_DATE, *_DONOR_RESULTS[:2]),
    optional=(*_DONOR_RESULTS[2:], *_DONORS_BY_AGE.values()),
)

_PLACE, _QUARTER = "Geographic Area", "Time Period"
_EVER_INFECTED = {
    "Indicator": "Past infection with or without vaccination",
    **dict.fromkeys(("Race", "Sex"), "Overall"),
}
_QUARTERLY_RESULTS = ("n (Unweighted)", "Estimate % (weighted)", "2.5%", "97.5%")
QUARTERLY_DONOR_HEADER = Header(required=(_PLACE, _QUARTER, *_EVER_INFECTED, "Age", *_QUARTERLY_RESULTS))
_GROUPS_OF_STATES = ("overall", "northeast", "midwest", "south", "west")

# In place of a rate: no specimens, and fewer than 75.
_SENTINELS = (666, 777)
_DAY = r"([A-Za-z]{3})[A-Za-z]*\.? (\d\d?)"
_DATE_RANGE = re.compile(rf"{_DAY}(?:,? (\d{{4}}))? ?[-\u2013\u2014] ?{_DAY},? (\d{{4}})")


def parse_laboratories(table: Table) -> pd.DataFrame:
    rows = _results(table, _LABORATORY_RESULTS).assign(
        region=parse_us_regions(table, "Site", allow_nation=True),
        collection_dates=table.convert(_RANGE, _date_range, "string", required=False),
        **_by_age(table, _LABORATORIES_BY_AGE),
    )
    is_undated = rows["collection_dates"].isna()
    table.refuse(is_undated & _has_rate(rows), _RANGE, "is blank beside a rate; fill it in or remove the row")
    # A round in which a site collected nothing has no dates, so there may be several such rows.
    dated = drop_repeats(table, rows[~is_undated], key=("region", "collection_dates"))
    return pd.concat([dated, rows[is_undated]])


def parse_donors(table: Table) -> pd.DataFrame:
    rows = _results(table, _DONOR_RESULTS).assign(
        area=table.convert(_AREA, _donor_area, "string", required=True),
        median_donation_date=parse_dates(table, _MEDIAN_DATE),
        **_by_age(table, _DONORS_BY_AGE),
    )
    return drop_repeats(table, rows, key=("area", "median_donation_date"))


def parse_quarterly_donors(table: Table) -> pd.DataFrame:
    """Each state's share with a past infection, in all and by age. The rest of the file is not read."""
    for name, wanted in _EVER_INFECTED.items():
        table = table.narrowed(
            table.cells[name].map(fold) == fold(wanted),
            f"has no row with {name} {wanted!r}; download the whole file",
        )
    table = table.narrowed(
        ~table.cells[_PLACE].map(fold).isin(_GROUPS_OF_STATES),
        "has no row for a state; download the whole file",
    )
    ages = table.cells["Age"].map(fold)
    rows = _quarters(
        table.narrowed(ages == "overall", "has no row with Age 'Overall'; download the whole file")
    )
    for group in _DONOR_AGES:
        its_rows = _quarters(table.where(ages == fold(group)))
        rows = rows.merge(its_rows, "left", ["region", "quarter_start"], suffixes=("", f"_{group}"))
    return rows


def _quarters(table: Table) -> pd.DataFrame:
    rows = _results(table, _QUARTERLY_RESULTS).assign(
        region=parse_us_regions(table, _PLACE, allow_nation=True),
        quarter_start=table.convert(_QUARTER, _quarter_start, "datetime64[s]", required=True),
    )
    return drop_repeats(table, rows, key=("region", "quarter_start"))


def _quarter_start(text: str) -> date:
    if not (parts := re.fullmatch(r"(20\d\d)q(?:uarter)?([1-4])", fold(text))):
        raise CellError("is not a quarter; write it like 2022 Quarter 1")
    return date(int(parts[1]), 3 * int(parts[2]) - 2, 1)


def _rates(table: Table, name: str) -> pd.Series:
    table = replace(table, cells=table.cells.assign(**{name: table.cells[name].str.rstrip("% ")}))
    rates = parse_reals(table, name)
    table.refuse((rates > 100) & ~rates.isin(_SENTINELS), name, "is above 100 per cent; correct it")
    return rates


def _results(table: Table, names: tuple[str, ...]) -> pd.DataFrame:
    size, *rates = names
    columns = [parse_counts(table, size), *(_rates(table, name) for name in rates)]
    rows = pd.DataFrame(dict(zip(_RESULTS, columns, strict=True)))
    table.refuse(
        _has_rate(rows) & (rows["sample_size"].fillna(0) == 0),
        size,
        "is needed to weigh the row's rate; give the number of specimens, or remove the row",
    )
    return rows


def _by_age(table: Table, names: dict[str, str]) -> dict[str, pd.Series]:
    return {
        column: parse_counts(table, name) if column.startswith("sample_size") else _rates(table, name)
        for column, name in names.items()
    }


def _has_rate(rows: pd.DataFrame) -> pd.Series:
    return (rows["rate"] > 0) & ~rows["rate"].isin(_SENTINELS)


def _date_range(text: str) -> str:
    """Check a range while its line is known, and give it the one spelling that dbt takes apart."""
    problem = CellError("is not a range of dates; write it like Dec 28, 2020 - Jan 8, 2021")
    if not (parts := _DATE_RANGE.fullmatch(" ".join(text.title().split()))):
        raise problem
    month, day, year, end_month, end_day, end_year = parts.groups()
    start, end = f"{month} {int(day)}", f"{end_month} {int(end_day)}, {end_year}"
    try:
        is_backwards = parse_date(f"{start}, {year or end_year}") > parse_date(end)
    except CellError:
        raise problem from None
    # A start without a year lies in the year before only when the range crosses New Year.
    if is_backwards and (year or month not in ("Nov", "Dec") or end_month not in ("Jan", "Feb")):
        raise CellError("ends before it starts; correct it")
    return f"{start}, {year} - {end}" if year else f"{start} - {end}"


def _donor_area(text: str) -> str:
    """A state or a numbered part of one, a census region (CR1 to CR4), or ALL."""
    area = text.upper().replace(" ", "")
    if re.fullmatch(r"ALL|CR[1-4]", area):
        return area
    state, hyphen, part = area.partition("-")
    if (region := us_region(state)) in (None, NATION):
        raise CellError("is not one of the survey's regions; write it like OH, CA-2, CR1 or All")
    return f"{region}{hyphen}{part}"


_DOWNLOAD = "https://data.cdc.gov/api/views/{}/rows.csv?accessType=DOWNLOAD"

SOURCE = Source(
    name="cdc_serology",
    publisher="US Centers for Disease Control and Prevention",
    licence="Public domain",
    kinds=(
        FileKind(LABORATORIES, LABORATORY_HEADER, parse_laboratories),
        FileKind(DONORS, DONOR_HEADER, parse_donors),
        FileKind(QUARTERLY_DONORS, QUARTERLY_DONOR_HEADER, parse_quarterly_donors),
    ),
    addresses={
        "Nationwide_Commercial_Laboratory_Seroprevalence_Survey.csv": _DOWNLOAD.format("d2tw-32xv"),
        "2020-2021_Nationwide_Blood_Donor_Seroprevalence_Survey_"
        "Infection-Induced_Seroprevalence_Estimates.csv": _DOWNLOAD.format("mtc3-kq6r"),
        "2022-2023_Nationwide_Blood_Donor_Seroprevalence_Survey.csv": _DOWNLOAD.format("ar8q-3jhn"),
    },
)
