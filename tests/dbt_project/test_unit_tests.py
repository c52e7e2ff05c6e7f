import shutil

import pytest

from tests.processes import dbt


@pytest.mark.slow
def test_dbts_unit_tests_pass(demo_warehouse, tmp_path):
    # They make their own rows, but take the columns' types from a built warehouse.
    shutil.copy(demo_warehouse, tmp_path / "undercount.duckdb")
    done = dbt(tmp_path / "undercount.duckdb", tmp_path, "test", "--select", "test_type:unit")
    assert "PASS=" in done.stdout and "PASS=0" not in done.stdout
