"""SeroTracker's review of the world's antibody surveys: each study's primary estimate."""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd

from flows.reading.checks import drop_repeats
from flows.reading.dates import parse_dates
from flows.reading.header import Header, fold
from flows.reading.numbers import parse_counts, parse_shares
from flows.reading.own_regions import tidy
from flows.reading.table import CellError, Table
from flows.reading.words import parse_flags
from flows.sources.antibody_targets import NUCLEOCAPSID
from flows.sources.base import FileKind, RawTable, Source
from undercount._answers.countries import find_country

_TEXTS = {
    "name": "estimate_name",
    "population_group": "population_group",
    "age_group": "age",
    "sampling_method": "sampling_method",
    "risk_of_bias": "overall_risk_of_bias",
    **{name: name for name in ("state", "city", "url")},
}
_DATES = {
    "start_date": "sampling_start_date",
    "end_date": "sampling_end_date",
    "publication_date": "publication_date",
}
_SHARES = {
    "positive_share": "serum_pos_prevalence",
    "positive_share_lower": "seroprev_95_ci_lower",
    "positive_share_upper": "seroprev_95_ci_upper",
}
TABLE = RawTable(
    "serotracker_estimates",
    {"region": "varchar", **dict.fromkeys(_DATES, "date"), **dict.fromkeys(_SHARES, "double")}
    | {
        "sample_size": "bigint",
        "scope": "varchar",
        "antibody_target": "varchar",
        "is_test_adjusted": "boolean",
    }
    | dict.fromkeys(_TEXTS, "varchar"),
)
HEADER = Header(
    required=(
        *("estimate_name", "estimate_grade", "country", "sampling_start_date", "sampling_end_date"),
        *("population_group", "age", "subgroup_var", "denominator_value", "serum_pos_prevalence"),
    ),
    optional=(
        *(
            "alpha_3_code",
            "state",
            "city",
            "publication_date",
            "seroprev_95_ci_lower",
            "seroprev_95_ci_upper",
        ),
        *("antibody_target", "test_adj", "sampling_method", "overall_risk_of_bias", "url"),
    ),
)
_SCOPES = {"national": "national", "regional": "regional", "local": "local", "sublocal": "local"}
_MOST_UNREADABLE = 0.01


class _Forgiving(Table):
    """Thousands of studies were typed in by hand, and a slip in one must not cost the user all the others."""

    def convert(self, name: str, parse: Callable[[str], Any], dtype: str, *, required: bool) -> pd.Series:
        unreadable: list[str] = []

        def forgive(text: str) -> Any:
            try:
                return parse(text)
            except CellError:
                unreadable.append(text)
                if self.cells[name].isin(unreadable).mean() > _MOST_UNREADABLE:
                    raise
                return None

        values = super().convert(name, forgive, dtype, required=required)
        if unreadable:
            count, line = self.cells[name].isin(unreadable).sum(), self.line_of(name, unreadable[0])
            self.note(f"{count} unusable {name} taken as unknown, such as {unreadable[0]!r} on line {line}.")
        return values


def parse(table: Table) -> pd.DataFrame:
    is_primary = table.cells["subgroup_var"].map(fold) == "primaryestimate"
    table = table.narrowed(is_primary, "has no row whose subgroup_var is Primary Estimate; keep those rows")
    table = _Forgiving(**vars(table))
    rows = pd.DataFrame(
        {name: table.convert(header, _unlisted, "string", required=False) for name, header in _TEXTS.items()}
        | {name: parse_dates(table, header, required=False, any_span=True) for name, header in _DATES.items()}
        | {name: parse_shares(table, header) for name, header in _SHARES.items()}
    ).assign(
        sample_size=parse_counts(table, "denominator_value"),
        scope=table.convert("estimate_grade", lambda text: _SCOPES.get(fold(text)), "string", required=False),
        antibody_target=table.convert("antibody_target", _target, "string", required=False),
        is_test_adjusted=parse_flags(table, "test_adj"),
    )
    places = table.cells[["estimate_name", "alpha_3_code", "country"]]
    rows["region"] = [_region(*place) for place in places.itertuples(index=False)]
    return drop_repeats(table, rows, key=list(rows))


def _unlisted(text: str) -> str | None:
    """Some cells are lists, like ['Moderate'], and some of those were split into letters."""
    if re.fullmatch(r"\[.*\]", text, re.DOTALL):
        items = [item for _, item in re.findall(r"""(['"])(.*?)\1""", text)]
        text = ("" if all(len(item) == 1 for item in items) else ", ").join(items)
    return None if fold(text) in ("", "nr", "notreported") else tidy(text)


def _target(text: str) -> str | None:
    letters = fold(text)
    has_spike = re.search("spike|rbd|receptorbinding", letters)
    if "wholevirus" in letters or (has_spike and NUCLEOCAPSID in letters):
        return "both"
    return "spike" if has_spike else NUCLEOCAPSID if NUCLEOCAPSID in letters else None


def _region(name: str, code: str, country: str) -> str | None:
    found = find_country(code) or find_country(country)
    # Some of these places' surveys are filed under China, whose epidemic was not theirs.
    if found and found.region == "CHN" and (apart := re.search(r"^\d+_(Taiwan|Hong ?Kong|Maca[ou])_", name)):
        return {"T": "TWN", "H": "HKG", "M": "MAC"}[apart[1][0]]
    return found.region if found else None


SOURCE = Source(
    name="serotracker",
    publisher="SeroTracker (Arora et al., 2021)",
    licence="None is stated",
    kinds=(FileKind(TABLE, HEADER, parse),),
    addresses={
        "serotracker_dataset.csv": (
            "https://raw.githubusercontent.com/serotracker/sars-cov-2-data/main/serotracker_dataset.csv"
        )
    },
    only_with="world",
)
