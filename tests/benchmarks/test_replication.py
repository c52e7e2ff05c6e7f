import re

import duckdb
import pytest

from benchmarks.replication.__main__ import PAGES
from benchmarks.replication.refreshes import JANUARY_FIGURES, REFRESHES, flags_of, require_inputs
from benchmarks.replication.tables import QUERIES, ReplicationError, markdown, rewrite, tables_of
from flows.cli.arguments import build_parser, settings_of

JOINT_TABLES = [
    *("joint_fading", "joint_england", "joint_years", "joint_replay", "joint_trend"),
    *(f"joint_{name}" for name in ("assumptions", "countries", "nuts", "people", "revisions", "simulated")),
    *(f"counties_{name}" for name in ("simulated", "spain")),
    *(f"world_{name}" for name in ("scores", "calibration", "ihme", "omicron")),
]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "reference").mkdir()
    (tmp_path / JANUARY_FIGURES).write_text(
        "state,ifr_pct,ifr_pct_lower,ifr_pct_upper,ever_infected_pct,ever_infected_pct_lower,"
        "ever_infected_pct_upper,undercount,undercount_lower,undercount_upper\nVT,1,0.5,2,10,5,20,3,2,4\n"
    )
    return tmp_path


def january_table(folder, as_of="2021-01-06", is_simulated=False):
    with duckdb.connect(folder / "w.duckdb") as connection:
        connection.execute(
            f"""
            create schema marts;
            create table marts.regions as select {is_simulated} as is_simulated;
            create table marts.region_summary as select
                'sir' as method, 'VT' as region, date '{as_of}' as as_of, 'warning' as fit_status,
                0.011 as ifr, 0.006 as ifr_lower, 0.021 as ifr_upper, 0.11 as ever_infected_share,
                0.06 as ever_infected_share_lower, 0.21 as ever_infected_share_upper,
                3.1 as undercount_factor, 2.1 as undercount_factor_lower, 4.1 as undercount_factor_upper
            """
        )
    return tables_of("sir_january", folder / "w.duckdb", folder / "reference")["sir_january"]


def test_our_figures_stand_beside_the_published_ones_with_any_warning(folder):
    assert january_table(folder).splitlines()[-3:] == [
        "| Fatality rate | 1 of 1 | 10% | 20% | 1 |",
        "| Ever infected | 1 of 1 | 10% | 20% | 1 |",
        "| Infections per case | 1 of 1 | 3% | 5% | 1 |",
    ]


@pytest.mark.parametrize(
    ("change", "message"), [({"as_of": "2021-03-07"}, "lacks figures"), ({"is_simulated": True}, "simulated")]
)
def test_a_warehouse_of_another_run_is_refused(folder, change, message):
    with pytest.raises(ReplicationError, match=message):
        january_table(folder, **change)


def test_only_the_text_between_a_tables_own_markers_is_replaced(tmp_path):
    page = tmp_path / "page.md"
    rest = "<!-- end -->\nProse\n<!-- replication: b -->\nkept\n<!-- end -->\n"
    page.write_text(f"<!-- replication: a -->\nold\n{rest}")
    rewrite([page], "a", markdown("a", ["x"], [[1]]))
    assert page.read_text() == f"<!-- replication: a -->\n\n| x |\n|---|\n| 1 |\n\n{rest}"


def test_a_lost_end_marker_costs_no_prose(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("<!-- replication: a -->\nProse\n<!-- replication: b -->\n<!-- end -->\n")
    with pytest.raises(ReplicationError, match="No page has"):
        rewrite([page], "a", "table")


def test_each_query_has_one_filled_place_in_the_manual():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    queries = [query.stem for name in REFRESHES for query in QUERIES.glob(f"{name}/*.sql")]
    assert sorted(re.findall(r"<!-- replication: (\w+) -->\n\n[|`]", text)) == sorted(
        [*queries, "first_answer", "brief", "how_close", *JOINT_TABLES]
    )


@pytest.mark.parametrize("name", REFRESHES)
def test_each_refresh_has_valid_flags_and_downloads_nothing(folder, name):
    assert (
        settings_of(build_parser().parse_args(["refresh", *flags_of(name, folder)])).data == folder / "data"
    )


def test_missing_inputs_are_named_before_anything_runs(folder):
    with pytest.raises(ReplicationError, match=r"wu_2020\.csv"):
        require_inputs(folder)
