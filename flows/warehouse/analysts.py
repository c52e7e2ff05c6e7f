"""Tell what analysts made in a warehouse from what refreshes made, and keep it out of harm's way."""

import hashlib
import itertools
from collections.abc import Callable
from pathlib import Path

import duckdb

from flows.dbt import PROJECT
from flows.warehouse.tables import quoted
from undercount._answers import draws
from undercount._answers.warehouse import has_mart, literal

OUR_SCHEMAS = ("meta", "raw", "seeds", "staging", "intermediate", "estimates", "marts")
_IS_OUR_MACRO = "(function_name = 'draws_of' and contains(macro_definition, 'joint_county_draws'))"
Name = tuple[str, str]


def our_tables(connection: duckdb.DuckDBPyConnection) -> set[Name]:
    """The tables that the last refresh left, as far as they still exist."""
    tables = {name for name, kind in _relations(connection).items() if kind == "table"}
    if ("meta", "tables") not in tables:
        # A warehouse from before that list. An analyst's own table is most likely among the marts.
        marts = {model.stem for model in (PROJECT / "models" / "marts").rglob("*.sql")}
        return {
            (schema, name)
            for schema, name in tables
            if schema in OUR_SCHEMAS and (schema != "marts" or name in marts)
        }
    return tables & set(connection.execute("select schema_name, table_name from meta.tables").fetchall())


def record_our_tables(draft: duckdb.DuckDBPyConnection) -> None:
    draft.execute(
        """
        delete from meta.tables;
        insert into meta.tables by name
        select schema_name, table_name from duckdb_tables() where schema_name in ? order by all
        """,
        [list(OUR_SCHEMAS)],
    )


def create_our_macro(connection: duckdb.DuckDBPyConnection) -> None:
    """``marts.draws_of``, unless an analyst has given that name to a macro of their own."""
    query = f"""
        from duckdb_functions()
        where database_name = current_database() and schema_name = 'marts' and function_name ilike 'draws_of'
            and not {_IS_OUR_MACRO}
    """
    if has_mart(connection, "answers_by_age") and not connection.execute(query).fetchall():
        draws.create_macro(connection)


def clear_our_schemas(draft: duckdb.DuckDBPyConnection) -> bool:
    """Drop from a draft what dbt could overwrite or trip over. Return whether there was any such thing."""
    ours = our_tables(draft)
    indexes = _indexes_on(draft, ours)
    theirs = {
        name: kind for name, kind in _relations(draft).items() if name[0] in OUR_SCHEMAS and name not in ours
    }
    for name in indexes:
        draft.execute(f"drop index {quoted(*name)}")
    # The newest first, since a table cannot go before one whose foreign key points to it.
    for name, kind in reversed(theirs.items()):
        draft.execute(f"drop {kind} if exists {quoted(*name)} cascade")
    return bool(indexes or theirs)


def replace_our_tables(
    connection: duckdb.DuckDBPyConnection, draft: Path, note: Callable[[str], None]
) -> None:
    """Put a draft's tables in place of ours in a copy of the warehouse. All else in the copy stays."""
    old = our_tables(connection)
    indexes = _indexes_on(connection, old)
    for name in old:
        connection.execute(f"drop table {quoted(*name)}")
    connection.execute(f"checkpoint; attach {literal(draft)} as draft (read_only)")
    new = connection.execute("select schema_name, table_name from draft.meta.tables").fetchall()
    _rename_clashes(connection, set(new), note)
    for name in new:
        connection.execute(f"create schema if not exists {quoted(name[0])}")
        connection.execute(f"create table {quoted(*name)} as from {quoted('draft', *name)}")
    _copy_comments(connection, set(new))
    connection.execute("detach draft")
    create_our_macro(connection)
    for name, statement in indexes.items():
        try:
            connection.execute(statement)
        except (duckdb.BinderException, duckdb.CatalogException, duckdb.ConstraintException):
            note(
                f"Your index {'.'.join(name)} no longer fits its table, and was dropped. It was: {statement}"
            )


def digest(connection: duckdb.DuckDBPyConnection) -> str:
    """Changes when an analyst's definitions or rows do."""
    ours = our_tables(connection)
    definitions = connection.execute(
        f"""
        select schema_name, name, definition, comment from (
            select database_name, schema_name, table_name as name, sql as definition, comment
            from duckdb_tables()
            union all select database_name, schema_name, view_name, sql, comment from duckdb_views()
            union all select database_name, schema_name, index_name, sql, comment from duckdb_indexes()
            union all select database_name, schema_name, sequence_name, sql, comment from duckdb_sequences()
            union all select database_name, schema_name, type_name, '', comment from duckdb_types()
            union all select database_name, schema_name, function_name, macro_definition, comment
            from duckdb_functions() where not {_IS_OUR_MACRO}
        )
        where database_name = current_database() order by all
        """
    ).fetchall()
    rows = [
        connection.execute(f"select count(*), sum(hash(row(*columns(*)))) from {quoted(*name)}").fetchall()
        for name, kind in sorted(_relations(connection).items())
        if kind == "table" and name not in ours
    ]
    theirs = [definition for definition in definitions if definition[:2] not in ours]
    return hashlib.sha256(repr((theirs, rows)).encode()).hexdigest()


def _relations(connection: duckdb.DuckDBPyConnection) -> dict[Name, str]:
    """Each table and view with its kind, oldest first."""
    rows = connection.execute(
        """
        select schema_name, table_name, 'table', table_oid as age
        from duckdb_tables() where database_name = current_database()
        union all
        select schema_name, view_name, 'view', view_oid
        from duckdb_views() where database_name = current_database() and not internal
        order by age
        """
    ).fetchall()
    return {(schema, name): kind for schema, name, kind, _ in rows}


def _indexes_on(connection: duckdb.DuckDBPyConnection, tables: set[Name]) -> dict[Name, str]:
    rows = connection.execute("select schema_name, table_name, index_name, sql from duckdb_indexes()")
    return {(schema, name): sql for schema, table, name, sql in rows.fetchall() if (schema, table) in tables}


def _rename_clashes(
    connection: duckdb.DuckDBPyConnection, ours: set[Name], note: Callable[[str], None]
) -> None:
    relations = _relations(connection)
    taken = ours | {(schema.lower(), name.lower()) for schema, name in relations}
    for (schema, name), kind in relations.items():
        if (schema.lower(), name.lower()) not in ours:
            continue
        candidates = (f"{name}_yours{number if number > 1 else ''}" for number in itertools.count(1))
        free = next(each for each in candidates if (schema.lower(), each.lower()) not in taken)
        # DuckDB renames no table that has an index.
        indexes = _indexes_on(connection, {(schema, name)})
        for index in indexes:
            connection.execute(f"drop index {quoted(*index)}")
        connection.execute(f"alter {kind} {quoted(schema, name)} rename to {quoted(free)}")
        note(f"undercount needs the name {schema}.{name}, so your {kind} is now {schema}.{free}.")
        for statement in indexes.values():
            note(f"Its index was dropped. It was: {statement}")


def _copy_comments(connection: duckdb.DuckDBPyConnection, tables: set[Name]) -> None:
    comments = connection.execute(
        """
        select 'table', [schema_name, table_name], comment
        from duckdb_tables() where database_name = 'draft' and comment is not null
        union all
        select 'column', [schema_name, table_name, column_name], comment
        from duckdb_columns() where database_name = 'draft' and comment is not null
        """
    ).fetchall()
    connection.begin()
    for kind, name, comment in comments:
        if tuple(name[:2]) in tables:
            connection.execute(f"comment on {kind} {quoted(*name)} is {literal(comment)}")
    connection.commit()
