"""The true course of a simulated epidemic, such as the demo's. It marks the warehouse as simulated."""

import pandas as pd

from flows.reading.checks import drop_repeats, require_cumulative
from flows.reading.dates import parse_dates
from flows.reading.header import Header
from flows.reading.numbers import parse_reals, parse_shares
from flows.reading.own_regions import parse_regions
from flows.reading.table import Table
from flows.sources.base import FileKind, RawTable, Source

_SHARES = ("prevalence", "recently_infected_share", "reinfected_share")
_OPTIONAL = ("reinfections", *_SHARES)
_QUANTITIES = ("infections", "cumulative_infections", "reproduction_number", "ifr", *_OPTIONAL)
TABLE = RawTable(
    "simulated_truth", {"region": "varchar", "date": "date", **dict.fromkeys(_QUANTITIES, "double")}
)
HEADER = Header(required=tuple(TABLE.columns)[: -len(_OPTIONAL)], optional=_OPTIONAL)


def parse(table: Table) -> pd.DataFrame:
    rows = pd.DataFrame({"region": _regions(table), "date": parse_dates(table, "date")})
    for name in _QUANTITIES:
        rows[name] = (parse_shares if name in ("ifr", *_SHARES) else parse_reals)(table, name)
    table.refuse(
        rows["reinfections"] > rows["infections"],
        "reinfections",
        "is above infections, which include them; correct one",
    )
    rows = drop_repeats(table, rows, key=("region", "date"))
    name = "cumulative_infections"
    require_cumulative(table, name, rows[name], rows["region"], rows["date"])
    return rows


def _regions(table: Table) -> pd.Series:
    """A US county goes by its FIPS code, whose leading zero a spreadsheet may have dropped."""
    cells = table.cells["region"]
    is_county = cells.str.fullmatch(r"\d{4,5}") & (not table.options.regions)
    others = parse_regions(table.where(~is_county), "region", allow_nation=True)
    return cells.str.zfill(5).where(is_county, others)


SOURCE = Source(
    name="simulated_truth",
    publisher="Simulated by undercount demo",
    licence="MIT",
    kinds=(FileKind(TABLE, HEADER, parse),),
    other_names=("truth.csv",),
    is_us_only=False,
)
