"""What a refresh found, as a page of Markdown for Prefect to show beside its run."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import duckdb
import httpx
from prefect import get_run_logger
from prefect.artifacts import create_markdown_artifact
from prefect.exceptions import PrefectException

from flows.orchestration.prefect_server import describe
from flows.outcome import Outcome
from undercount._answers import warehouse

KEY = "undercount-results"
REGIONS_OF_A_METHOD = 3
LISTED_REGIONS = 8
LISTED_WARNINGS = 40


def report_results(path: Path, notes: Sequence[str], outcome: Outcome) -> None:
    """The warehouse is published by now, so a server that refuses the page does not fail the run."""
    logger = get_run_logger()
    page, fit_warnings = results_page(path, notes, outcome)
    logger.info("Published %s.", path)
    for text in outcome.changes:
        logger.info("%s", text)
    for text in filter(None, [*fit_warnings, outcome.failure]):
        logger.warning("%s", text)
    try:
        create_markdown_artifact(page, KEY, "Headline results and warnings")
    except (httpx.HTTPError, PrefectException) as error:
        logger.warning("The page of results could not be stored (%s).", describe(error))


def results_page(path: Path, notes: Sequence[str], outcome: Outcome) -> tuple[str, list[str]]:
    """Return the page, and its warnings about fits as plain text."""
    with warehouse.read_only(path) as connection:
        fit_warnings = _warnings(connection)
        parts = [
            f"# Published {_text(path)}",
            f"**{warehouse.SIMULATED}**" if warehouse.is_simulated(connection) else "",
            f"**{_text(outcome.failure)}**" if outcome.failure else "",
            f"## Changes\n\n{_list(outcome.changes)}" if outcome.changes else "",
            "## Ever infected, in each method's largest regions",
            _table(["Method", "Region", "Counted from", "As of", "Share", "Fit"], _headlines(connection)),
            "## Warnings",
            _list(fit_warnings) or "No fit has a warning.",
            f"## Notes\n\n{_list(notes)}" if notes else "",
        ]
    return "\n\n".join(filter(None, parts)) + "\n", fit_warnings


def _headlines(connection: duckdb.DuckDBPyConnection) -> list[tuple[Any, ...]]:
    return connection.execute(
        """
        select
            method, region, coalesce(counted_from::varchar, 'the start'), as_of,
            format(
                '{:.1f}% ({:.0f}% interval {:.1f} to {:.1f})', 100 * ever_infected_share,
                100 * interval_level, 100 * ever_infected_share_lower, 100 * ever_infected_share_upper
            ),
            fit_status
        from marts.region_summary inner join (select method, preference from marts.methods) using (method)
        qualify row_number() over (partition by method order by population desc nulls last, region) <= ?
        order by preference, population desc nulls last, region
        """,
        [REGIONS_OF_A_METHOD],
    ).fetchall()


def _warnings(connection: duckdb.DuckDBPyConnection) -> list[str]:
    lines = []
    for method, status, reason, regions in connection.execute(
        """
        select method, status, reason, coalesce(list(region order by region) filter (region is not null), [])
        from marts.fit_diagnostics inner join (select method, preference from marts.methods) using (method)
        where status <> 'ok'
        group by method, preference, status, reason order by preference, status, count(*) desc, reason
        """
    ).fetchall():
        more = f" and {len(regions) - LISTED_REGIONS} more" if len(regions) > LISTED_REGIONS else ""
        where = f" ({', '.join(regions[:LISTED_REGIONS])}{more})" if regions else ""
        lines.append(f"{status}: {method}{where}: {reason}")
    if len(lines) > LISTED_WARNINGS:
        lines[LISTED_WARNINGS:] = [f"{len(lines) - LISTED_WARNINGS} more are in marts.fit_diagnostics."]
    return lines


def _table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(map(_text, line)) + " |" for line in lines)


def _list(items: Iterable[str]) -> str:
    return "\n".join(f"- {_text(item)}" for item in items)


def _text(value: Any) -> str:
    """Users' text stays text: it makes no link, image, emphasis or cell."""
    line = "" if value is None else " ".join(str(value).split())
    return re.sub(r"[\\`*\[\]<>|&~]|(?<!\w)_|_(?!\w)", r"\\\g<0>", line)
