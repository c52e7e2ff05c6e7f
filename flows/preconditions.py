"""Whether what the user asked for can be done with what was loaded."""

from collections.abc import Set

import duckdb

from flows.catalogue import JOINT, methods_named
from flows.catalogue.method import Method
from flows.errors import UserError
from flows.reading.options import OwnRegion
from flows.reading.own_regions import RegionIndex
from flows.settings import Settings
from flows.sources import SOURCES
from undercount._answers.countries import WORLD, countries_meant


def missing_input(method: Method, loaded: Set[str]) -> str | None:
    """Say which of a method's inputs was not loaded, and how to supply it."""
    for choices in method.needs:
        if not loaded & set(choices):
            usable = {
                table.name: source.name
                for source in SOURCES.values()
                for table in source.tables
                if table.name in choices and not (source.is_us_only and "regions" in loaded)
            }
            folders = list(dict.fromkeys(usable.values()))
            return (
                f"It needs {' or '.join(usable)} data, and none was found: put the file in the folder "
                f"{' or '.join(folders)} under --data, or pass --source {folders[0]}=PATH."
            )
    return None


def require_release(connection: duckdb.DuckDBPyConnection, settings: Settings) -> None:
    """--as-of needs a release that was out by then. Any raw table with a column as_of has releases."""
    if not settings.as_of:
        return
    dated = [table.name for source in SOURCES.values() for table in source.tables if "as_of" in table.columns]
    releases = " union all ".join(f"select as_of from raw.{name}" for name in dated)
    [(first,)] = connection.execute(f"select min(as_of) from ({releases})").fetchall()
    if first is None:
        raise UserError(
            "--as-of needs a source with releases, and none was found: add hub_releases, or a column as_of "
            f"to your reports. To leave out later reports only, use --through {settings.as_of}."
        )
    if settings.as_of < first:
        raise UserError(
            f"--as-of {settings.as_of} is before the first release, of {first}. Give that day or later, "
            f"or use --through {settings.as_of} for today's figures up to then."
        )


def resolve_regions(connection: duckdb.DuckDBPyConnection, settings: Settings) -> tuple[str, ...]:
    """Turn the codes or names that the user gave into codes. A top parent stands for all its members.

    The world holds every region, and so gives none, as when none is named.
    """
    rows = connection.execute("select region, name, parent from intermediate.int_regions").fetchall()
    known = {region for region, _, _ in rows}
    countries = dict(connection.execute("select region, name from intermediate.int_countries").fetchall())
    names = countries | {region: name for region, name, _ in rows}
    index = RegionIndex.of(tuple(OwnRegion(region, name, 0) for region, name in names.items()))
    abroad = countries.keys() - known
    tops = {region for region, _, parent in rows if parent is None}
    chosen: set[str] = set()
    for given in settings.regions:
        meant = [country.region for country in countries_meant(given)]
        matches = index.matches(given) or [region for region in meant if region in countries]
        if len(matches) > 1:
            raise UserError(f"--regions names {given!r}, which could be {' or '.join(matches)}; use a code.")
        if not matches:
            nearest = index.nearest(given)
            remedy = f"did you mean {nearest}?" if nearest else f"use a code or a name, like {rows[0][0]}."
            if meant or given.upper() == WORLD:
                remedy = f"a country needs --world. Otherwise, {remedy}"
            raise UserError(f"--regions names {given!r}, which is not a known region; {remedy}")
        code = matches[0]
        if code in abroad and JOINT not in methods_named(settings.methods):
            raise UserError(f"--regions names {given!r}, which only joint estimates; add it to --methods.")
        members = {region for region, _, parent in rows if parent == code}
        chosen |= members if members and code in tops else {code}

    for setting in ("backlogs", "steps"):
        for day in getattr(settings, setting):
            if day.region not in known:
                raise UserError(
                    f"The setting {setting} names the unknown region {day.region!r}; use its code, like IN."
                )
    return () if WORLD in chosen & abroad else tuple(sorted(chosen))


def idle_steps(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """A note for each declared step that has no reports on both sides of it."""
    rows = connection.execute(
        """
        select declared_region, stream, date
        from intermediate.int_steps
        left join intermediate.int_joint_counts using (region, stream)
        group by all
        having (min(week_ending) < date and max(week_ending) >= date) is not true
        order by all
        """
    ).fetchall()
    return [
        f"The step declared for {region} on {date} changes nothing: it has no {stream} both before and after."
        for region, stream, date in rows
    ]
