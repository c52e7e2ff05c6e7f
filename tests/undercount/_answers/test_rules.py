"""Answers that are made as they are asked for, beside those that dbt stores."""

import tarfile
from pathlib import Path

import duckdb
import pytest

from undercount._answers import rules
from undercount._answers.warehouse import read_only

PACKED = Path(__file__).parents[2] / "flows/warehouse/formats"


def differences(connection, one, other):
    assert connection.sql(f"{one} limit 1").fetchall()
    return connection.sql(f"({one} except all {other}) union all ({other} except all {one})").fetchall()


@pytest.mark.slow
def test_a_methods_answers_are_exactly_the_marts_where_it_is_the_one_to_quote(one_method_warehouse):
    with read_only(one_method_warehouse) as connection:
        derived = f"from {rules.source(connection, 'sir')}"
        assert connection.sql(derived).description == connection.table("answers").description
        assert differences(connection, derived, "from answers") == []


@pytest.mark.slow
def test_a_warehouse_without_the_mart_gives_exactly_the_same_answers(demo_copy):
    with duckdb.connect(demo_copy) as connection:
        connection.execute("alter table marts.answers rename to stored")
    with read_only(demo_copy) as connection:
        assert differences(connection, f"from {rules.source(connection)}", "from stored") == []


@pytest.mark.parametrize(("version", "mart", "day"), [(1, "daily", "date"), (2, "weekly", "week_ending")])
def test_each_method_answers_from_a_released_format_with_the_figures_it_holds(tmp_path, version, mart, day):
    with tarfile.open(PACKED / f"format-{version}.tar.xz") as packed:
        packed.extract("undercount.duckdb", tmp_path, filter="data")
    figures = "select region, {}, columns('^cumulative_infections'), columns('^ever_infected') from {}"
    with read_only(tmp_path / "undercount.duckdb") as connection:
        for (method,) in connection.sql("select method from methods").fetchall():
            held = f"""
                (from infections_{mart} where method = '{method}' and cumulative_infections is not null
                qualify {day} = max({day}) over (partition by region, yearweek({day} + 1)))
            """
            answered = figures.format("as_of" if version == 1 else day, rules.source(connection, method))
            assert differences(connection, answered, figures.format(day, held)) == []
