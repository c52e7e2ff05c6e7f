"""Age groups as people write them, given one spelling: ``0-17`` or ``65+``, and none for everyone."""

import re
import unicodedata
from itertools import pairwise

import pandas as pd

from flows.reading.header import fold
from flows.reading.table import CellError, Table

# The youngest and oldest years, both included.
Ages = tuple[int, int]
OLDEST = 120
_EVERYONE = (0, OLDEST)
_WORDS = {
    **dict.fromkeys(("all", "allages", "allagegroups", "overall", "total", "everyone", "any"), _EVERYONE),
    **dict.fromkeys(("adult", "adults", "alladults", "adultsonly"), (18, OLDEST)),
    **dict.fromkeys(("child", "children"), (0, 17)),
}
_FILLER = re.compile(r"(?<![a-z])(years?( old| of age)?|yrs?|y/?o|y|age[sd]?|from|between)(?![a-z])\.?|['\"]")
_AGE = r"(\d{1,3})"
_RANGE = re.compile(rf"{_AGE}(months?|mos?|m)?(?:[-_\u2010-\u2015\u2212]+|to|and)(<|under)?{_AGE}")
_FROM = re.compile(rf"(?:>=|=>|\u2265){_AGE}|{_AGE}(?:\+|plus|(?:and|or|&)(?:over|older|above|up|more))")
_ABOVE = re.compile(rf"(?:>|over|above|olderthan)-?{_AGE}s?")
_UP_TO = re.compile(rf"(?:<=|=<|\u2264|upto){_AGE}|{_AGE}(?:and|or|&)(?:under|younger|below|less)")
_BELOW = re.compile(rf"(?:<|under|below|youngerthan|lessthan)-?{_AGE}s?")
_MONTH = r"(jan|ene|feb|m[aä]r|a[pbv]r|ma[iy]|jun|jul|aug|ago|sep|o[ck]t|nov|de[cz]|dic)[a-z]*\.?"
_DATE = re.compile(
    rf"\d+[-./ ]+{_MONTH}([-./ ]+\d+)?|{_MONTH}[-./ ]+\d.*|\d+([-./]\d+){{2}}.*|\d\d?/\d\d?|\d{{5}}(\.0+)?"
)
_AVERAGE = re.compile(r"(mean|median|average).*|(1[5-9]|[2-6]\d)([.,]\d+)?")
_OF_SOME_AGES = re.compile(
    r"\d|child|kid|infant|school|student|teen|adolesc|youth|young|p.?ediatr|adult|old|elder|senior"
)


def parse_age_groups(table: Table, name: str, survey: pd.Series) -> pd.Series:
    """Rows with the same ``survey`` divide one sample. A row alone may describe its people in other ways."""
    texts = table.cells[name]
    is_alone = texts.groupby(survey).transform("nunique") == 1
    is_remark = is_alone & texts.map(_is_remark).astype(bool)
    if is_remark.any():
        line = is_remark.idxmax()
        table.note(
            f"{is_remark.sum():,} row(s) are taken to be of all ages, since their {name} names no ages, as "
            f"{texts[line]!r} on line {line}. If they are not, write it like 0-17 or 65+."
        )
    groups = table.where(~is_remark).convert(name, lambda text: _label(_ages(text)), "string", required=False)
    groups = groups.reindex(texts.index)
    # Beside 50-64, "over 65" means 65+.
    for line in texts.index[texts.map(lambda text: bool(_ABOVE.fullmatch(_plain(text)))) & groups.notna()]:
        youngest = ends(groups[line])[0]
        if groups[survey == survey[line]].str.endswith(f"-{youngest - 2}").any():
            groups[line] = _label((youngest - 1, OLDEST))
    return groups


def ends(group: str) -> Ages:
    youngest, _, oldest = group.rstrip("+").partition("-")
    return int(youngest), int(oldest or OLDEST)


def without_overlaps(table: Table, name: str, groups: pd.Series, survey: pd.Series) -> pd.Index:
    """The lines to keep. Narrower groups replace one that they fill, and otherwise give way to it."""
    dropped: list[int] = []
    for _, its_groups in groups.dropna().groupby(survey):
        kept = {
            line: set(range(ends(group)[0], ends(group)[1] + 1))
            for line, group in zip(its_groups.index, its_groups, strict=True)
        }
        for line, years in sorted(kept.items(), key=lambda item: -len(item[1])):
            inner = {other: its for other, its in kept.items() if its < years and line in kept}
            for loser in [line] if set().union(*inner.values()) == years else inner:
                dropped.append(loser)
                del kept[loser]
        for first, second in pairwise(sorted(kept, key=lambda line: min(kept[line]))):
            if kept[first] & kept[second]:
                problem = (
                    f"overlaps {groups[first]} on line {first}, in the same survey; both ends are included, "
                    "so write groups like 0-17 and 18-49"
                )
                raise table.error(second, name, problem)
    if dropped:
        table.note(
            f"dropped {len(dropped):,} row(s) whose ages other rows of the same survey cover, "
            f"the first on line {min(dropped)}."
        )
    return groups.index.difference(dropped)


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).casefold().removeprefix('="')
    # As in "Adults (18-64 years)".
    if within := re.fullmatch(r"[^\d(]*\((.*\d.*)\)", text):
        text = within[1]
    return "".join(_FILLER.sub("", re.sub(r"^(adults?|children)\b", "", text)).split())


def _ages(text: str) -> Ages:
    plain = _plain(text)
    if fold(text) in _WORDS:
        return _WORDS[fold(text)]
    if parts := _RANGE.fullmatch(plain):
        return int(parts[1]) // (12 if parts[2] else 1), int(parts[4]) - bool(parts[3])
    if parts := _FROM.fullmatch(plain):
        return int(parts[1] or parts[2]), OLDEST
    if parts := _ABOVE.fullmatch(plain):
        return int(parts[1]) + 1, OLDEST
    if parts := _UP_TO.fullmatch(plain):
        return 0, int(parts[1] or parts[2])
    if parts := _BELOW.fullmatch(plain):
        return 0, int(parts[1]) - 1
    if _DATE.fullmatch(text.casefold()):
        raise CellError(
            "is a date, which is what a spreadsheet makes of a group such as 5-11; "
            "write it like 5 to 11, or format the column as text and type it again"
        )
    # A number alone may as well be a group's code or its first year.
    raise CellError(
        "is not a range of ages; write it like 0-17, 7 to 7 or 65+, or all for everyone, or remove the row"
    )


def _label(ages: Ages) -> str | None:
    youngest, oldest = ages
    if youngest > min(oldest, OLDEST):
        raise CellError(f"ends before it starts, or starts above {OLDEST}; correct it")
    if youngest == 0 and oldest >= 99:
        return None
    return f"{youngest}+" if oldest >= OLDEST else f"{youngest}-{oldest}"


def _is_remark(text: str) -> bool:
    """Such as a mean age, or "mixed"."""
    text = text.casefold()
    return (
        bool(fold(text))
        and fold(text) not in _WORDS
        and bool(_AVERAGE.fullmatch(text) or not _OF_SOME_AGES.search(text))
    )
