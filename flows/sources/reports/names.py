"""What the name of a column, an indicator or a file says about its counts."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from flows.reading.header import fold
from models_py.streams import MEASURES

Form = Literal["new", "cumulative"]


@dataclass(frozen=True)
class Meaning:
    """``form`` is None if the name does not say. ``days`` is the span that each count sums, or 0."""

    measure: str
    form: Form | None = None
    days: int = 0

    @property
    def rank(self) -> int:
        """Lowest first. Totals are preferred, as they survive a missing row."""
        return {"cumulative": 0, "new": 1 + self.days, None: 99}[self.form]


_WORDS: dict[str, tuple[Form | None, int]] = {
    "": (None, 0),
    **dict.fromkeys(("new", "daily"), ("new", 0)),
    **dict.fromkeys(("cumulative", "total"), ("cumulative", 0)),
    "weekly": ("new", 7),
}
_RARER_WORDS: dict[str, tuple[Form | None, int]] = {
    **dict.fromkeys(("cum", "cumul"), ("cumulative", 0)),
    "biweekly": ("new", 14),
    "rollingsum": ("new", 7),
    **{
        f"{start}{days}{unit}{end}": ("new", days)
        for days in (7, 14)
        for start in ("", "last", "rolling")
        for unit in ("", "d", "day", "days")
        for end in ("", "sum", "total")
        if start or unit
    },
}
_NOUNS = {
    **{fold(each): each for each in MEASURES},
    **dict.fromkeys(("hospitaladmissions", "hospadmissions"), "admissions"),
    **dict.fromkeys(("hospitalizations", "hospitalisations"), "admissions"),
}
_RARER_NOUNS = {"confirmed": "cases", "confirmedcases": "cases"}


def _spellings(nouns: dict[str, str], words: dict[str, tuple[Form | None, int]]) -> dict[str, Meaning]:
    return {
        start + spelling: Meaning(measure, form, days)
        for noun, measure in nouns.items()
        for word, (form, days) in words.items()
        # Alone or after "total", hospitalizations are as often the patients in hospital on that day.
        if not (noun.startswith("hospitali") and word in ("", "total"))
        for spelling in (word + noun, noun + word)
        for start in (("", "new") if days else ("",))
    }


USUAL = _spellings(_NOUNS, _WORDS)
_ALL = _spellings(_NOUNS | _RARER_NOUNS, _WORDS | _RARER_WORDS) | USUAL

_NOT_COUNTS = {
    "an average": r"\bavg|\b(average|mean|smoothed|moving)\b",
    "a rate": r"\brate|\bper (100|million|thousand|capita)|\bpercent",
}
_OTHER_SUBJECTS = {
    "the people who are ill or in hospital on a day": r"occup|\bbeds?\b|\bcensus|\bcurrent|\bactive|prevalen"
    r"|\b(in ?patients|hosp patients|patients (hospitali|in\b)|hospitali[sz]ed patients|in hospital$)",
    "intensive care alone": r"\b(icu|intensiv|ventilat)",
    "another disease": r"\b(influenza|flu|rsv|ili|pneumonia|all causes?)\b",
}
_RELEASES = re.compile(
    r"\b(as ?(of|at)|issued?|version|vintage|releas\w+|revis\w+|edition|snapshot|publi(shed|cation)|updated?"
    r"|(download|extract|retriev)\w*|datenstand)\b"
)
_SPAN = re.compile(r"\b(?:last (7|14|28)\b|(7|14|28) (?:d|days?|tage|j|jours|giorni|d[ií]as)\b)")


def meaning_of(name: str) -> Meaning | None:
    return _ALL.get(fold(name))


def words_of(label: str) -> str:
    """A label's words and numbers, in lower case with one space between."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced)).lower()


def other_than_counts(label: str) -> str | None:
    """What the label says that a column holds, if that is no count."""
    return next((kind for kind, words in _NOT_COUNTS.items() if re.search(words, words_of(label))), None)


def other_subject(label: str) -> str | None:
    """What the label says that a column counts, if that is none of the measures."""
    return next((kind for kind, words in _OTHER_SUBJECTS.items() if re.search(words, words_of(label))), None)


def is_of_releases(label: str) -> bool:
    return bool(_RELEASES.search(words_of(label)))


def with_span(meaning: Meaning, label: str) -> Meaning:
    """Heed a label that says its counts are sums over some days, whatever the user called them."""
    words = words_of(label)
    if meaning.form == "cumulative":
        return meaning
    if span := _SPAN.search(words):
        return replace(meaning, form="new", days=int(span[1] or span[2]))
    if span := re.search(r"\b(rolling|weekly|biweekly)\b", words):
        return replace(meaning, form="new", days=14 if span[1] == "biweekly" else 7)
    return meaning


def meaning_in_file_name(name: str) -> Meaning | None:
    """The one measure that a name like ``time_series_covid19_deaths_global.csv`` mentions."""
    words = set(words_of(name).split())
    measures = {found.measure for word in words if (found := _ALL.get(word) or _ALL.get(word + "s"))}
    if words & {"deaths", "death"} and "cases" not in words and "confirmed" in words:
        measures.discard("cases")
    if len(measures) != 1 or words & {"recovered", "active"}:
        return None
    forms = {_WORDS[word] for word in words & _WORDS.keys()}
    return Meaning(measures.pop(), *(forms.pop() if len(forms) == 1 else (None, 0)))
