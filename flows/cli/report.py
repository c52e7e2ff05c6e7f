"""Short tables about a warehouse, for the terminal."""

import shlex
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import Any

import duckdb
from rich import box
from rich.table import Table

from flows.cli import shortfalls
from flows.outcome import Outcome
from flows.settings import Settings
from flows.terminal import console
from undercount._answers import answers, rules, warehouse
from undercount._answers.countries import WORLD
from undercount._answers.words import ENDS, day, with_interval

HEADLINE_REGIONS = 6
CLOSING_SHORTFALLS = 6


def say(text: str = "") -> None:
    console().print(text, soft_wrap=True)


def say_paragraph(text: str) -> None:
    """Broken between words in a terminal, and on one line elsewhere."""
    width = min(shutil.get_terminal_size().columns, 100)
    say(textwrap.fill(text, width, break_on_hyphens=False) if sys.stdout.isatty() else text)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    table = Table(*headings, box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True, show_edge=False)
    for row in rows:
        table.add_row(*("" if cell is None else str(cell) for cell in row))
    console().print(table, "")


def percent(estimate_and_bounds: Sequence[float | None], digits: int = 1) -> str:
    estimate, lower, upper = estimate_and_bounds
    if estimate is None or lower is None or upper is None:
        return ""
    return f"{estimate:.{digits}%} ({100 * lower:.{digits}f} to {100 * upper:.{digits}f})"


def print_answer(answer: answers.Answer) -> None:
    for paragraph in answer.paragraphs(date.today()):
        say_paragraph(paragraph)


def lead_answer(connection: duckdb.DuckDBPyConnection) -> answers.Answer | None:
    """What `undercount estimate` answers when asked nothing. None with no estimate."""
    try:
        return answers.answer(connection)
    except warehouse.WarehouseError:
        return None


def print_latest(connection: duckdb.DuckDBPyConnection) -> None:
    """The largest place's current week and the age of its data, if it has one."""
    if (answer := lead_answer(connection)) and answer.is_current:
        say_paragraph(f"{answer.the_week} {answer.age(date.today())}")
        say()


def print_world(connection: duckdb.DuckDBPyConnection) -> None:
    """The world's total, as late as surveys test it, and how well they were predicted."""
    if not (countries := warehouse.fitted_countries(connection)):
        return
    result = connection.sql("from marts.scorecard where yardstick = 'countries'")
    scores = {row[0]: dict(zip(result.columns, row, strict=True)) for row in result.fetchall()}
    own, baseline = scores.get("joint"), scores.get("scaled_deaths")
    if WORLD in countries:
        total = answers.answer(connection, WORLD, own["last_survey_date"] if own else None).row
        query = "select count(distinct region) from marts.answers where parent = ?"
        [(members,)] = connection.execute(query, [WORLD]).fetchall()
        say_paragraph(
            f"The world, from {members} countries and territories: "
            f"{with_interval(total, 'ever_infected_share')} ever infected by {day(total['as_of'])}."
        )
    if own:
        beside = f" (scaled_deaths: {baseline['fold_error']:.2f})" if baseline else ""
        say_paragraph(
            "Without their own surveys, joint typically misses countries by a factor of "
            f"{own['fold_error']:.2f}{beside}. Its intervals hold {own['coverage']:.0%} of "
            f"{own['observations']} results in {own['regions']} of them."
        )
    say()


def headline_fits(connection: duckdb.DuckDBPyConnection) -> str:
    """SQL for the preferred method's largest regions but counties, then each other method's largest.

    Countries are among them only where they are all that there is.
    """
    has_levels = "level" in connection.table("marts.regions").columns
    counties = "select region from marts.regions where " + ("level = 'county'" if has_levels else "false")
    countries = f"unnest({warehouse.fitted_countries(connection)}::varchar[])"
    return f"""(
        from (
            select summaries.*, preference, region in (select {countries}) as is_country
            from marts.region_summary as summaries
            inner join ({warehouse.methods(connection).sql_query()}) using (method)
            where fit_status in ('ok', 'warning') and region not in ({counties})
            qualify is_country = bool_and(is_country) over (partition by method)
        )
        qualify row_number() over (partition by method order by population desc nulls last, region)
            <= if(preference = min(preference) over (), {HEADLINE_REGIONS}, 1)
    )"""


def latest_answers(connection: duckdb.DuckDBPyConnection) -> str:
    """SQL for each place's latest week. A method's summary ends sooner where that week is extrapolated."""
    return f"""(
        select method, region, as_of, columns('^ever_infected_share') from {rules.source(connection)}
        where level is distinct from 'county'
        qualify week_ending = max(week_ending) over (partition by region)
    )"""


def print_headlines(connection: duckdb.DuckDBPyConnection) -> None:
    rows = connection.execute(
        f"""
        select
            method, region, coalesce(latest.as_of, fits.as_of),
            if(latest.as_of is null, {_shares("fits")}, {_shares("latest")}),
            [ifr, ifr_lower, ifr_upper], fit_status
        from {headline_fits(connection)} as fits
        left join {latest_answers(connection)} as latest using (method, region)
        order by preference, population desc nulls last, region
        """
    ).fetchall()
    if rows:
        print_table(
            ["method", "region", "as of", "ever infected", "fatality rate", "fit"],
            ([*key, percent(share), percent(ifr, digits=2), status] for *key, share, ifr, status in rows),
        )
        print_world(connection)
        print_footnotes(connection)


def _shares(table: str) -> str:
    return f"[{', '.join(f'{table}.ever_infected_share{end}' for end in ENDS)}]"


def print_footnotes(connection: duckdb.DuckDBPyConnection) -> None:
    """The intervals' levels, and each method whose totals do not run from the start of the epidemic."""
    levels = connection.execute(
        """
        select interval_level, string_agg(distinct method, ', ' order by method)
        from marts.region_summary where interval_level is not null
        group by interval_level order by count(distinct method) desc, interval_level desc
        """
    ).fetchall()
    if levels:
        others = "".join(f", or {level:.0%} for {methods}" for level, methods in levels[1:])
        say(f"Intervals are {levels[0][0]:.0%}{others}.")
    for method, earliest, latest in connection.execute(
        """
        select method, min(counted_from), max(counted_from)
        from marts.region_summary where counted_from is not null group by all order by all
        """
    ).fetchall():
        start = earliest if earliest == latest else f"{earliest} or later"
        say(f"Note: {method} counts from {start}, and leaves out earlier infections.")


def print_shortfalls(connection: duckdb.DuckDBPyConnection, most: int = CLOSING_SHORTFALLS) -> None:
    for line in shortfalls.lines(connection, most):
        say(line)


def command_line(command: str, path: Path) -> str:
    """A command for the user to copy, which works from the shell that they are in."""
    program = "undercount" if shutil.which("undercount") else shlex.quote(sys.argv[0])
    flag = "" if path == Settings().warehouse else f" --warehouse {shlex.quote(str(path))}"
    return f"{program} {command}{flag}"


def print_closing(path: Path, answer: answers.Answer | None, outcome: Outcome) -> None:
    """What the refresh changed, what to do next and, last of all, what failed."""
    if outcome.changes:
        say()
    for sentence in outcome.changes:
        say_paragraph(sentence)
    say(f"\nPublished {path}. Next:")
    if answer:
        say("  " + command_line(f"estimate {shlex.quote(answer.place.region)}", path))
    for command in ("app", 'sql "from answers limit 3"', "status"):
        say("  " + command_line(command, path))
    if outcome.failure:
        say()
        say_paragraph(outcome.failure)
