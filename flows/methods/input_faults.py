"""Warn on the fits whose inputs are known to be at fault, which their estimates may not show."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from flows import repairs
from flows.catalogue.method import Method
from flows.download.plan import is_read_by
from flows.methods import fitting_of
from flows.sources import SOURCES
from models_py.results import Check, Fit
from undercount._answers.countries import WORLD, countries

# A gap matters if it is this long, or if the user's series lacks this share of its counts.
LONG_GAP_DAYS, GAP_SHARE = 28, 0.05

QUERIES = {
    "missing_files": """
        select source, file_name, table_name
        from meta.failed_downloads
        where outcome = 'missing' and run_id = (select max(run_id) from meta.runs)
        order by all
    """,
    # A row that is set aside costs little. These two rules guess on which days the counts belong.
    "rewritten": f"""
        select *
        from intermediate.int_repair_sizes
        where rule in ('falling_total', 'backlog')
            and size >= greatest({repairs.WARNED_SHARE} * final_total, {repairs.FEWEST})
        order by all
    """,
    # `is_bridged` is whether joint has another stream for most of the longest gap.
    "gaps": f"""
        select
            *,
            (
                select 14 * count(distinct week) > last_date - first_date
                from (
                    select region, week_ending - 7 * unnest(range(weeks))::integer as week
                    from intermediate.int_joint_counts
                )
                where region = sizes.region and week between first_date and last_date + 6
            ) as is_bridged
        from intermediate.int_repair_sizes as sizes
        where rule in ('missing_days', 'false_zeros')
            and (
                last_date - first_date + 1 >= {LONG_GAP_DAYS}
                or source = 'reports' and size >= greatest({GAP_SHARE} * final_total, {repairs.FEWEST})
            )
        order by all
    """,
}


def marked(method: Method, fits: Iterable[Fit], inputs: Mapping[str, pd.DataFrame]) -> list[Fit]:
    lacking = {of_world: _lacking(method, inputs["missing_files"], of_world) for of_world in (False, True)}
    doubts = rewritten(method, inputs["rewritten"])
    gaps = _by_region(method, inputs["gaps"])
    return [
        fit
        if fit.diagnostics.status == "skipped"
        else _with_gaps(method, fit, gaps.get(fit.region, [])).with_checks(
            *lacking[_is_of_world(method, fit)], *doubts.get(fit.region, [])
        )
        for fit in fits
    ]


def rewritten(method: Method, sizes: pd.DataFrame) -> dict[str, list[Check]]:
    return {
        region: [Check("reports_mostly_sound", False, f"Much of its history is in doubt: {_named(faults)}.")]
        for region, faults in _by_region(method, sizes).items()
    }


def _with_gaps(method: Method, fit: Fit, gaps: list[Any]) -> Fit:
    if fitting_of(method).assumes.copes_with_ended_streams:
        # A publisher's gap is often in a source that another replaces.
        gaps = [gap for gap in gaps if gap.source == "reports" or not gap.is_bridged]
    if not gaps:
        return fit
    named = f"Its reports have a gap: {_named(gaps)}."
    if not fitting_of(method).assumes.copes_with_ended_streams:
        harm = "This method reads running totals, which lack those days, so it counts too few there."
    elif not all(gap.is_bridged for gap in gaps):
        harm = "No other stream covers those weeks, so their infections are a guess from the weeks around."
    else:
        detail = f"{named} Its other streams cover those weeks."
        reason = " ".join(filter(None, [fit.diagnostics.reason, detail]))
        noted = replace(fit, diagnostics=replace(fit.diagnostics, reason=reason))
        return noted.with_checks(Check("gaps_are_covered", True, detail))
    return fit.with_checks(Check("gaps_are_covered", False, f"{named} {harm}"))


def _by_region(method: Method, sizes: pd.DataFrame) -> dict[str, list[Any]]:
    """The rows of ``int_repair_sizes`` for the series that the method reads."""
    found: dict[str, list[Any]] = {}
    for repair in sizes.itertuples():
        source = SOURCES[str(repair.source)]
        is_read = any(is_read_by(method, source.name, "", table.name) for table in source.tables)
        if is_read and repair.measure in fitting_of(method).assumes.reads:
            found.setdefault(str(repair.region), []).append(repair)
    return found


def _named(faults: list[Any]) -> str:
    return "; ".join(f"in {repair.source}, {repairs.described(repair)}" for repair in faults)


def _is_of_world(method: Method, fit: Fit) -> bool:
    """Whether it rests on the world's sources. The US, fitted to its own, has daily rows."""
    is_country = fit.region == WORLD or fit.region in countries()
    return bool(method.world_needs) and is_country and "daily" not in fit.tables


def _lacking(method: Method, missing: pd.DataFrame, of_world: bool) -> list[Check]:
    files = [
        f"{source}/{name}"
        for source, name, table in missing.itertuples(index=False)
        if is_read_by(method, source, name, table) and (SOURCES[source].only_with == "world") == of_world
    ]
    detail = f"It was fitted without {', '.join(files)}, which could not be downloaded; refresh again."
    return [Check("sources_downloaded", False, detail)] if files else []
