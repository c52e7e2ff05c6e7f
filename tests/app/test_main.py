"""Every page, inside the frame that they share."""

import shutil
from pathlib import Path

import duckdb
import pytest

import app

VIEWS = sorted(path.stem for path in Path(app.__file__).with_name("views").glob("[!_]*.py"))


@pytest.mark.slow
@pytest.mark.parametrize("view", VIEWS)
def test_a_page_draws_on_the_full_warehouse_and_marks_simulated_data(view, full_view):
    page = full_view(view)
    assert page.title
    assert "Simulated data" in page.warning[0].value
    assert not any("lacks a table" in note.value or "has not been run" in note.value for note in page.info)
    assert view in ("trust", "sql") or page.get("vega_lite_chart")


@pytest.mark.slow
@pytest.mark.parametrize("view", VIEWS)
def test_a_page_draws_on_a_one_method_warehouse_or_says_what_to_run(view, one_method_view, page_text):
    text = page_text(one_method_view(view))
    assert "lacks a table" not in text
    if view in ("joint", "deconvolution", "bias_analysis", "demographic_ifr"):
        assert f"undercount refresh --methods {view}" in text


@pytest.mark.parametrize("view", VIEWS)
def test_a_missing_warehouse_gets_the_command_that_builds_one(view, open_view, tmp_path, page_text):
    assert "undercount demo" in page_text(open_view(view, tmp_path / "absent.duckdb"))
    assert not list(tmp_path.iterdir())


def test_a_file_that_is_no_warehouse_is_named(open_view, tmp_path, page_text):
    (tmp_path / "notes.txt").write_text("Not a database")
    assert "notes.txt is not a warehouse" in page_text(open_view("overview", tmp_path / "notes.txt"))


@pytest.mark.slow
def test_a_warehouse_that_lacks_a_mart_asks_for_a_refresh(open_view, changed_warehouse, page_text):
    path = changed_warehouse("drop table marts.region_summary")
    assert f"undercount demo --no-app --warehouse {path}`" in page_text(open_view("overview", path))


@pytest.mark.slow
def test_an_open_page_holds_no_lock_and_shows_the_next_warehouse(
    open_view, tmp_path, demo_warehouse, one_method_warehouse
):
    path = Path(shutil.copy(one_method_warehouse, tmp_path))
    page = open_view("overview", path)
    assert "Indiana" in page.subheader[0].value
    duckdb.connect(path).close()
    Path(shutil.copy(demo_warehouse, tmp_path / "next.duckdb")).replace(path)
    assert "United States" in page.run().subheader[0].value


@pytest.mark.slow
@pytest.mark.parametrize(
    ("view", "link"),
    [
        ("overview", {"method": "sir", "measure": "reproduction_number"}),
        ("region", {"region": "OH", "compare": ["IN"], "method": "sir", "through": "2020-11"}),
        ("region", {"methods": ["sir", "deconvolution"]}),
        ("sir", {"section": "parameters", "region": "OH", "parameter": "eta"}),
        ("deconvolution", {"section": "admissions", "scale": "linear"}),
        ("trust", {"yardstick": "commercial", "scored": "sir"}),
        ("sql", {"table": "region_summary"}),
    ],
)
def test_a_link_of_the_first_release_sets_the_same_controls(full_view, view, link):
    page = full_view(view, **link)
    assert {key: page.session_state[key] for key in link} == link
