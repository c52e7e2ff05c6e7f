"""Whether what the user asked for can be done with what was loaded."""

import difflib
from collections.abc import Set

import duckdb

from flows.errors import UserError
from flows.methods.base import Method
from flows.settings import Settings
from flows.sources import SOURCES


def missing_input(method: Method, loaded: Set[str]) -> str | None:
    """Say which of a method's inputs was not loaded, and how to supply it."""
    for choices in method.needs:
        if not loaded & set(choices):
            names = [
                source.name for source in SOURCES.values() if {t.name for t in source.tables} & set(choices)
            ]
            return (
                f"It needs {' or '.join(choices)} data, and none was found: put the file in the folder "
                f"{names[0]} under --data, or pass --source {names[0]}=PATH."
            )
    return None


def resolve_regions(connection: duckdb.DuckDBPyConnection, settings: Settings) -> tuple[str, ...]:
    """Turn the codes or names that the user gave into codes. A parent stands for all its members."""
    rows = connection.execute("select region, name, parent from intermediate.int_regions").fetchall()
    codes = {name.casefold(): region for region, name, _ in rows} | {
        row[0].casefold(): row[0] for row in rows
    }
    chosen: set[str] = set()
    for given in settings.regions:
        if given.casefold() not in codes:
            close = difflib.get_close_matches(given.casefold(), codes, n=1)
            remedy = (
                f"did you mean {codes[close[0]]}?" if close else "use codes or names, like IN or Indiana."
            )
            raise UserError(f"--regions names {given!r}, which is not a known region; {remedy}")
        code = codes[given.casefold()]
        chosen |= {region for region, _, parent in rows if parent == code} or {code}

    known = {region for region, _, _ in rows}
    for day in settings.backlogs:
        if day.region not in known:
            raise UserError(
                f"The setting backlogs names the unknown region {day.region!r}; use its code, like IN."
            )
    return tuple(sorted(chosen))
