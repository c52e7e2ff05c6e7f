"""Which antibody a survey measures, in the spellings that laboratories and papers use."""

import re

import pandas as pd

from flows.reading.header import fold
from flows.reading.table import CellError, Table

NUCLEOCAPSID = "nucleocapsid"
_UNKNOWN = frozenset(
    {"", "unknown", "unclear", "unspecified", "missing", "nr", "nd", "nan", "other"}
    | {
        f"not{word}"
        for word in ("known", "reported", "specified", "stated", "given", "available", "applicable")
    }
)
_TARGETS = {
    "spike": r"spike|s[12]?|s1?rbd|rbd|receptorbindingdomain",
    NUCLEOCAPSID: r"nu[ck]leo[ck]apsid[ea]?|nucleoprotein|n|np|nc|ncp",
    "neutralising": r"neutrali[sz](ing|ation)|nabs?|s?vnt|prnt\d*",
    "both": r"both|either|any|multiple|mixed|combined|wholevirus",
}
# Isotypes, and the words around a target's name.
_FILLER = (
    r"anti|(glyco)?proteins?|antigens?|antibod(y|ies)|abs?|ig[gma]?|total|pan|trimer(ic)?|subunit|sarscov2"
    r"|and|or|to|only"
)
_PHRASES = r"receptor\W+binding\W+domain|whole\W+virus|sars\W*cov\W*2"


def parse_antibody_targets(table: Table, name: str) -> pd.Series:
    """spike, nucleocapsid, both or neutralising. Null where it is not known."""
    return table.convert(name, _target, "string", required=False)


def _target(text: str) -> str | None:
    if fold(text) in _UNKNOWN:
        return None
    words = re.findall(rf"{_PHRASES}|[^\W_]+", text.casefold())
    named = {_named_by(word) for word in map(fold, words) if not re.fullmatch(_FILLER, word)}
    if not named or None in named:
        raise CellError(f"is not known; write {', '.join(_TARGETS)} or unknown")
    if len(named) == 1:
        return named.pop()
    return "neutralising" if named == {"neutralising", "spike"} else "both"


def _named_by(word: str) -> str | None:
    for target, spellings in _TARGETS.items():
        if re.fullmatch(f"(anti)?({spellings})(protein|igg)?", word):
            return target
    return None
