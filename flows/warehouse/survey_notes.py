"""Tell the user which surveys a refresh leaves out, replaces or takes on trust."""

from collections.abc import Iterator

import duckdb

from flows.sources import surveys

_AGES_REMEDY = " Give a table of ages, or each region's country, or for US states the source census."


def notes(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """Nothing, unless the user has surveys of their own."""
    return [
        *_built_in(connection),
        *_left_out(connection),
        *_by_age(connection),
        *_on_trust(connection),
        *_renamed(connection),
    ]


def _built_in(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    rows = connection.execute(
        """
        select
            -- Of a survey's two kinds of test, the user may repeat only one.
            case when count(*) = any_value(kinds) then survey else format('{} ({})', survey, min(kind)) end,
            is_repeated
        from (select *, count(*) over (partition by survey) as kinds from intermediate.int_built_in_surveys)
        where not is_kept
        group by survey, is_repeated
        order by all
        """
    ).fetchall()
    if replaced := [name for name, is_repeated in rows if not is_repeated]:
        yield (
            f"Your surveys replace these built-in ones: {'; '.join(replaced)}. To keep them beside yours, "
            "put keep_built_in_surveys = true in the settings file."
        )
    if repeated := [name for name, is_repeated in rows if is_repeated]:
        yield f"Your surveys repeat these built-in ones, so only your copy is used: {'; '.join(repeated)}."


def _left_out(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    rows = connection.execute(
        "from intermediate.int_surveys_left_out where not is_published and not is_of_some_ages order by all"
    ).df()
    for (is_general, reason), alike in rows.groupby(["is_for_every_method", "reason"]):
        each = "each " if len(alike) > 1 else ""
        yield (
            f"{'No method fits' if is_general else 'joint does not fit'} {len(alike):,} of your surveys, "
            f"{each}because {reason}: {surveys.named(alike)}. See left_out_reason in marts.surveys."
        )


def _by_age(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    rows = connection.execute(
        """
        select region, survey, is_of_some_ages, count(*) as groups
        from intermediate.int_own_surveys
        inner join intermediate.int_own_results using (region, survey, kind)
        where is_pooled
        group by region, survey, kind, is_of_some_ages
        order by all
        """
    ).df()
    if len(pooled := rows[~rows["is_of_some_ages"] & (rows["groups"] > 1)]):
        yield surveys.pooled_note(pooled)
    if len(partial := rows[rows["is_of_some_ages"]]):
        yield surveys.some_ages_note(partial)
    rows = connection.execute("from intermediate.int_age_results where not is_published order by all").df()
    for reason, alike in rows.groupby("reason"):
        remedy = _AGES_REMEDY if "ages are unknown" in str(reason) else ""
        each = "each " if len(alike) > 1 else ""
        yield (
            f"joint does not fit {len(alike):,} of your results by age, {each}because "
            f"{reason}: {surveys.named(alike)}.{remedy} See left_out_reason in marts.surveys_by_age."
        )


def _on_trust(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    rows = connection.execute(
        """
        from intermediate.int_surveys_listed
        anti join (from intermediate.int_surveys_left_out where reason not like '%some ages')
            using (region, survey, kind, is_published)
        where follows_vaccination and antibody_target is null
        order by all
        """
    ).df()
    if len(rows):
        yield surveys.no_target_note(rows)


def _renamed(connection: duckdb.DuckDBPyConnection) -> Iterator[str]:
    rows = connection.execute(
        """
        select distinct given.series, listed.series
        from raw.surveys as given
        inner join intermediate.int_surveys_listed as listed using (region, survey, kind)
        where not is_published and given.series <> listed.series
        order by all
        """
    ).fetchall()
    for given, listed in rows:
        yield f"Your series {given} is called {listed} in the results, because a built-in one has its name."
