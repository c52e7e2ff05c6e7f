"""Weekly estimates and forecasts as hubverse quantile tables, laid out as a hub."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

import duckdb

from flows.errors import UserError
from flows.export import about, hub_config
from flows.export.files import staged
from flows.export.marts import BATCH_ROWS
from flows.export.tables import write_csv
from undercount._answers import warehouse
from undercount._answers.places import read_places

# The 23 levels of the COVID-19 and influenza forecast hubs.
LEVELS = [0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99]
INCIDENT, CUMULATIVE = "wk inc covid infections", "wk cum covid infections"
# The targets of the CDC's COVID-19 Forecast Hub.
ADMISSIONS, VISITS = "wk inc covid hosp", "wk inc covid prop ed visits"
_TARGETS = {
    INCIDENT: ("SARS-CoV-2 infections from Sunday to Saturday", "count"),
    CUMULATIVE: ("SARS-CoV-2 infections up to Saturday", "count"),
    ADMISSIONS: ("Hospital admissions with COVID-19, as finally reported", "count"),
    VISITS: ("Share of emergency visits that are for COVID-19, as finally reported", "proportion"),
}
# The forecasts are a model of their own, because that hub refuses a file with any other target.
FORECASTS = "joint_forecast"
_FORECASTS_DESCRIPTION = (
    "One curve of infections is fitted to admissions, emergency visits and other reports, allowing for "
    "their revisions, and is run on for four weeks."
)
FITS_FILE = "fits.csv"

# Each draw's weeks, from a mart of days or of weeks. Only whole weeks have an incidence, and only
# Saturdays a cumulative total.
_DRAWN_DAYS = """
    select
        region,
        date + (6 - dayofweek(date))::integer as target_end_date,
        draw,
        case when count(*) = 7 then sum(infections) end as incident,
        max(cumulative_infections::double) filter (dayofweek(date) = 6) as cumulative
    from marts.{mart}
    group by region, target_end_date, draw
"""
_DRAWN_WEEKS = """
    from (
        select
            region,
            week_ending as target_end_date,
            draw,
            infections::double as incident,
            sum(infections::double) over (partition by region, draw order by week_ending) as cumulative
        from marts.{mart}
    )
    semi join (
        select region, week_ending as target_end_date from marts.infections_weekly
        -- A country has weeks alone, and is no location of the hub's.
        where method = $method and days = 7
            and region in (select region from marts.infections_daily where method = $method)
    ) using (region, target_end_date)
"""
_FROM_DRAWS = f"""
    with weeks as ({{weeks}}),
    targets as (
        unpivot weeks on incident as "{INCIDENT}", cumulative as "{CUMULATIVE}" into name target value value
    )
    select
        region, target_end_date, target,
        unnest({LEVELS}::double[]) as level, unnest(quantile_cont(value, {LEVELS})) as value
    from targets
    group by region, target_end_date, target
"""
_FROM_INTERVALS = f"""
    with medians as (select method from described where estimate_kind = 'median'),
    targets as (
        select
            region, week_ending as target_end_date, '{INCIDENT}' as target, interval_level,
            infections_lower as lower, infections as estimate, infections_upper as upper
        from marts.infections_weekly
        where method = $method and days = 7
        union all
        select
            region, date, '{CUMULATIVE}', interval_level,
            cumulative_infections_lower, cumulative_infections, cumulative_infections_upper
        from marts.infections_daily
        where method = $method and dayofweek(date) = 6
    )
    select
        region, target_end_date, target,
        unnest([round((1 - interval_level) / 2, 6), 0.5, round((1 + interval_level) / 2, 6)]) as level,
        unnest([lower, case when $method in (from medians) then estimate end, upper]) as value
    from targets
    where lower is not null and upper is not null
"""
# Of the territories, the hub has only Puerto Rico.
_FROM_FORECASTS = f"""
    select
        region, week_ending as target_end_date, reference_date,
        case stream when 'admissions' then '{ADMISSIONS}' when 'visits' then '{VISITS}' end as target,
        quantile_level as level, value
    from marts.forecasts
    anti join (from marts.regions where fips in ('60', '66', '69', '78')) using (region)
    where target is not null
"""
_LOCATION = "case when region = 'US' then region else coalesce(fips, region) end"
_TABLE = f"""
    with quantiles as ({{quantiles}})
    select
        $reference_date as reference_date,
        target,
        (target_end_date - $reference_date) // 7 as horizon,
        {_LOCATION} as location,
        target_end_date,
        'quantile' as output_type,
        quantiles.level as output_type_id,
        value
    from quantiles
    left join marts.regions using (region)
    where value is not null
        and region in (
            select region from marts.fit_diagnostics where method = $method and status in ('ok', 'warning')
        )
    order by target, location, target_end_date, output_type_id
"""
_FITS = f"""
    select
        $team || '-' || method as model_id, {_LOCATION} as location, region, regions.name,
        fits.status, fits.reason, fits.regions_lacking,
        summary.counted_from, summary.includes_reinfections, fits.is_simulated,
        (
            select string_agg(week_ending, ' ' order by week_ending)
            from marts.infections_weekly as weeks
            where weeks.method = fits.method and weeks.region = fits.region and is_extrapolated
        ) as extrapolated_weeks
    from marts.fit_diagnostics as fits
    left join marts.regions using (region)
    left join marts.region_summary as summary using (method, region)
    -- Counties and countries have no rows in their model's table.
    where region is null or region not in (select unnest($left_out::varchar[]))
    order by model_id, location
"""
_COLUMNS = about.Section(
    "model-output/<model_id>/<reference_date>-<model_id>.csv",
    [
        ["reference_date", "The last Saturday with an estimate from any method."],
        ["target", f"{INCIDENT}: infections from Sunday to Saturday. {CUMULATIVE}: the total to Saturday."],
        [
            "horizon",
            "Weeks from reference_date to target_end_date: 0 or less, as these are no forecasts.",
        ],
        ["location", "The FIPS code, US for the nation, or else the region's own. No counties or countries."],
        ["target_end_date", "The Saturday that ends the week."],
        ["output_type", "Always quantile."],
        ["output_type_id", "The quantile's level. A method without draws has only those of its interval."],
        ["value", "Infections, whether or not they were ever tested."],
    ],
)
_FORECAST_COLUMNS = about.Section(
    f"The model {FORECASTS} has joint's forecasts, in the form of the CDC's COVID-19 Forecast Hub",
    [
        ["reference_date", "The Saturday after the newest reported week."],
        ["target", " ".join(f"{target}: {_TARGETS[target][0]}." for target in (ADMISSIONS, VISITS))],
        ["horizon", "From -1, the newest reported week, to 3."],
        ["value", f"A count, or a share from 0 to 1. The warnings in {FITS_FILE} for joint apply."],
    ],
)
_FIT_NOTES = about.Section(
    FITS_FILE,
    [
        ["One row per model and location. A hub's table has no column for a caveat, so join this one to it."],
        ["status", "ok; warning (exported, but use with care); failed or skipped (not exported)."],
        ["counted_from", "The first day in the cumulative totals. Blank: the start of the epidemic."],
        ["extrapolated_weeks", "The target_end_dates that lie beyond the data that set the level."],
    ],
)


def _quantiles(connection: duckdb.DuckDBPyConnection, draws_mart: str | None) -> str:
    if draws_mart is None:
        return _FROM_INTERVALS
    is_weekly = "week_ending" in connection.sql(f"from marts.{draws_mart}").columns
    return _FROM_DRAWS.format(weeks=(_DRAWN_WEEKS if is_weekly else _DRAWN_DAYS).format(mart=draws_mart))


class _Model(NamedTuple):
    method: str
    quantiles: str
    reference_date: date


def _forecasts(connection: duckdb.DuckDBPyConnection) -> dict[str, _Model]:
    """The newest round, in which a place or stream whose reports lag has fewer horizons."""
    # In an earlier release's warehouse, a table of that name is an analyst's own.
    is_ours = warehouse.has_table(connection, "estimates", "joint_forecasts")
    if not (is_ours and warehouse.has_mart(connection, "forecasts")):
        return {}
    [(newest,)] = connection.execute(f"select max(reference_date) from ({_FROM_FORECASTS})").fetchall()
    rows = f"{_FROM_FORECASTS} and week_ending >= $reference_date - 7"
    return {FORECASTS: _Model("joint", rows, newest)} if newest else {}


def export_hubverse(connection: duckdb.DuckDBPyConnection, folder: Path) -> list[str]:
    """Write a table for each method that has estimates and one of forecasts, and return the models' names."""
    last_saturdays = dict(
        connection.execute(
            "select method, max(date) from marts.infections_daily where dayofweek(date) = 6 "
            "group by method order by method"
        ).fetchall()
    )
    countries = warehouse.fitted_countries(connection)
    if not last_saturdays:
        raise UserError(
            "--format hubverse leaves out countries, which are all that the warehouse has; choose csv."
            if countries
            else "The warehouse has no weekly estimates to export; `undercount status` says why."
        )
    reference_date = max(last_saturdays.values())
    # The mark is in the model's name, which the hubverse's tools put on every row that they load.
    team = "simulated" if warehouse.is_simulated(connection) else "undercount"
    connection.register("described", warehouse.methods(connection))
    draws_marts = dict(connection.execute("select method, draws_mart from described").fetchall())
    places = read_places(connection).values()
    left_out = [*countries, *(place.region for place in places if place.level == "county" or place.is_abroad)]
    models = {
        method: _Model(method, _quantiles(connection, draws_marts[method]), reference_date)
        for method in last_saturdays
    } | _forecasts(connection)
    columns = [_COLUMNS, _FORECAST_COLUMNS] if FORECASTS in models else [_COLUMNS]
    sections = [*about.origin(connection), *columns, _FIT_NOTES, *about.warnings(connection)]
    with staged(folder) as stage:
        about.write_text(sections, stage(folder / about.FILE_NAME))
        fits = connection.sql(_FITS, params={"team": team, "left_out": left_out})
        write_csv(fits.to_arrow_reader(BATCH_ROWS), stage(folder / FITS_FILE))
        # An earlier export's tables stay in the folder, and are read with the new ones.
        tables = {path: path for path in folder.glob(f"model-output/{team}-*/*-{team}-*.csv")}
        for name, model in models.items():
            rows = connection.sql(
                _TABLE.format(quantiles=model.quantiles),
                params={"method": model.method, "reference_date": model.reference_date},
            )
            path = folder / "model-output" / f"{team}-{name}" / f"{model.reference_date}-{team}-{name}.csv"
            tables[path] = stage(path)
            write_csv(rows.to_arrow_reader(BATCH_ROWS), tables[path])
        if not hub_config.is_anothers(folder):
            metadata = connection.execute(
                "select ?, method, title, description, coalesce(paper, '') from described where method in ?",
                [team, list(last_saturdays)],
            ).fetchall()
            if FORECASTS in models:
                metadata.append((team, FORECASTS, "The joint model's forecasts", _FORECASTS_DESCRIPTION, ""))
            hub_config.write_config(folder, stage, sections[0].heading, _TARGETS, tables.values(), metadata)
    return [f"{team}-{name}" for name in models]
