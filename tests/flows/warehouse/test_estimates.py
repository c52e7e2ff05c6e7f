import datetime
from dataclasses import replace

import pandas as pd
import pytest

from flows.catalogue import METHODS
from flows.reuse import method_reuse
from flows.settings import ADAPTER, Settings
from flows.warehouse import estimates, failures
from flows.warehouse.draft import draft_of
from models_py.results import Diagnostics, Fit, no_estimates, summary_table

APART = METHODS["bias_analysis"]
TOGETHER = replace(APART, fits_together=True)


def fit(region, value=1.0, seconds=1.0):
    summary = summary_table(pd.Timestamp("2021-01-01"), 100, {"ifr": [value] * 3}, 0.95)
    return Fit(region, Diagnostics(seconds=seconds), {"summary": summary})


@pytest.fixture
def connection(tmp_path):
    with draft_of(tmp_path / "w.duckdb") as draft, draft.connect() as connection:
        estimates.create_tables(connection)
        connection.execute(
            "create schema intermediate; create table intermediate.int_regions as "
            "from (values ('A', 'P'), ('B', 'P'), ('P', null)) as _ (region, parent);"
            "create table intermediate.int_counties as "
            "from (values ('a', 'A'), ('b', 'B')) as _ (region, parent)"
        )
        yield connection


def store(connection, method, fits, named=(), run_id=2):
    estimates.store(connection, method, fits, run_id, estimates.wanted(connection, method, named))
    return connection.execute(
        "select region, run_id, status, estimate from estimates.fits "
        "left join estimates.summary using (method, region) order by region"
    ).fetchall()


@pytest.fixture
def refresh(connection):
    store(connection, APART, [fit("A"), fit("B"), fit("P")], run_id=1)
    return lambda *fits, keep_others: store(connection, APART, fits, ["A"] if keep_others else [])


def test_an_unchanged_fit_keeps_its_run_and_its_total(refresh):
    assert refresh(fit("A", seconds=9), keep_others=True) == [(each, 1, "ok", 1) for each in "ABP"]


def test_a_region_refitted_alone_keeps_its_neighbour_and_withdraws_the_total(refresh):
    assert refresh(fit("A", 2), keep_others=True) == [
        ("A", 2, "ok", 2),
        ("B", 1, "ok", 1),
        ("P", 2, "skipped", None),
    ]
    assert refresh(fit("A", 2), fit("B"), fit("P"), keep_others=False)[2] == ("P", 2, "ok", 1)


def test_a_refitted_district_withdraws_every_total_above_it(connection):
    store(connection, APART, [fit(region) for region in "ABPab"], run_id=1)
    rows = store(connection, APART, [fit("a", 2)], ["a"])
    assert [region for region, _, status, _ in rows if status == "skipped"] == ["A", "P"]


def test_a_full_run_drops_regions_that_it_no_longer_has(refresh):
    assert refresh(fit("A"), keep_others=False) == [("A", 1, "ok", 1)]


def test_regions_fitted_together_are_published_as_named_and_always_from_one_fit(connection):
    def publish(value, *named):
        rows = store(connection, TOGETHER, [fit(region, value) for region in "ABPab"], named)
        return {region: estimate for region, _, _, estimate in rows}

    assert publish(1, "A") == {"A": 1, "a": 1}
    assert publish(2, "B") == dict.fromkeys("ABPab", 2)


def test_tables_of_unlike_columns_are_stored_each_under_its_own_region(connection):
    splits = {"A": {"covers": ["x", "y"]}, "B": {"testing_share": [0.5]}, "P": {"covers": ["z"]}}
    store(connection, APART, [Fit(r, Diagnostics(), {"split": pd.DataFrame(s)}) for r, s in splits.items()])
    rows = connection.sql(
        "select region, covers, testing_share from estimates.bias_analysis_split order by all"
    )
    assert rows.fetchall() == [("A", "x", None), ("A", "y", None), ("B", None, 0.5), ("P", "z", None)]


def total(region, value=1.0, members=("A", "B")):
    return replace(fit(region, value), diagnostics=Diagnostics(members=members))


def broken(region, status="failed"):
    return no_estimates(region, status, "It broke. Try again.")


def marks(connection):
    return dict(
        connection.sql("select region, failure from estimates.fits where failure is not null").fetchall()
    )


@pytest.mark.parametrize("status", ["failed", "skipped"])
def test_a_fit_with_no_estimates_keeps_the_last_and_its_total_until_it_has_some_again(connection, status):
    good = [fit("A"), fit("B"), total("P")]
    store(connection, APART, good, run_id=1)
    for run_id in (2, 3):
        rows = store(
            connection, APART, [broken("A", status), fit("B", 2), total("P", 2, ["B"])], run_id=run_id
        )
        assert rows == [("A", 1, "ok", 1), ("B", 2, "ok", 2), ("P", 1, "ok", 1)]
        assert marks(connection) == {"A": "it broke; try again", "P": "a new total would lack A"}
    assert store(connection, APART, good, run_id=4)[0] == ("A", 1, "ok", 1)
    assert marks(connection) == {}


def test_counties_are_kept_with_their_failed_state_but_hold_back_neither_state_nor_nation(connection):
    store(connection, TOGETHER, [*map(fit, "ABab"), total("P")], run_id=1)
    store(connection, TOGETHER, [fit("A", 2), fit("B", 2), total("P", 2), broken("a"), fit("b", 2)])
    assert marks(connection).keys() == {"a"}
    rows = store(connection, TOGETHER, [*map(broken, "ABP")], run_id=3)
    assert [estimate for *_, estimate in rows] == [2, 2, 2, 1, 2]
    assert marks(connection).keys() == set("ABPab")


def test_a_region_that_fails_alone_leaves_its_neighbour_and_total_unmarked(connection, refresh):
    assert refresh(broken("A"), keep_others=True) == [(each, 1, "ok", 1) for each in "ABP"]
    assert marks(connection).keys() == {"A"}
    assert failures.summary(connection, {APART.name: ["B"]}) is None
    assert "A job of sir failed" in failures.summary(connection, {"sir": ()}, broken=["sir"])
    assert failures.summary(connection, {APART.name: ["A"]}) == (
        "bias_analysis failed for A (it broke; try again), and the estimates of run 1 are kept."
    )


@pytest.mark.parametrize(
    ("choice", "is_kept"),
    [
        ({}, True),
        ({"through": datetime.date(2021, 6, 1)}, True),
        ({"through": datetime.date(2020, 6, 1)}, False),
        ({"from_scratch": True}, False),
        ({"bias_analysis": replace(Settings().bias_analysis, published_scenarios=False)}, False),
    ],
)
def test_only_a_skip_that_the_user_chose_drops_estimates(connection, refresh, choice, is_kept):
    settings = ADAPTER.dump_json(Settings()).decode()
    connection.execute("insert into meta.runs (run_id, settings) values (1, ?)", [settings])
    given_up = failures.given_up(connection, APART, Settings(**choice))
    estimates.store(connection, APART, [broken("A", "skipped"), broken("B")], 2, dispensable=given_up)
    assert ("A" in marks(connection), "B" in marks(connection)) == (is_kept, True)


def test_a_method_that_gives_no_fit_at_all_is_reported_and_tried_again(connection):
    estimates.record_unfitted(connection, APART, "failed", "It broke.", 1)
    assert failures.summary(connection, {APART.name: ()}) == (
        "bias_analysis failed (it broke), and it has no estimates to keep."
    )
    assert store(connection, APART, [fit("A")]) == [("A", 2, "ok", 1)]
    method_reuse.mark_current(connection, APART.name, "basis")
    estimates.record_unfitted(connection, APART, "skipped", "It needs data.", 3)
    assert marks(connection) == {"A": "it needs data"}
    assert not method_reuse.is_current(connection, APART.name, "basis")
