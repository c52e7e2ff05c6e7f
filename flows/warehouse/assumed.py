"""The settings with which a warehouse's estimates were made."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import duckdb

from flows.catalogue import METHODS
from flows.settings import ADAPTER, WITHOUT_EFFECT, over_preset
from undercount._answers import warehouse


def settings_of_fits(connection: duckdb.DuckDBPyConnection) -> list[tuple[str, dict[str, Any], set[str]]]:
    """Each method, settings that bear on it, and the regions whose estimates were made with those."""
    if not warehouse.has_table(connection, "estimates", "fits"):
        return []
    groups = connection.execute(
        """
        select method, settings, list(region) from estimates.fits inner join meta.runs using (run_id)
        where status in ('ok', 'warning') and settings is not null group by all
        """
    ).fetchall()
    return [(method, _bearing_on(method, text), set(regions)) for method, text, regions in groups]


def _bearing_on(method: str, text: str) -> dict[str, Any]:
    """From a run's record of its settings, under names like ``joint.drift``."""
    owners = {table: each.name for each in METHODS.values() for table in each.settings}
    values: dict[str, Any] = {}
    for name, value in json.loads(text).items():
        if owners.get(name) == method:
            values |= {f"{name}.{entry}": each for entry, each in value.items()}
        # These three only choose which fits there are.
        elif name not in (*owners, *WITHOUT_EFFECT, "regions", "counties", "world"):
            values[name] = value
    return values


def differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[tuple[str, str, str]]:
    """The name and both values of each entry that differs, unless the release of one run lacked it."""
    for name in old.keys() & new.keys():
        if old[name] != new[name]:
            yield name, _shown(old[name]), _shown(new[name])


def departures(connection: duckdb.DuckDBPyConnection) -> str | None:
    """A sentence on the settings behind the estimates that are not their preset's."""
    found = set()
    for method, used, _ in settings_of_fits(connection):
        usual = _bearing_on(method, ADAPTER.dump_json(over_preset(used["preset"], {})).decode())
        found |= {f"{name} = {value}" for name, _, value in differences(usual, used)}
    return f"Estimated with settings other than the defaults: {', '.join(sorted(found))}." if found else None


def _shown(value: Any) -> str:
    if value in (None, [], {}):
        return "none"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False).removesuffix(".0")
