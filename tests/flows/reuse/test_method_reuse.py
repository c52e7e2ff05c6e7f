from dataclasses import replace
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from flows.catalogue import SIR
from flows.reuse.method_reuse import basis_of, is_current, mark_current
from flows.settings import Settings
from flows.warehouse import steps
from flows.warehouse.tables import create_shared_tables

INPUTS = {"days": pd.DataFrame({"region": ["IN", "OH"], "deaths": [1, 2]})}


@pytest.fixture
def marked():
    with duckdb.connect() as connection:
        create_shared_tables(connection)
        connection.execute(
            "insert into estimates.fits (method, region, fingerprint) values ('sir', 'IN', 'a')"
        )
        mark_current(connection, "sir", "basis")
        yield connection


def test_the_basis_follows_inputs_and_settings_but_not_other_methods_or_where_the_refresh_runs():
    settings = Settings()
    basis = basis_of(SIR, settings, INPUTS)
    assert basis_of(SIR, replace(settings, data=Path("elsewhere"), workers=3), INPUTS) == basis
    assert (
        basis_of(SIR, replace(settings, bias_analysis=replace(settings.bias_analysis, draws=1234)), INPUTS)
        == basis
    )
    assert basis_of(SIR, settings, {"days": INPUTS["days"].assign(deaths=[1, 3])}) != basis
    for change in ({"seed": 1}, {"regions": ("IN",)}, {"sir": replace(settings.sir, draws=1234)}):
        assert basis_of(SIR, replace(settings, **change), INPUTS) != basis


def test_a_mark_holds_for_one_method_and_basis_until_a_refresh_from_scratch(marked):
    assert is_current(marked, "sir", "basis")
    assert not is_current(marked, "sir", "another")
    assert not is_current(marked, "deconvolution", "basis")
    steps.forget(marked)
    assert not is_current(marked, "sir", "basis")


@pytest.mark.parametrize(
    "change", ["delete from estimates.fits", "update estimates.fits set fingerprint = 'b'"]
)
def test_a_mark_lapses_when_a_stored_fit_changes(marked, change):
    marked.execute(change)
    assert not is_current(marked, "sir", "basis")
