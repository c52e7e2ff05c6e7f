"""`undercount status`: what the warehouse holds."""

import argparse
import json

import duckdb

from flows.cli import report
from flows.settings import Settings
from flows.warehouse import assumed, journal
from undercount._answers import warehouse

LISTED_SHORTFALLS = 40


def run(settings: Settings, arguments: argparse.Namespace) -> None:
    with warehouse.read_only(settings.warehouse) as connection:

        def show(query: str) -> None:
            result = connection.sql(query)
            report.print_table([name.replace("_", " ") for name in result.columns], result.fetchall())

        [(run_id, finished_at, failure)] = connection.execute(
            "select run_id, finished_at, message from meta.runs where outcome = 'published' "
            "order by run_id desc limit 1"
        ).fetchall()
        megabytes = settings.warehouse.stat().st_size / 1e6
        report.say(
            f"{settings.warehouse}: {megabytes:,.0f} MB, run {run_id} of {finished_at:%Y-%m-%d %H:%M} UTC"
        )
        if warehouse.is_simulated(connection):
            report.say(warehouse.SIMULATED)
        if failure:
            report.say(failure)
        if departures := assumed.departures(connection):
            report.say(departures)
        # An earlier release kept no such record.
        if warehouse.has_table(connection, "meta", "failed_downloads"):
            for source, name, reason in connection.execute(
                "select source, file_name, reason from meta.failed_downloads where run_id = ? order by all",
                [run_id],
            ).fetchall():
                report.say(f"Run {run_id} could not download {source}/{name}: {reason}.")
        for later in journal.read(settings.warehouse):
            if later["run_id"] > run_id:
                outcome = later.get("outcome") or "still running, or killed"
                report.say(
                    f"Run {later['run_id']} of {later['started_at']} UTC: {outcome}."
                    f" {later.get('message', '')}"
                )
        report.say()
        report.print_latest(connection)
        report.print_world(connection)
        show(
            f"""
            select
                method, max(coalesce(latest.as_of, region_summary.as_of)) as as_of,
                string_agg(distinct preset, ', ' order by preset) as preset,
                count(*) filter (status = 'ok') as ok, count(*) filter (status = 'warning') as warning,
                count(*) filter (status = 'failed') as failed, count(*) filter (status = 'skipped') as skipped
            from marts.fit_diagnostics
            left join marts.region_summary using (method, region)
            left join {report.latest_answers(connection)} as latest using (method, region)
            left join meta.runs using (run_id)
            group by method order by method
            """
        )
        show(
            """
            select
                source, if(count(*) = 1, min(file_name), count(*) || ' files') as files,
                format('{:,}', sum(row_count)::bigint) as rows, max(loaded_at)::date as loaded,
                min(licence) as licence
            from marts.sources group by source order by source
            """
        )
        _print_releases(connection, run_id)
        report.print_shortfalls(connection, LISTED_SHORTFALLS)


def _print_releases(connection: duckdb.DuckDBPyConnection, run_id: int) -> None:
    if warehouse.has_table(connection, "raw", "hub_releases"):
        for stream, count, first, last, week in connection.execute(
            "select stream, count(distinct as_of), min(as_of), max(as_of), max(week_ending) "
            "from raw.hub_releases group by stream order by stream"
        ).fetchall():
            report.say(
                f"hub_releases has {count} release(s) of {stream}, dated {first} to {last}. "
                f"The newest week ends on {week}."
            )
    [(text,)] = connection.execute("select settings from meta.runs where run_id = ?", [run_id]).fetchall()
    if as_of := json.loads(text).get("as_of"):
        report.say(f"Run {run_id} is a replay as of {as_of}: it uses no later release or report.")
