"""The user's own regions, which take the place of the US states.

Parents may nest to any depth, and a parent's blank population is its members' sum. Its own reports are used
only if no member has any, or by ``sir`` if the parent has a survey.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

import pandas as pd

from flows.errors import UserError
from flows.reading import limits
from flows.reading.checks import drop_repeats, note_unread_columns
from flows.reading.countries import country_named, located
from flows.reading.header import Header
from flows.reading.numbers import parse_counts, parse_shares
from flows.reading.options import OwnRegion
from flows.reading.own_regions import RegionIndex, some, tidy
from flows.reading.table import Table
from flows.sources.base import FileKind, RawTable, users_source

# A province or total in a file of countries, which is read only because --regions names it.
ON_REQUEST = "is_on_request"
TABLE = RawTable(
    "regions",
    {
        **dict.fromkeys(("region", "name", "parent"), "varchar"),
        "population": "bigint",
        "share_over_65": "double",
        ON_REQUEST: "boolean",
        "country": "varchar",
    },
)
HEADER = Header(
    required=("region", "population"),
    optional=("name", "parent", "share_over_65", "country"),
    aliases={"region": ("code", "region_code"), "name": ("region_name",), "parent": ("parent_region",)},
)
NO_POPULATIONS = (
    "are not US states and have no populations, which a refresh needs. Pass --population REGION=PEOPLE for "
    "each region that you want, or --column population=HEADER, or --source regions=FILE with a file that has "
    "the columns region and population. If they are countries, name their column country."
)
# Published populations are rounded, so members may add up to a little more than their parent.
_ROUNDING = 1.01


def parse(table: Table) -> pd.DataFrame:
    if len(table.cells) > limits.MAX_REGIONS:
        raise UserError(f"{table.path} has more than {limits.MAX_REGIONS:,} regions, the limit; remove some.")
    codes, names = table.convert("region", tidy, "string", required=True), table.cells["name"].map(tidy)
    rows = pd.DataFrame(
        {
            "region": codes,
            "name": names.where(names != "", codes),
            "population": parse_counts(table, "population"),
            "share_over_65": parse_shares(table, "share_over_65"),
        }
    )
    rows["parent"] = _parents(table, rows)
    rows["country"] = _stated_countries(table, rows)
    rows = drop_repeats(table, rows, key=("region",))
    is_twin = rows["region"].str.casefold().duplicated()
    table.refuse(is_twin, "region", "differs from an earlier code only in case; give it a code of its own")
    note_unread_columns(table)
    rows = with_countries(table, rows)
    return rows.assign(population=_populations(table, rows), **{ON_REQUEST: False})


def listed(rows: pd.DataFrame) -> tuple[OwnRegion, ...]:
    """The regions as the other readers take them."""
    people = rows["population"].fillna(0).tolist()
    return tuple(map(OwnRegion, rows["region"].tolist(), rows["name"].tolist(), people))


def rows_of(places: Iterable[OwnRegion]) -> pd.DataFrame:
    return pd.DataFrame(
        [(each.code, each.name, each.population or None, each.country or None) for each in places],
        columns=["region", "name", "population", "country"],
    )


def note_populations(table: Table, own: pd.DataFrame) -> None:
    """Of the regions that a file of reports defines."""
    lacking = own.loc[own["population"].isna(), "name"]
    if len(lacking) == len(own):
        table.note(f"its regions, such as {lacking.iloc[0]}, {NO_POPULATIONS}")
    elif len(lacking):
        table.note(f"gives no population for {some(lacking)}, which will therefore get no estimates.")


def with_countries(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """A region with no country has its parent's, or else may be one itself. So the tops are judged first."""
    parents, people = dict(_members_first(table, rows)), rows["population"].fillna(_summed(table, rows))
    places = {
        place.code: replace(place, country=country)
        for place, country in zip(
            listed(rows.assign(population=people)), rows["country"].fillna(""), strict=True
        )
    }
    families: dict[str | None, list[str]] = {None: [code for code in places if code not in parents]}
    for region, parent in reversed(parents.items()):
        families.setdefault(parent, []).append(region)
    for above, family in families.items():
        if not (above and places[above].country):
            places |= {place.code: place for place in located(table, [places[code] for code in family])}
            continue
        places |= {
            code: replace(places[code], country=places[code].country or places[above].country)
            for code in family
        }
    found = rows_of(places.values()).set_axis(rows.index)
    people = rows["population"].where(rows["region"].isin(families), found["population"].astype("Int64"))
    return rows.assign(name=found["name"], population=people, country=found["country"])


def _stated_countries(table: Table, rows: pd.DataFrame) -> pd.Series:
    """NA is Namibia in a top region among two-letter codes, and otherwise R's way to leave a cell blank."""
    texts = table.cells["country"]
    is_namibia = (texts == "NA") & rows["parent"].isna() & (texts.map(len).max() == 2)
    codes = table.where(~is_namibia).convert(
        "country", lambda text: country_named(text).iso3, "string", required=False
    )
    return codes.reindex(texts.index, fill_value="NAM")


def _parents(table: Table, rows: pd.DataFrame) -> pd.Series:
    """NA is Namibia if the table lists it, and otherwise R's way to leave a cell blank."""
    index, texts = RegionIndex.of(listed(rows.drop_duplicates("region"))), table.cells["parent"]
    is_listed = texts.map(lambda text: bool(index.matches(text)))
    table.where(~is_listed).convert("parent", index.code, "string", required=False)
    return table.where(is_listed).convert("parent", index.code, "string", required=True)


def _members_first(table: Table, rows: pd.DataFrame) -> list[tuple[str, str]]:
    """Each member with its parent, after all that lie within it."""
    parents = dict(rows.dropna(subset="parent")[["region", "parent"]].to_numpy())
    try:
        order = list(TopologicalSorter({each: [parent] for each, parent in parents.items()}).static_order())
    except CycleError as error:
        line = int(rows["region"].isin(error.args[1]).idxmax())
        path = [rows.at[line, "region"]]
        for _ in error.args[1][1:]:
            path.append(parents[path[-1]])
        circle = " > ".join(path if len(path) <= 6 else [*path[:4], "...", path[-1]])
        problem = f"leads in a circle ({circle}); leave the top one's parent blank"
        raise table.error(line, "parent", problem) from None
    return [(region, parents[region]) for region in reversed(order) if region in parents]


def _summed(table: Table, rows: pd.DataFrame) -> pd.Series:
    """The people in each parent's members."""
    people, within = dict(zip(rows["region"], rows["population"].fillna(0), strict=True)), Counter[str]()
    for region, parent in _members_first(table, rows):
        within[parent] += people[region] or within[region]
    return rows["region"].map(dict(within)).astype("Int64")


def _populations(table: Table, rows: pd.DataFrame) -> pd.Series:
    given, is_parent = rows["population"], rows["region"].isin(rows["parent"].dropna())
    table.refuse(
        given.isna() & ~is_parent,
        "population",
        "is blank, as only a parent's or a country's may be; fill it in",
    )
    is_footer = rows["region"].str.casefold().isin(["total", "totals", "sum"]) & ~is_parent
    table.refuse(is_footer, "region", "looks like a row of sums; remove it, or make it the others' parent")
    table.refuse(given == 0, "population", "is no population; correct it or remove the row")
    summed = _summed(table, rows)
    table.refuse(
        summed > _ROUNDING * given,
        "population",
        "is less than the sum of the region's members; correct it, or leave it blank to use that sum",
    )
    return given.fillna(summed)


SOURCE = users_source(FileKind(TABLE, HEADER, parse))
