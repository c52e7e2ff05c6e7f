import pandas as pd
import pytest

from flows.methods.base import Method
from flows.warehouse import estimates
from flows.warehouse.draft import draft_of
from models_py.results import Diagnostics, Fit, summary_table

METHOD = Method("m", needs=(), queries={}, estimate=lambda run: [])


def fit(region, value=1.0, seconds=1.0):
    summary = summary_table(pd.Timestamp("2021-01-01"), 100, {"ifr": [value] * 3}, 0.95)
    return Fit(region, Diagnostics(seconds=seconds), {"summary": summary})


@pytest.fixture
def refresh(tmp_path):
    with draft_of(tmp_path / "w.duckdb") as draft, draft.connect() as connection:
        connection.execute(
            "create schema intermediate; create table intermediate.int_regions as "
            "from (values ('A', 'P'), ('B', 'P'), ('P', null)) as regions (region, parent)"
        )
        estimates.replace(connection, METHOD, [fit("A"), fit("B"), fit("P")], 1, keep_others=False)

        def run(*fits, keep_others):
            estimates.replace(connection, METHOD, fits, 2, keep_others=keep_others)
            return connection.execute(
                "select region, run_id, status, estimate from estimates.fits "
                "left join estimates.summary using (method, region) order by region"
            ).fetchall()

        yield run


def test_an_unchanged_fit_keeps_its_run_and_its_total(refresh):
    assert refresh(fit("A", seconds=9), keep_others=True) == [(each, 1, "ok", 1) for each in "ABP"]


def test_a_region_refitted_alone_keeps_its_neighbour_and_withdraws_the_total(refresh):
    assert refresh(fit("A", 2), keep_others=True) == [
        ("A", 2, "ok", 2),
        ("B", 1, "ok", 1),
        ("P", 2, "skipped", None),
    ]
    assert refresh(fit("A", 2), fit("B"), fit("P"), keep_others=False)[2] == ("P", 2, "ok", 1)


def test_a_full_run_drops_regions_that_it_no_longer_has(refresh):
    assert refresh(fit("A"), keep_others=False) == [("A", 1, "ok", 1)]
