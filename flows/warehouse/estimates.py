"""Write the methods' fits into the ``estimates`` schema."""

import dataclasses
from collections.abc import Collection, Iterator, Sequence, Set
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from flows.catalogue import JOINT, METHODS
from flows.catalogue.method import Method
from flows.fingerprints import fingerprint
from flows.methods import fitting_of
from flows.warehouse import draws, failures
from flows.warehouse.tables import create_table, insert
from models_py.nesting import Nesting
from models_py.results import Fit, Status, no_estimates

SHARED_TABLES = ("fits", "checks", "daily", "weekly", "summary", "bases")
_CHECK_COLUMNS = ["region", "check_name", "passed", "detail"]
# Rows are inserted many fits at a time, and this bounds the memory that takes.
_BATCH_ROWS = 500_000


def create_tables(connection: duckdb.DuckDBPyConnection) -> None:
    """dbt reads every method's tables, whether or not the method has run."""
    connection.execute("delete from estimates.methods")
    for method in METHODS.values():
        insert(connection, "estimates.methods", method=method.name, **dataclasses.asdict(method.about))
        for name, columns in fitting_of(method).tables.items():
            create_table(connection, f"estimates.{method.name}_{name}", {"region": "varchar", **columns})


def mark_unchecked(connection: duckdb.DuckDBPyConnection) -> None:
    """Give a warning to the estimates that a release without checks stored, until they are fitted again."""
    connection.execute(
        """
        insert into estimates.checks
        select
            method, region, 'checked', false,
            'An earlier release made it, without plausibility checks. Refresh with --methods ' || method
            || ' to check it.'
        from estimates.fits
        anti join estimates.checks using (method, region)
        where status in ('ok', 'warning');

        update estimates.fits
        set status = 'warning', reason = concat_ws(' ', detail, reason), fingerprint = null
        from estimates.checks
        where (fits.method, fits.region, 'checked') = (checks.method, checks.region, check_name)
            and fingerprint is not null
        """
    )


def remove(
    connection: duckdb.DuckDBPyConnection, method: Method, regions: Sequence[str] | None = None
) -> None:
    """Remove a method's results for some regions, or for all."""
    chosen = "($1::varchar[] is null or region is null or region in (select unnest($1::varchar[])))"
    for name in SHARED_TABLES:
        connection.execute(
            f"delete from estimates.{name} where method = $2 and {chosen}", [regions, method.name]
        )
    for name in fitting_of(method).tables:
        connection.execute(f"delete from estimates.{method.name}_{name} where {chosen}", [regions])


def wanted(connection: duckdb.DuckDBPyConnection, method: Method, named: Sequence[str]) -> tuple[str, ...]:
    """The regions that a method is to give, or none for all.

    One that fits its regions together also gives those already stored, so that all come from one fit, and
    each parent whose members are all among them. Only joint gives countries: another may be left with none.
    """
    if method != JOINT:
        named = sorted(_parents(connection, method).keys() & named)
    if not named or not method.fits_together:
        return tuple(named)
    return tuple(sorted(_nesting(connection, method).completed({*named, *_stored(connection, method)})))


def store(
    connection: duckdb.DuckDBPyConnection,
    method: Method,
    fits: Sequence[Fit],
    run_id: int,
    regions: Collection[str] = (),
    folder: Path | None = None,
    dispensable: Collection[str] = (),
) -> None:
    """Store a method's fits. One that has not changed stays, marked with the run that first made it.

    So does one whose new fit has no estimates, which is also marked with the cause.

    Parameters
    ----------
    regions
        What `wanted` gave. With none, these fits are all that the method has.
    folder
        Where to set its draws aside. With none, they are stored like its other tables.
    dispensable
        The regions whose estimates go if they are skipped.
    """
    stored, nested = _stored(connection, method), _nesting(connection, method)
    if regions and method.fits_together:
        chosen = set(regions)
        fits = [fit for fit in fits if nested.is_within(fit.region, chosen)]
    new = {fit.region: _fingerprint_of(fit) for fit in fits}
    others = stored.keys() - new.keys()
    keeps_others = bool(regions) and not method.fits_together
    good = failures.good_regions(connection, method)
    kept = failures.to_keep(fits, good, () if keeps_others else others, nested, dispensable)
    changed = [fit for fit in fits if fit.region not in kept and stored.get(fit.region) != new[fit.region]]
    if keeps_others:
        changed += _stale_totals(nested, nested.holding({*stored, *new}), changed, others)

    connection.begin()
    dropped = () if keeps_others else others - kept.keys()
    remove(connection, method, [*dropped, *(fit.region for fit in changed)])
    failures.mark(connection, method, {**dict.fromkeys(new), **kept})
    rows = [
        {"region": fit.region, **vars(fit.diagnostics), "run_id": run_id, "fingerprint": new.get(fit.region)}
        for fit in changed
    ]
    if rows:
        _insert(connection, method, "fits", pd.DataFrame(rows).drop(columns=["members", "covered"]))
    if checks := [(fit.region, its.name, its.passed, its.detail) for fit in changed for its in fit.checks]:
        _insert(connection, method, "checks", pd.DataFrame(checks, columns=_CHECK_COLUMNS))
    for name, batch in _batches(changed):
        if folder and (mart := f"{method.name}_{name}") == method.about.draws_mart:
            draws.set_aside(connection, folder, mart, batch)
        else:
            _insert(connection, method, name, batch)
    connection.commit()


def _stored(connection: duckdb.DuckDBPyConnection, method: Method) -> dict[str, str | None]:
    query = "select region, fingerprint from estimates.fits where method = ? and region is not null"
    return dict(connection.execute(query, [method.name]).fetchall())


def _parents(connection: duckdb.DuckDBPyConnection, method: Method) -> dict[str, str | None]:
    """Each region that a method knows. For joint, the US and its territories may lie within the world."""
    tables = ["int_regions", "int_counties", *(["int_countries"] if method == JOINT else [])]
    rows = " union all ".join(f"select region, parent from intermediate.{table}" for table in tables)
    return dict(connection.execute(f"select region, max(parent) from ({rows}) group by region").fetchall())


def _nesting(connection: duckdb.DuckDBPyConnection, method: Method) -> Nesting:
    return Nesting(_parents(connection, method))


def _fingerprint_of(fit: Fit) -> str:
    return fingerprint(dataclasses.replace(fit.diagnostics, seconds=None), fit.checks, fit.tables)


def _stale_totals(nested: Nesting, totals: Set[str], changed: Sequence[Fit], kept: Set[str]) -> list[Fit]:
    """Withdraw the kept totals that may rest on a changed fit. A region with no parent may be in any."""
    refitted = {fit.region for fit in changed} - totals
    reason = (
        "Some regions were refitted alone, so this total was withdrawn. "
        "Refresh without --regions to restore it; unchanged fits are reused."
    )
    stale = kept & (nested.holding(refitted) if refitted <= nested.parents.keys() else totals)
    return [no_estimates(region, "skipped", reason) for region in sorted(stale)]


def _batches(fits: Sequence[Fit]) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each table's rows with their region. Only frames of the same types are joined, so that none is cast."""
    alike: dict[tuple[Any, ...], dict[str, pd.DataFrame]] = {}
    for fit in fits:
        for name, rows in fit.tables.items():
            alike.setdefault((name, *rows.columns, *rows.dtypes), {})[fit.region] = rows
    for (name, *_), frames in alike.items():
        regions = list(frames)
        step = max(_BATCH_ROWS // max(1, *map(len, frames.values())), 1)
        for start in range(0, len(regions), step):
            some = regions[start : start + step]
            codes = np.repeat(range(len(some)), [len(frames[region]) for region in some])
            rows = pd.concat([frames[region] for region in some], ignore_index=True)
            yield name, rows.assign(region=pd.Categorical.from_codes(codes, some))


def _insert(connection: duckdb.DuckDBPyConnection, method: Method, name: str, rows: pd.DataFrame) -> None:
    connection.register("new_rows", rows)
    if name in SHARED_TABLES:
        query = f"insert into estimates.{name} by name select ? as method, * from new_rows"
        connection.execute(query, [method.name])
    else:
        connection.execute(f"insert into estimates.{method.name}_{name} by name from new_rows")
    connection.unregister("new_rows")


def record_unfitted(
    connection: duckdb.DuckDBPyConnection,
    method: Method,
    status: Status,
    reason: str,
    run_id: int,
    regions: Collection[str] = (),
) -> None:
    """A whole method was skipped, or failed. Its estimates of ``regions``, or of all, stay and are marked.

    Where that marks none, one row with no region has the reason.
    """
    nested = _nesting(connection, method) if regions else Nesting({})
    good = failures.good_regions(connection, method)
    kept = [region for region in sorted(good) if not regions or nested.is_within(region, regions)]
    remove(connection, method, [])
    failures.mark(connection, method, dict.fromkeys(kept, reason))
    if not kept:
        insert(connection, "estimates.fits", method=method.name, status=status, reason=reason, run_id=run_id)
