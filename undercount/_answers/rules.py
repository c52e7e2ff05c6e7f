"""The table of answers. Where a warehouse does not store it, dbt's own model is run as a query."""

from functools import cache
from typing import Any

import duckdb

from undercount._answers import warehouse
from undercount._search_path import ROOT

# Read as text, since importing dbt_project could find a package of the caller's.
_MODEL = ("macros/dates.sql", "models/marts/answers/answers.sql")
# What the model reads that an earlier release may not have written: a row that gives the columns their types.
_LATER = {
    "marts.infections_weekly": """
        '' as basis, '' as basis_caveat, 0::double as prevalence, 0::double as prevalence_lower,
        0::double as prevalence_upper, 0::double as chance_rising, 0::double as recently_infected_share,
        0::double as recently_infected_share_lower, 0::double as recently_infected_share_upper,
        0::double as reinfected_share, 0::double as reinfected_share_lower,
        0::double as reinfected_share_upper""",
    "marts.fit_checks": "'' as method, '' as region, true as passed, '' as detail",
    "intermediate.int_cases_to_date": """
        '' as region, date 'epoch' as week_ending, 0 as cumulative_cases, true as is_reported""",
    "intermediate.int_last_reports": """
        '' as region, date 'epoch' as reported_through, date 'epoch' as released_on""",
    "intermediate.int_surveys_listed": """
        '' as region, '' as survey, '' as kind, true as is_published, true as follows_vaccination,
        '' as antibody_target""",
    "intermediate.int_surveys_left_out": """
        '' as region, '' as survey, '' as kind, true as is_published, '' as reason, true as is_expected,
        true as is_for_every_method""",
}
# Release 0.2.0 wrote none of the columns from run_id on.
_RELEASE_2_ANSWERS = """(
    select answers.*, run_id, null::varchar as basis
    from marts.answers left join marts.fit_diagnostics using (method, region)
)"""
_FITS = "select method, region, run_id, status as fit_status, reason as fit_reason from marts.fit_diagnostics"
_FORMAT_1 = {
    # Its shares and ratios stand only by day, and the totals must be those that they were made from.
    "marts.infections_weekly": """
        select weeks.*, columns('^(cumulative|ever_infected|undercount)'), false as is_after_last_survey
        from (select columns(lambda name: name not like 'cumulative%') from marts.infections_weekly) as weeks
        inner join marts.infections_daily using (method, region)
        where date between week_ending - 6 and week_ending and cumulative_infections is not null
        qualify date = max(date) over (partition by method, region, week_ending)""",
    "marts.regions": """
        select *, case when fips = '00' then 'nation' when fips is not null then 'state' end as level
        from marts.regions""",
}


@cache
def _model() -> Any:
    # Most answers are stored, and need not wait for this import.
    import jinja2

    return jinja2.Template("".join((ROOT / "dbt_project" / name).read_text("utf-8") for name in _MODEL))


def source(connection: duckdb.DuckDBPyConnection, method: str | None = None) -> str:
    """SQL for ``marts.answers``, or for what it would hold if only one method had been run."""
    # In format 1, a table named answers is an analyst's own.
    is_format_1 = bool(connection.sql("from meta.undercount where format_version = 1").fetchall())
    if method is not None or is_format_1 or not warehouse.has_mart(connection, "answers"):
        return _derived(connection, method)
    if "run_id" in connection.table("marts.answers").columns:
        return "marts.answers"
    return _RELEASE_2_ANSWERS if warehouse.has_mart(connection, "fit_diagnostics") else "marts.answers"


def _derived(connection: duckdb.DuckDBPyConnection, method: str | None) -> str:
    methods = warehouse.methods(connection)
    if method is not None:
        methods = methods.filter(f"method = {warehouse.literal(method)}")
    tables = connection.sql("select schema_name || '.' || table_name from duckdb_tables()").fetchall()
    inputs = {table: f"from {table}" for (table,) in tables}
    inputs |= {"marts.methods": methods.sql_query(), "intermediate.int_fits": _FITS}
    # By the marts' shape, since a draft has the current format before they are rebuilt.
    if "level" not in connection.table("marts.regions").columns:
        inputs |= _FORMAT_1
        # It too can only be an analyst's own.
        inputs.pop("marts.fit_checks", None)
    for table, columns in _LATER.items():
        no_rows = f"select {columns} where false"
        inputs[table] = f"({inputs[table]}) union all by name {no_rows}" if table in inputs else no_rows

    def ref(name: str) -> str:
        table = f"{'intermediate' if name.startswith('int_') else 'marts'}.{name}"
        return f"({inputs.get(table, f'from {table}')})"

    return f"({_model().render(ref=ref)}\n)"
