"""The user's own prevalence surveys, which replace the built-in small ones or add to them.

Rows by age are one survey if they share a region, kind and ``survey`` or, with no name, a series and first
day. A blank ``series`` is ``own_surveys``, and a blank ``interval_level`` is 0.95. ``sir`` needs the whole
survey to lie within its region's reports, and ``deconvolution`` cannot use a result of 0% or 100%.
"""

from collections.abc import Callable
from functools import partial
from statistics import NormalDist

import pandas as pd

from flows.reading.age_groups import ends, parse_age_groups, without_overlaps
from flows.reading.checks import drop_repeats, note_unread_columns
from flows.reading.dates import parse_dates
from flows.reading.header import Header
from flows.reading.numbers import parse_counts, parse_shares
from flows.reading.options import ReadOptions
from flows.reading.own_regions import parse_regions
from flows.reading.regions import NATION
from flows.reading.table import Table
from flows.reading.words import parse_choices, parse_flags, parse_text
from flows.sources.antibody_targets import NUCLEOCAPSID, parse_antibody_targets
from flows.sources.base import FileKind, RawTable, users_source

# Each column's type, and how its cells are read.
_COLUMNS: dict[str, tuple[str, Callable[[Table, str], pd.Series]]] = {
    "region": ("varchar", partial(parse_regions, allow_nation=True)),
    "survey": ("varchar", parse_text),
    "kind": ("varchar", partial(parse_choices, choices={"viral": "viral", "antibody": "antibody"})),
    "start_date": ("date", parse_dates),
    "end_date": ("date", parse_dates),
    "positive_share": ("double", partial(parse_shares, required=True)),
    "sample_size": ("integer", parse_counts),
    "positive_share_lower": ("double", parse_shares),
    "positive_share_upper": ("double", parse_shares),
    "interval_level": ("double", parse_shares),
    "is_fitted": ("boolean", parse_flags),
    "citation": ("varchar", parse_text),
    "series": ("varchar", parse_text),
    "is_random_sample": ("boolean", parse_flags),
    "is_adults_only": ("boolean", parse_flags),
}
TABLE = RawTable(
    "surveys",
    {name: kind for name, (kind, _) in _COLUMNS.items()}
    | {"antibody_target": "varchar", "age_group": "varchar"},
)
_REQUIRED = ("region", "kind", "start_date", "end_date", "positive_share")
HEADER = Header(
    required=_REQUIRED,
    optional=tuple(name for name in TABLE.columns if name not in _REQUIRED),
    aliases={
        "region": ("state",),
        "antibody_target": ("antigen", "antigen_target", "target_antigen"),
        "age_group": ("age_groups", "age_band", "age_range", "age_class", "age_category", "ages", "age"),
    },
)
_MAX_SAMPLE_SIZE = 1_000_000_000
_KEY = ["region", "survey", "kind"]
_MOST_NAMED = 5
# Groups that run from the first of these to the second hold nearly all adults, as in ``int_own_surveys``.
_ADULT_YEARS = (20, 79)
# The first day on which a survey could find vaccines' antibodies, as in ``int_surveys_listed``.
VACCINE_ANTIBODIES_FROM = pd.Timestamp("2020-12-22")


def parse(table: Table) -> pd.DataFrame:
    rows = pd.DataFrame({name: read(table, name) for name, (_, read) in _COLUMNS.items()})
    # A viral test's target is a gene or an antigen, which no vaccine affects.
    rows["antibody_target"] = parse_antibody_targets(
        table.where(rows["kind"] == "antibody"), "antibody_target"
    )
    place_and_date = rows["region"] + " " + rows["start_date"].dt.strftime("%Y-%m-%d")
    rows["survey"] = rows["survey"].fillna((rows["series"] + " ").fillna("") + place_and_date)
    is_of_several = rows.groupby(_KEY)["antibody_target"].transform("nunique") > 1
    rows["survey"] += (" (" + rows["antibody_target"].where(is_of_several) + ")").fillna("")
    survey = rows.groupby(_KEY).ngroup()
    rows["age_group"] = parse_age_groups(table, "age_group", survey)
    is_by_age = rows["age_group"].notna().groupby(survey).transform("any")
    rows.update(_shared_traits(table, rows[is_by_age], survey))
    rows = rows.fillna({"is_fitted": True, "is_random_sample": False})
    _require_consistent(table, rows)
    rows["sample_size"] = _sample_sizes(table, rows)
    note_unread_columns(table)
    key = [*_KEY, "age_group"] if is_by_age.any() else _KEY
    lines = drop_repeats(table, rows.fillna({"age_group": "all ages"}), key).index
    return rows.loc[without_overlaps(table, "age_group", rows.loc[lines, "age_group"], survey)]


def _shared_traits(table: Table, rows: pd.DataFrame, survey: pd.Series) -> pd.DataFrame:
    """What any row of a survey by age says of its design holds for them all."""
    by_survey = rows.groupby(survey)
    table.refuse(
        rows["start_date"] > by_survey["end_date"].transform("min"),
        "start_date",
        "is after another age group of its survey ended; give each round a name of its own in survey",
    )
    table.refuse(
        rows["age_group"].isna() & (rows["sample_size"] < by_survey["sample_size"].transform("max")),
        "sample_size",
        "is for all ages, yet below that of one age group; give the row's age_group, or remove it",
    )
    traits = by_survey[["series", "is_random_sample", "antibody_target"]].transform("first")
    for name in traits.columns:
        table.refuse(
            rows[name] != traits[name],
            name,
            "differs between the age groups of one survey; give them the same",
        )
    return traits


def _require_consistent(table: Table, rows: pd.DataFrame) -> None:
    size, share = rows["sample_size"], rows["positive_share"]
    table.refuse(rows["end_date"] < rows["start_date"], "end_date", "is before start_date; correct one")
    table.refuse(
        ~size.between(1, _MAX_SAMPLE_SIZE),
        "sample_size",
        f"is outside 1 to {_MAX_SAMPLE_SIZE:,}; give the number of people tested",
    )
    lower, upper = "positive_share_lower", "positive_share_upper"
    table.refuse(rows[lower] > share, lower, "is above positive_share; correct one")
    table.refuse(rows[upper] < share, upper, "is below positive_share; correct one")
    table.refuse(rows["interval_level"].isin([0, 1]), "interval_level", "is no level; give one like 0.95")


def _sample_sizes(table: Table, rows: pd.DataFrame) -> pd.Series:
    """A fitted survey with no size gets that of the simple random sample whose Wilson interval is as wide."""
    lacking = rows[rows["is_fitted"] & rows["sample_size"].isna()]
    if lacking.empty:
        return rows["sample_size"]
    lower, upper = (lacking[f"positive_share_{bound}"].astype(float) for bound in ("lower", "upper"))
    table.refuse(
        ~(upper > lower),
        "sample_size",
        "is needed to weigh a fitted survey; give the number of people tested or both ends of its interval, "
        "or set is_fitted to false",
    )
    z = ((1 + lacking["interval_level"].astype(float).fillna(0.95)) / 2).map(NormalDist().inv_cdf)
    spread = (lower * (1 - lower)) ** 0.5 + (upper * (1 - upper)) ** 0.5
    sizes = ((z * spread / (upper - lower)) ** 2).round().clip(1, _MAX_SAMPLE_SIZE)
    table.note(
        f"{len(sizes):,} fitted survey(s) have no sample_size, the first on line {sizes.index[0]}; "
        "each is given the size that its interval implies."
    )
    return rows["sample_size"].fillna(sizes.astype("Int64"))


def foreseen(rows: pd.DataFrame, options: ReadOptions) -> list[str]:
    """What a refresh will say of these surveys, as far as their file alone can tell."""
    late = rows[(rows["kind"] == "antibody") & (rows["end_date"] >= VACCINE_ANTIBODIES_FROM)].drop_duplicates(
        _KEY
    )
    target, notes = late["antibody_target"], []
    if len(explained := late[target.fillna(NUCLEOCAPSID) != NUCLEOCAPSID]):
        unless = "" if options.regions else ", unless the source owid shows that few had been vaccinated"
        notes.append(
            f"No method will fit {len(explained):,} survey(s) whose antibodies vaccines could explain"
            f"{unless}: {named(explained)}. After vaccination began, only nucleocapsid shows infection."
        )
    if len(untold := late[target.isna() & late["is_fitted"]]):
        notes.append(no_target_note(untold))
    if not options.regions and len(national := rows[rows["region"] == NATION]):
        notes.append(f"No method will fit a survey of {NATION}, the states' total: {named(national)}.")
    return notes + _foreseen_by_age(rows, options)


def _foreseen_by_age(rows: pd.DataFrame, options: ReadOptions) -> list[str]:
    notes, by_age = [], rows[rows["age_group"].notna()]
    alone = rows[rows["age_group"].notna().groupby(rows.groupby(_KEY).ngroup()).transform("all")]
    partial = alone.groupby(_KEY).filter(lambda its: not _covers_adults(its["age_group"]))
    if len(pooled := alone.drop(partial.index).groupby(_KEY).filter(lambda its: len(its) > 1)):
        notes.append(pooled_note(pooled.drop_duplicates(_KEY)))
    if len(partial):
        notes.append(some_ages_note(partial.drop_duplicates(_KEY)))
    if len(viral := by_age[by_age["kind"] == "viral"]):
        notes.append(f"Only antibodies are fitted by age, so not the viral results of: {named(viral)}.")
    countryless = [region.code for region in options.regions if not region.country]
    if len(unsure := by_age[by_age["region"].isin(countryless) & (by_age["kind"] == "antibody")]):
        notes.append(
            "Unless a table of ages has its region, or you give that region's country, "
            f"no result by age will be fitted from: {named(unsure)}."
        )
    return notes


def _covers_adults(groups: pd.Series) -> bool:
    youngest, oldest = zip(*sorted(map(ends, groups)), strict=True)
    has_gap = any(start != end + 1 for end, start in zip(oldest, youngest[1:], strict=False))
    return not has_gap and youngest[0] <= _ADULT_YEARS[0] and oldest[-1] >= _ADULT_YEARS[1]


def pooled_note(rows: pd.DataFrame) -> str:
    return (
        f"{len(rows):,} survey(s) have no row for all ages, so their groups are pooled, "
        f"by the region's people or else by their sample sizes: {named(rows)}."
    )


def some_ages_note(rows: pd.DataFrame) -> str:
    return (
        f"{len(rows):,} survey(s) cover only some ages, so no method takes its level from them: "
        f"{named(rows)}. For that, add a row for all ages, or give groups with no gap from "
        f"{_ADULT_YEARS[0]} or younger to {_ADULT_YEARS[1]} or older under one survey's name."
    )


def no_target_note(rows: pd.DataFrame) -> str:
    return (
        f"{len(rows):,} antibody survey(s) from after vaccination began have no antibody_target, and are "
        f"fitted as infections: {named(rows)}. If they measure spike antibodies, which vaccines also give, "
        "the estimates will be too high. Give antibody_target as nucleocapsid or spike."
    )


def named(rows: pd.DataFrame) -> str:
    """The first few surveys, each with its region unless its name has that already."""
    names = list(
        dict.fromkeys(
            survey if f" {region} " in f" {survey} " else f"{survey} ({region})"
            for region, survey in zip(rows["region"], rows["survey"], strict=True)
        )
    )
    more = f" and {len(names) - _MOST_NAMED:,} more" if names[_MOST_NAMED:] else ""
    return "; ".join(names[:_MOST_NAMED]) + more


SOURCE = users_source(FileKind(TABLE, HEADER, parse))
