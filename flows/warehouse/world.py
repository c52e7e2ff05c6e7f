"""A warehouse keeps the world's countries, and keeps them up to date, until it is told not to."""

from collections.abc import Set

import duckdb

from flows.catalogue.method import Method
from flows.download.plan import table_of
from flows.errors import UserError
from flows.settings import Settings
from flows.sources import SOURCES, given


def is_wanted(connection: duckdb.DuckDBPyConnection, settings: Settings) -> bool:
    """As the settings say, or else as the last refresh had it."""
    if settings.world is not None:
        return settings.world
    had_world = bool(connection.execute("from raw.run_settings where has_world").fetchall())
    if had_world and (others := _other_data(settings)):
        raise UserError(
            f"{settings.warehouse} holds the world's countries, which cannot be fitted beside {others}. "
            "Name another file with --warehouse, or drop them with --no-world."
        )
    return had_world


def refuse_other_data(settings: Settings) -> None:
    if settings.world and (others := _other_data(settings)):
        raise UserError(
            f"--world cannot be used with {others}. Leave it out here, and keep the world's countries in "
            "another warehouse: undercount refresh --world --warehouse world.duckdb."
        )


def _other_data(settings: Settings) -> str | None:
    kinds = {
        "simulated_truth": "simulated data",
        "regions": "your own regions",
        "reports": "your own reports",
    }
    for source, kind in kinds.items():
        for path in given.paths_of(SOURCES[source], settings):
            return f"{kind} ({path})"
    return None


def require_files(method: Method, loaded: Set[str]) -> None:
    lacking = [
        (source.name, name)
        for source in SOURCES.values()
        for name in source.addresses
        if table_of(source, name) in set(method.world_needs) - loaded
    ]
    if lacking:
        raise UserError(
            f"The world's countries cannot be fitted without {', '.join(map('/'.join, lacking))}. "
            f"Put each in that folder under --data, pass --source {lacking[0][0]}=PATH, "
            "leave out --data to download them, or go on without the countries with --no-world."
        )


def held(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """The countries of the last refresh, until the inputs are cleaned.

    The US and its territories are not among them if they were fitted to US sources, which give daily rows.
    """
    query = """
        select region from intermediate.int_countries
        except select region from estimates.daily where method = 'joint'
    """
    try:
        return [region for (region,) in connection.execute(query).fetchall()]
    except duckdb.CatalogException:
        return []  # a new warehouse, or one of an earlier release
