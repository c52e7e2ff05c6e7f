-- The tables that Python writes and dbt reads, other than each source's and each method's own.
-- A column added here is added to existing warehouses too. Only names and types are read.

create schema if not exists meta;
create schema if not exists raw;
create schema if not exists estimates;

-- One row, which marks the file as a warehouse.
create table if not exists meta.undercount (format_version integer);

-- One row per table that the last refresh made. Everything else in the file is an analyst's.
create table if not exists meta.tables (schema_name varchar, table_name varchar);

-- One row per refresh. Times are UTC; settings and versions are JSON.
create table if not exists meta.runs (
    run_id integer, started_at timestamp, finished_at timestamp, outcome varchar, message varchar,
    preset varchar, seed bigint, settings varchar, versions varchar, is_simulated boolean
);

-- One row per published run and file that it rests on.
create table if not exists meta.run_files (run_id integer, source varchar, file_name varchar, sha256 varchar);

-- One row per run and file that could not be downloaded. The outcome is cached, kept or missing.
create table if not exists meta.failed_downloads (
    run_id integer, source varchar, file_name varchar, table_name varchar, outcome varchar, reason varchar
);

-- estimates.summary and each fit's status, as each published run left them.
create table if not exists meta.run_summaries (
    run_id integer, fitted_run_id integer, method varchar, region varchar, status varchar, as_of date,
    quantity varchar, estimate double, lower double, upper double, interval_level double
);

-- One row per published run that dropped, replaced or revised anything.
create table if not exists meta.run_changes (run_id integer, changes varchar);

-- One row per step that can be skipped, with the fingerprint of what it was last done from.
create table if not exists meta.steps (step varchar, fingerprint varchar);

-- One row per file loaded.
create table if not exists raw.files (
    source varchar, table_name varchar, file_name varchar, sha256 varchar, size_bytes bigint,
    row_count bigint, loaded_at timestamp, publisher varchar, licence varchar, address varchar
);

-- One row: the settings that SQL needs. They are a table, not dbt vars, so that dbt's parse stays cached.
create table if not exists raw.run_settings (
    through_date date, is_simulated boolean, preset varchar, keeps_built_in_surveys boolean,
    has_counties boolean, as_of_date date, has_world boolean
);

-- One row per stream that this release declares.
create table if not exists raw.streams (
    stream varchar, position integer, label varchar, unit varchar, share_name varchar, share_label varchar,
    likelihood varchar, bounds_infections boolean, delay_days double, prior_share double, is_count boolean
);

-- Days from which, as the user declares, a region counts a stream in another way.
create table if not exists raw.declared_steps (region varchar, stream varchar, date date);

-- Days that the user adds to the backlogs (is_backlog) or vetoes (not is_backlog).
create table if not exists raw.backlog_overrides (
    region varchar, report_date date, measure varchar, is_backlog boolean
);

-- One row per method that this release declares.
create table if not exists estimates.methods (
    method varchar, title varchar, label varchar, paper varchar, counts varchar, description varchar,
    estimate_kind varchar, preference integer, colour varchar, includes_reinfections boolean,
    counts_from_first_estimate boolean, is_by_infection_date boolean, draws_mart varchar, caveat varchar
);

-- One row per method and region attempted. A failure says why a later attempt did not replace its estimates.
create table if not exists estimates.fits (
    method varchar, region varchar, status varchar, reason varchar, max_r_hat double, min_ess double,
    divergences integer, draws integer, attempts integer, seconds double, regions_lacking varchar,
    run_id integer, fingerprint varchar, failure varchar
);

-- One row per method, region and check that its fit went through.
create table if not exists estimates.checks (
    method varchar, region varchar, check_name varchar, passed boolean, detail varchar
);

-- One row per method, region, date and quantity. A null flag is false.
create table if not exists estimates.daily (
    method varchar, region varchar, date date, quantity varchar,
    estimate double, lower double, upper double, interval_level double,
    is_extrapolated boolean, is_after_last_survey boolean, is_clipped boolean
);

-- One row per method, region, week from Sunday to Saturday, and quantity. A null flag is false.
create table if not exists estimates.weekly (
    method varchar, region varchar, week_ending date, days integer, quantity varchar,
    estimate double, lower double, upper double, interval_level double,
    is_extrapolated boolean, is_after_last_survey boolean
);

-- One row per method, region and run of weeks that rest on the same evidence. The caveat says what that is.
create table if not exists estimates.bases (
    method varchar, region varchar, first_week date, last_week date, basis varchar, caveat varchar
);

-- One row per method, region and quantity, on the last day that the method covers.
create table if not exists estimates.summary (
    method varchar, region varchar, as_of date, population bigint, quantity varchar,
    estimate double, lower double, upper double, interval_level double
);
