"""The joint model's draws of any places, and the intervals that they give."""

import math
from collections.abc import Sequence
from statistics import quantiles

import duckdb

from undercount._answers.warehouse import has_table

_DRAWN = """
    select region, draw, week_ending, infections, {days_positive} as days_positive
    from marts.joint_draws
    where region in (select {regions}) and week_ending between $first_day and $last_day
"""
# It undoes models_py/joint/county_draws.py. It is also stored as a macro, so it keeps to DuckDB 1.0's SQL.
_OF_COUNTIES = """
    with counties as (
        select region, parent from marts.regions
        where level = 'county' and region in (select unnest($regions))
    ),
    estimated as (
        select region, week_ending, infections from marts.answers
        where region in (select unnest([region, parent]) from counties)
            and week_ending between $first_day and $last_day
    ),
    kept as (
        select
            region, week_ending as kept_week, departures,
            lead(week_ending, 1, week_ending + 7) over in_order - week_ending as days_to_next,
            coalesce(lead(departures) over in_order, departures) as next_departures
        from estimates.joint_county_draws
        where region in (select region from counties)
        window in_order as (partition by region order by week_ending)
    ),
    weeks as (
        select
            counties.region, parent, own.week_ending, departures, next_departures,
            own.infections / greatest(state.infections, 1e-20) as share,
            (own.week_ending - kept_week) / days_to_next as part
        from counties
        inner join estimated as own on own.region = counties.region
        inner join estimated as state on state.region = parent and state.week_ending = own.week_ending
        inner join kept on kept.region = counties.region
            and own.week_ending - kept_week between 0 and days_to_next - 1
    ),
    departed as (
        select
            region, parent, week_ending, share, part, unnest(range(len(departures))) as draw,
            unnest(departures)::double as earlier, unnest(next_departures)::double as later
        from weeks
    )
    select
        departed.region, state.draw, state.week_ending,
        state.infections * share * exp(
            (1 - part) * earlier * (0.03 + 0.00017 * earlier * earlier)
            + part * later * (0.03 + 0.00017 * later * later)
        ) as infections,
        days_positive
    from departed
    inner join ({states}) as state
        on state.region = parent and state.week_ending = departed.week_ending and state.draw = departed.draw
"""
# A macro reads the tables of the warehouse in use, even if it belongs to another. This tells them apart.
_LATEST_RUN = "(select ifnull(max(epoch_us(started_at)), 0) from meta.runs)"
# What would make a sum wrong without a sign of it.
_FAULTS = f"""
    with recursive asked as (select distinct unnest($regions)::varchar as region),
    within as (
        select region, region as outer_region from asked
        union
        select within.region, parent from within inner join marts.regions on regions.region = outer_region
    ),
    spans as (
        select region, min(week_ending) as first_week, max(week_ending) as last_week
        from marts.answers
        where method = 'joint' and region in (select region from asked)
            and (level is distinct from 'county'
                or region in (select region from estimates.joint_county_draws))
        group by region
    )
    select region || ' lies within ' || outer_region || ', and would be counted twice' as fault
    from within
    where outer_region <> region and outer_region in (select region from asked)
    union all
    select coalesce(
        region || ' has draws only for the weeks ending ' || first_week || ' to ' || last_week,
        coalesce(region, 'null') || ' has no draws: check its code, or refresh joint'
    )
    from asked
    left join spans using (region)
    where first_week is null or $first_day <= first_week - 7 or $last_day >= last_week + 7
    union all
    select 'last_day is before first_day' where $last_day < $first_day
    union all
    select 'give at least one region' where not exists (from asked)
    union all
    select 'another warehouse is in use; open this one itself' where {_LATEST_RUN} <> {{run}}
"""


def _draws(days_positive: str, has_counties: bool) -> str:
    drawn = _DRAWN.format(days_positive=days_positive, regions="unnest($regions)")
    states = _DRAWN.format(days_positive=days_positive, regions="parent from counties")
    return f"({drawn}) union all ({_OF_COUNTIES.format(states=states)})" if has_counties else drawn


def of_places(connection: duckdb.DuckDBPyConnection) -> str:
    """SQL for the draws of ``$regions`` in the weeks that end from ``$first_day`` to ``$last_day``."""
    has_days = "days_positive" in connection.table("marts.joint_draws").columns
    has_counties = has_table(connection, "estimates", "joint_county_draws")
    return f"({_draws('days_positive' if has_days else 'null::float', has_counties)})"


def create_macro(connection: duckdb.DuckDBPyConnection) -> None:
    """Store ``marts.draws_of``, which gives the same draws, or an error where some are missing."""
    [(run,)] = connection.execute(f"select {_LATEST_RUN}").fetchall()
    drawn = _draws("null", has_counties=True).replace("$first_day", "ifnull($first_day, date '0001-01-01')")
    drawn = drawn.replace("$last_day", "ifnull($last_day, date '9999-12-31')")
    body = f"""
        select region, draw, week_ending, infections from ({drawn})
        union all
        select null, null, null, null
        from (select string_agg(fault, '; ' order by fault) as faults from ({_FAULTS.format(run=run)}))
        where case when faults is not null then error('draws_of: ' || faults || '.') else false end
    """
    for name, argument in (
        ("$regions", "codes::varchar[]"),
        ("$first_day", "first_day::date"),
        ("$last_day", "last_day::date"),
    ):
        body = body.replace(name, argument)
    connection.execute(f"create or replace macro marts.draws_of(codes, first_day, last_day) as table {body}")


def bounds_of(draws: Sequence[float], level: float) -> tuple[float, float]:
    """The k-th of n draws has the share k / (n + 1) below it, as in the stored intervals."""
    cuts = quantiles(draws, n=round(2 / (1 - level)))
    return max(cuts[0], min(draws)), min(cuts[-1], max(draws))


def interval(estimate: float, draws: Sequence[float], level: float) -> tuple[float, float, float]:
    """The estimate, and bounds that hold it."""
    lower, upper = bounds_of(draws, level)
    return estimate, min(lower, estimate), max(upper, estimate)


def stretched(
    guide: Sequence[float], lower: float, upper: float, level: float, most: float | None = None
) -> list[float]:
    """Draws with these bounds, which rise and fall with those of ``guide``.

    They are linear in its logarithm: on the log scale or, if they cannot pass ``most``, as a log hazard.
    """

    def scaled(value: float) -> float:
        return math.log(max(-math.log1p(-min(value / most, 1 - 1e-12)) if most else value, 1e-12))

    logs = [math.log(max(each, 1e-12)) for each in guide]
    (low, high), least, span = bounds_of(logs, level), scaled(lower), scaled(upper) - scaled(lower)
    # A guide that hardly varies must not send its few odd draws far beyond the bounds.
    parts = (min(max((each - low) / (high - low), -0.5), 1.5) if high > low else 0.5 for each in logs)
    values = [math.exp(least + part * span) for part in parts]
    return [-most * math.expm1(-each) for each in values] if most else values
