import shutil
from pathlib import Path

import duckdb
import pytest
from streamlit.testing.v1 import AppTest

import app
from tests import made_world

APP = Path(app.__file__).parent


@pytest.fixture(autouse=True)
def skip_component_scan(monkeypatch):
    """Each AppTest would search every installed package for components, of which the app uses none."""
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", list)


@pytest.fixture
def open_view(monkeypatch):
    """Run a view inside the explorer's frame: ``open_view("region", warehouse, region="IN")``."""

    def run(view, warehouse, **url):
        monkeypatch.setenv("UNDERCOUNT_WAREHOUSE", str(warehouse))
        page = AppTest.from_file(APP / "main.py", default_timeout=60)
        page.query_params.update(url)
        page.switch_page(f"views/{view}.py").run()
        assert not page.exception
        return page

    return run


@pytest.fixture
def full_view(open_view, demo_warehouse):
    """A view on the demo's warehouse, which has every method: ``full_view("sir", region="IN")``."""
    return lambda view, **url: open_view(view, demo_warehouse, **url)


@pytest.fixture
def one_method_view(open_view, one_method_warehouse):
    """A view on a warehouse that has only sir, for Indiana alone."""
    return lambda view, **url: open_view(view, one_method_warehouse, **url)


@pytest.fixture(scope="session")
def page_text():
    """All the prose on a page, as it reads once Markdown's escapes are gone."""

    def read(page):
        kinds = ("title", "header", "subheader", "markdown", "caption", "info", "warning", "error")
        text = "\n".join(element.value for kind in kinds for element in getattr(page, kind))
        return text.replace("\\", "").replace("\u2060", "")

    return read


@pytest.fixture
def changed_warehouse(tmp_path, demo_warehouse):
    """A copy of the demo's warehouse after some SQL."""

    def change(sql):
        path = Path(shutil.copy(demo_warehouse, tmp_path / "changed.duckdb"))
        with duckdb.connect(path) as connection:
            connection.execute(sql)
        return path

    return change


@pytest.fixture(scope="session")
def world(quick_refresh, tmp_path_factory):
    """A warehouse of countries alone, and what its refresh printed."""
    folder = tmp_path_factory.mktemp("world")
    made_world.write(folder / "data", ("DEU", "US", "IND", "KEN", "GEO", "TKM"), last_week="2022-01-29")
    return folder / "undercount.duckdb", quick_refresh(folder, "--data", "data", "--world").stdout
