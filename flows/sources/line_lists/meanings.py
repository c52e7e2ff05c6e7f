"""What each different text of a line list stands for: a region, a date or a number of patients."""

import re
from dataclasses import dataclass, replace

import duckdb
import pandas as pd

from flows.errors import UserError
from flows.reading import limits
from flows.reading.dates import is_impossible_date, parse_dates
from flows.reading.header import fold
from flows.reading.numbers import parse_counts
from flows.reading.own_regions import RegionIndex, is_named_as_total, some, tidy
from flows.reading.regions import NATION, us_region
from flows.reading.table import Table
from flows.sources.line_lists.header import is_guess
from flows.sources.line_lists.texts import place_of

_MISSING = frozenset(
    {"missing", "unknown", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none", "\\n"}
    | {"-", "--", "\u2013", "\u2014"}
)
_PADDING = " \t\r\n\xa0\ufeff\u200b\u200e\u200f"
# Many counties share a state's name.
_BELOW_A_STATE = re.compile("county|district|municipality")
_LEAST_ROW_NUMBERS = 5


@dataclass(frozen=True)
class Texts(Table):
    """The different texts of one column. Its errors give a cell's place, never its text.

    Parameters
    ----------
    written
        Each ``text`` as the file has it, and its ``row_count``.
    """

    written: pd.DataFrame

    @classmethod
    def counted(cls, connection: duckdb.DuckDBPyConnection, file: Table, *names: str) -> "Texts":
        """Several columns share one list of texts, so that one can settle the order of another's dates."""
        query = (
            "select '{0}' as name, {0} as text, sum(row_count) as row_count from line_list_texts group by 2"
        )
        written = connection.execute(" union all ".join(map(query.format, names)) + " order by all").df()
        texts = written["text"].astype(object).str.strip(_PADDING)
        codes = [region.code for region in file.options.regions]
        is_listed = texts.isin(codes) & (written["name"] == "region")
        texts = texts.mask(texts.str.lower().isin(_MISSING) & ~is_listed, "")
        cells = pd.DataFrame({name: texts.where(written["name"] == name, "") for name in names}, dtype=object)
        return cls(file.path, cells, file.header_row, None, file.options, file.notes, written)

    def place(self, line: int, *, is_quick: bool = False) -> str:
        name, text = self.written.loc[line, ["name", "text"]]
        return place_of(self.path, self.header_row.header, name, text, is_quick)

    def error(self, line: int, name: str, problem: str, *, text: str | None = None) -> UserError:
        return UserError(
            f"{self.place(line)}: {self.header_row.label(name)} {re.sub(r'^reads as .*?, ', 'is ', problem)}."
        )

    def rows_in(self, chosen: pd.Series) -> int:
        return int(self.written.loc[chosen, "row_count"].sum())


def regions_of(texts: Texts) -> pd.DataFrame:
    """Each text's ``value``, and whether it ``is_total``. An unknown region stays as written."""
    own, cells = RegionIndex.of(texts.options.regions), texts.cells["region"].map(tidy)

    def code(text: str) -> str | None:
        if not own.codes:
            return us_region(text)
        matches = own.matches(text)
        return matches[0] if len(matches) == 1 else NATION if text == NATION else None

    codes = cells.map(code)
    is_total = codes.isna() & cells.map(is_named_as_total)
    is_total &= not is_total.all()
    if is_total.any():
        texts.note(f"left out {texts.rows_in(is_total):,} row(s) of totals, named {some(cells[is_total])}.")
    is_blank = cells == ""
    is_unknown = codes.isna() & ~is_blank & ~is_total
    table = "in the table of regions" if own.codes else "US states"
    if (is_blank | is_total).all():
        # A list that names no region at all, like CDC's public one, speaks for the nation.
        return pd.DataFrame({"value": NATION, "is_total": is_total})
    if _names_other_places(texts, codes.notna(), is_unknown):
        texts.note(
            f"the places in {texts.header_row.label('region')} are not {table}, so its patients count for "
            "the delays of all regions together. To give each place its own, list them in the source regions."
        )
        return pd.DataFrame({"value": NATION, "is_total": is_total})
    if is_unknown.any():
        texts.note(
            f"{texts.rows_in(is_unknown):,} row(s) will be dropped, as their regions are unknown, "
            f"not being {table}: {some(cells[is_unknown])}."
        )
    if is_blank.any():
        texts.note(f"{texts.rows_in(is_blank):,} row(s) will be dropped, as they name no region.")
    return pd.DataFrame({"value": codes.fillna(cells).mask(is_blank).astype("string"), "is_total": is_total})


def _names_other_places(texts: Texts, is_known: pd.Series, is_unknown: pd.Series) -> bool:
    if not is_guess(texts.header_row, "region"):
        return False
    if texts.options.regions:
        return not is_known.any()
    is_named = is_known & ~texts.cells["region"].str.isdigit()
    return bool(
        _BELOW_A_STATE.search(fold(texts.header_row.label("region"))) or is_named.sum() <= is_unknown.sum()
    )


def counts_of(texts: Texts) -> pd.DataFrame:
    """Each text's ``value``, which is 1 in a list with a row for each patient."""
    ones = pd.DataFrame({"value": 1}, texts.cells.index)
    if "patient_count" not in texts.header_row.positions:
        return ones
    label, guessed = texts.header_row.label("patient_count"), is_guess(texts.header_row, "patient_count")
    remedy = f"if it does count patients, pass --column patient_count={label}"
    if guessed and not texts.cells["patient_count"].str.match(r"[-+]?\d").any():
        texts.note(f"ignored the column {label}, which holds no numbers.")
        return ones
    counts = parse_counts(texts, "patient_count")
    rows = texts.written["row_count"].sum()
    if guessed and _LEAST_ROW_NUMBERS <= rows == counts.count() == counts.max() - counts.min() + 1:
        texts.note(f"ignored the column {label}, which seems to number the rows; {remedy}.")
        return ones
    texts.refuse(counts.isna(), "patient_count", "is blank; fill it in or remove the row")
    if guessed:
        texts.note(f"each row stands for as many patients as {label} says.")
    return pd.DataFrame({"value": counts})


def dates_of(texts: Texts) -> pd.DataFrame:
    """Each text's ``value``, and whether it ``is_impossible``, as 30 February and a mistyped year are."""
    is_impossible = texts.cells.map(is_impossible_date).any(axis="columns")
    possible = replace(texts, cells=texts.cells.mask(is_impossible, "", axis="index"))
    dates = pd.Series(pd.NaT, texts.cells.index, "datetime64[s]")
    for name in texts.cells:
        dates = dates.fillna(parse_dates(possible, name, required=False, any_span=True))
    if (dates.max() - dates.min()).days > limits.MAX_SPAN_DAYS:
        rows = texts.written["row_count"].groupby(dates).sum().cumsum()
        middle = (rows >= rows.iloc[-1] / 2).idxmax()
        is_impossible |= (dates - middle).abs().dt.days > limits.MAX_SPAN_DAYS / 2
    return pd.DataFrame({"value": dates.mask(is_impossible), "is_impossible": is_impossible})
