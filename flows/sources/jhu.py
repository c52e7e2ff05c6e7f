"""Johns Hopkins CSSE's county time series of cases and of deaths, summed to states on reading."""

from functools import partial

import pandas as pd

from flows.errors import UserError
from flows.reading.checks import drop_repeats, look_daily
from flows.reading.dates import looks_like_date
from flows.reading.header import ColumnFamily, Header, fold
from flows.reading.regions import parse_us_regions
from flows.reading.table import Table
from flows.reading.wide import parse_daily_columns
from flows.sources import jhu_counties
from flows.sources.base import FileKind, RawTable, Source

_KEY = {"region": "varchar", "report_date": "date"}
CASES = RawTable("jhu_cases", {**_KEY, "cumulative_cases": "bigint"}, jhu_counties.CASES)
DEATHS = RawTable("jhu_deaths", {**_KEY, "cumulative_deaths": "bigint"}, jhu_counties.DEATHS)

_STATE = "Province_State"
_COUNTY = ("UID", "Admin2")
_DAYS = ColumnFamily("a column for each day, such as 1/22/20", looks_like_date)
# Population is all that tells the two files apart.
CASES_HEADER = Header(required=(_STATE,), optional=(*_COUNTY, "FIPS"), family=_DAYS)
DEATHS_HEADER = Header(required=(_STATE, "Population"), optional=(*_COUNTY, "FIPS"), family=_DAYS)

_CRUISE_SHIPS = ("diamondprincess", "grandprincess")
_TIME_SERIES = (
    "https://raw.githubusercontent.com/CSSEGISandData/COVID-19/master/"
    "csse_covid_19_data/csse_covid_19_time_series"
)


def parse(table: Table, column: str) -> pd.DataFrame | tuple[pd.DataFrame, pd.DataFrame]:
    """The states' totals and, if they are asked for, the counties'."""
    if {"Country/Region", "Country.Region"} & set(table.header_row.labels):
        raise UserError(
            f"{table.path} is JHU's global file, and the source jhu takes its US counties; give it as "
            "reports, with undercount check reports FILE or --source reports=FILE."
        )
    _require_name_to_agree(table, column)
    table = _without_cruise_ships(table)
    regions = parse_us_regions(table, _STATE)
    # A row of unassigned counts goes below zero when more is moved to the counties than it held.
    counties = parse_daily_columns(table, signed=True)
    is_kept = pd.Series(counties.index.isin(_distinct_lines(table, regions, counties)), counties.index)
    places = table.where(is_kept), regions[is_kept], counties[is_kept]
    states = _summed(*places, column)
    return (states, jhu_counties.weekly_totals(*places)) if table.options.counties else states


def _summed(table: Table, regions: pd.Series, counties: pd.DataFrame, column: str) -> pd.DataFrame:
    """Sum every row of a state, its "Unassigned" and "Out of" rows included."""
    if blanks := int(counties.isna().to_numpy().sum()):
        table.note(f"{blanks} count(s) are blank, so their states' totals are unknown on those days.")
    states = counties.groupby(regions).sum(skipna=False).rename_axis(index="region", columns="report_date")
    rows = states.melt(value_name=column, ignore_index=False).reset_index()
    _require_totals(table, rows, column)
    return rows


def _require_name_to_agree(table: Table, column: str) -> None:
    name = table.path.name.casefold()
    if column == "cumulative_cases" and "deaths" in name and "confirmed" not in name:
        raise UserError(
            f"{table.path} is named for deaths but lacks the column Population, which marks JHU's deaths; "
            "put the column back or, if these are cases, rename the file."
        )
    if column == "cumulative_deaths" and "confirmed" in name and "deaths" not in name:
        raise UserError(
            f"{table.path} is named for cases but has the column Population, which marks JHU's deaths; "
            "remove the column or, if these are deaths, rename the file."
        )


def _without_cruise_ships(table: Table) -> Table:
    is_ship = table.cells[_STATE].map(fold).isin(_CRUISE_SHIPS)
    if is_ship.all():
        raise UserError(f"{table.path} has no row for a state; download it again.")
    if is_ship.any():
        ships = " and ".join(sorted(set(table.cells[_STATE][is_ship])))
        table.note(f"left out {ships}: a cruise ship belongs to no state.")
    return table.where(~is_ship)


def _distinct_lines(table: Table, regions: pd.Series, counties: pd.DataFrame) -> pd.Index:
    """A county that is listed twice must not be summed twice."""
    series = pd.util.hash_pandas_object(counties, index=False)
    rows = table.cells[list(_COUNTY)].assign(state=regions, series=series)
    return drop_repeats(table, rows, key=("state", *_COUNTY)).index


def _require_totals(table: Table, rows: pd.DataFrame, column: str) -> None:
    if not (negative := rows[rows[column] < 0]).empty:
        region, day, total = negative.iloc[0]
        raise UserError(
            f"{table.path}: the rows of {region} add up to {total:.0f} on {day.date()}; "
            "give running totals, which cannot be negative."
        )
    if look_daily(rows[column], rows["region"], rows["report_date"]):
        raise UserError(
            f"{table.path}: the states' sums fall so often that they look like daily counts; "
            "give running totals."
        )


SOURCE = Source(
    name="jhu",
    publisher="Johns Hopkins University Center for Systems Science and Engineering",
    licence="CC BY 4.0",
    kinds=(
        FileKind(CASES, CASES_HEADER, partial(parse, column="cumulative_cases")),
        FileKind(DEATHS, DEATHS_HEADER, partial(parse, column="cumulative_deaths")),
    ),
    addresses={
        name: f"{_TIME_SERIES}/{name}"
        for name in ("time_series_covid19_confirmed_US.csv", "time_series_covid19_deaths_US.csv")
    },
    unread_names=tuple(
        f"time_series_covid19_{measure}_global.csv" for measure in ("confirmed", "deaths", "recovered")
    ),
)
