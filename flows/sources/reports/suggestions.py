"""The refusal of an unknown header, with the flags that would probably read the file.

These are guesses from words and cells, so they are only ever printed. A column is suggested as counts only
if every word of its label is known, since any other may make it a part, a rate or another disease.
"""

import re
import shlex
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import pandas as pd

from flows.errors import UserError
from flows.reading import weeks
from flows.reading.checks import look_daily
from flows.reading.dates import looks_like_date
from flows.reading.header import Header, fold, shorten
from flows.reading.options import ReadOptions
from flows.reading.table import read_table
from flows.sources.reports import names
from flows.sources.reports.header import COUNTS, TIMES, ReportsRow
from models_py.streams import MEASURES

_MEASURE_WORDS = {
    "cases": "cases?|casi|casos|cas|fa?e?lle|confirmed",
    "deaths": "deaths?|deceased|deceduti|deces|todesfa?e?lle|fallecidos|defunciones|muertes|obitos",
    "tests": "tests|tamponi|pruebas",
    "admissions": "admissions|admitted|ingresos|(new|weekly|daily)(covid(19)?)?hospitali[sz]ations",
}
_NEW_WORDS = "new|daily|weekly|(last)?7days?|nuovi|nuevos|novos|nouveaux|neue"
_PLAIN_WORDS = (
    f"({_NEW_WORDS}|totale?s?|tot|cum|cumulative|gesamt|acumulados|num|number|n|of|count|anzahl"
    "|covid(19)?|sarscov2|confirmed|confirmados|reported)*"
)
_PLACE_WORDS = (
    "regio|prov|state|land|countr|county|area|name|nom|kreis|depart|district|cant|munic|city|ccaa|loca|geo"
    "|place|jurisd|territ"
)
_POPULATION = r"(total)?(pop|population|einwohner|bevoe?lkerung|poblacion|inhabitants)(total|\d{4})?"
_LISTED_COLUMNS = 60
# Fewer new counts may all rise, as running totals do.
_LEAST_ROWS = 25


def refusal(path: Path, row: ReportsRow, options: ReadOptions) -> UserError:
    labels = [label for label in row.labels if label]
    shown = [shorten(label, 40) for label in labels if label not in row.family[2:]][:_LISTED_COLUMNS]
    more = f" and {len(labels) - len(shown)} more" if len(labels) > len(shown) else ""
    guessed = dict(_guesses(_cells(path, row, options), row))
    needed = {"region": {"region"}, "date": set(TIMES), COUNTS: set(filter(names.meaning_of, guessed))}
    examples = {"region": "region", "date": "date", COUNTS: "new_cases"}
    blanks = {examples[what]: "HEADER" for what in row.missing if not needed[what] & guessed.keys()}
    flags = [f"--column {shlex.quote(f'{name}={label}')}" for name, label in (guessed | blanks).items()]
    remarks = [
        f" {label} is {kind}, and counts are needed."
        if (kind := names.other_than_counts(label))
        else f" Do not use {label}, which by its name counts {names.other_subject(label)}."
        for label in labels
        if COUNTS in row.missing and (names.other_than_counts(label) or names.other_subject(label))
    ][:1]
    if "new_cases" in blanks:
        remarks.append(f" Only counts of COVID-19 {', '.join(MEASURES)} can be used.")
    if "region" in blanks:
        remarks.append(" For a file of one region, name that region with --population or --regions instead.")
    return UserError(
        f"{path}, line {row.line}: the header lacks {', '.join(row.missing)}. "
        f"Its columns are {', '.join(shown)}{more}.{''.join(remarks)}\n"
        f"Say which holds what. Check these guesses, and try adding: {' '.join(flags)}"
    )


def _cells(path: Path, row: ReportsRow, options: ReadOptions) -> pd.DataFrame:
    labels = [label for label in row.labels if fold(label) and label not in row.family]
    labels = [label for label in labels if list(map(fold, labels)).count(fold(label)) == 1]
    with suppress(UserError):
        header = Header(tuple(labels))
        return read_table(path, [header], options).cells
    return pd.DataFrame(columns=labels)


def _guesses(cells: pd.DataFrame, row: ReportsRow) -> Iterator[tuple[str, str]]:
    known = {name: row.label(name) for name in row.positions}
    cells = cells.loc[:, (cells != "").any()]
    free = [label for label in cells if label not in known.values()]
    time = next((known[name] for name in TIMES if name in known), None)
    if "date" in row.missing and (found := _time(cells[free])):
        time = found[-1][1]
        yield from found
    keys = [label for label in (known.get("year"), time) if label and label in cells]
    region = known.get("region") or _region(cells, [label for label in free if label != time], keys)
    if region and "region" not in known:
        yield "region", region
    if row.family:
        return
    has = {meaning.measure for meaning in row.counts.values()}
    regions = cells[region] if region in cells else pd.Series("", cells.index)
    for measure in MEASURES:
        labels = [label for label in free if _measure(label) == measure and label not in (time, region)]
        if measure not in has and (found := _count(cells[labels], regions, cells[keys], measure)):
            yield from found
    for label in free:
        if re.fullmatch(_POPULATION, fold(label)) and "population" not in known:
            yield "population", label
            break


def _time(cells: pd.DataFrame) -> list[tuple[str, str]]:
    sample = {label: [text for text in cells[label].head(200).unique() if text] for label in cells}

    def having(test: Callable[[str], object], words: str = "") -> list[str]:
        found = [label for label, texts in sample.items() if texts and all(map(test, texts))]
        return [label for label in found if re.search(words, fold(label))]

    def is_day(text: str) -> bool:
        return weeks.is_marked_week(text) or (
            looks_like_date(text) and not re.fullmatch(r"[\d.,]{5,7}", text)
        )

    if days := [label for label in having(is_day) if not names.is_of_releases(label)]:
        return [("date", max(days, key=lambda label: cells[label].nunique()))]
    week = "week|woche|kw|seman|semaine|settiman"
    if whole := having(weeks.is_bare_week, week):
        return [("iso_week", whole[0])]
    years, numbers = having(re.compile(r"20\d\d").fullmatch), having(weeks.is_week_number, week)
    return [("year", years[0]), ("iso_week", numbers[0])] if years and numbers else []


def _region(cells: pd.DataFrame, labels: list[str], keys: list[str]) -> str | None:
    """Of the columns with a place's word in their label, best is one of words with one row for each date."""

    def merit(label: str) -> tuple[bool, bool]:
        is_key = bool(keys) and not cells.duplicated([label, *keys]).any()
        return is_key, bool(cells[label].head(200).str.contains(r"[^\W\d]").all())

    places = [
        label for label in labels if re.search(_PLACE_WORDS, fold(label)) and (cells[label] != "").all()
    ]
    return max(places, key=merit, default=None)


def _measure(label: str) -> str | None:
    for measure, words in _MEASURE_WORDS.items():
        whose = "(hospital|hosp|patients)*" if measure == "admissions" else ""
        if re.fullmatch(f"{_PLAIN_WORDS}{whose}{_PLAIN_WORDS}({words}){_PLAIN_WORDS}", fold(label)):
            return measure
    return None


def _count(
    cells: pd.DataFrame, regions: pd.Series, keys: pd.DataFrame, measure: str
) -> list[tuple[str, str]]:
    """Prefer running totals, and of those the largest, since the others are probably its parts."""
    order = pd.Series(range(len(cells)), cells.index)
    if len(keys.columns) == 1 and keys.iloc[:, 0].str.match(r"\d{4}").all():
        order = keys.iloc[:, 0]
    choices = []
    for label in cells:
        values = pd.to_numeric(cells[label], errors="coerce")
        if values.notna().any() and not (values % 1).any():
            by_region = values.loc[order.sort_values(kind="stable").index].groupby(regions)
            form = ""  # Left to the reader, which asks if it cannot tell.
            if re.search(_NEW_WORDS, fold(label)) or look_daily(values, regions, order):
                form = "new_"
            elif re.search("cum", fold(label)) or (
                by_region.size().max() >= _LEAST_ROWS
                and by_region.last().sum() >= 0.9 * by_region.max().sum()
            ):
                form = "cumulative_"
            choices.append((form == "cumulative_", values.sum(), form + measure, str(label)))
    return [max(choices)[2:]] if choices else []
