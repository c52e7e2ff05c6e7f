"""`import undercount`, as a notebook or a script uses it."""

import os
import sys

import duckdb
import pytest

import undercount as package
from flows.warehouse.draft import draft_of
from tests.processes import python


@pytest.fixture
def small(project):
    with draft_of(project / "undercount.duckdb") as draft:
        with draft.connect() as connection:
            connection.execute(
                "create schema if not exists marts; create table marts.regions as "
                "from (values ('IN', 6.7, false), ('OH', 11.7, false)) as t (region, millions, is_simulated)"
            )
        draft.publish()
    return draft.published


def printed_by_python(folder, *arguments, **variables):
    return python(*arguments, cwd=folder, variables=variables).stdout.strip()


def test_a_query_gives_a_frame_and_takes_parameters(small):
    frame = package.query("select region, millions from regions where region = ?", small, parameters=["OH"])
    assert frame.to_dict("records") == [{"region": "OH", "millions": 11.7}]


@pytest.mark.parametrize(
    ("sql", "message"), [("from regoins", "regions"), ("delete from regions", "read-only")]
)
def test_a_query_that_cannot_run_raises_our_error(small, sql, message):
    with pytest.raises(package.Error, match=message):
        package.query(sql, small)


def test_a_missing_warehouse_is_named(tmp_path):
    with pytest.raises(package.Error, match=r"no warehouse at .*absent"):
        package.query("select 1", tmp_path / "absent")


def test_simulated_data_come_with_a_warning(small):
    with duckdb.connect(small) as connection:
        connection.execute("update marts.regions set is_simulated = true")
    with pytest.warns(UserWarning, match="Simulated data"):
        package.query("select 1", small)


def test_a_projects_modules_and_ours_do_not_hide_each_other(project, small):
    script = "import app, undercount; n = len(undercount.query('from regions')); print(app.WHOSE, n)"
    assert printed_by_python(project, "-c", script) == "theirs 2"
    assert "refresh" in printed_by_python(project, "-m", "undercount", "--help")
    (project / "flows/__init__.py").unlink()
    assert printed_by_python(project, "-c", "from flows.pipeline import WHOSE; print(WHOSE)") == "theirs"


def test_a_mistaken_argument_is_named(tmp_path):
    with pytest.raises(package.Error, match="In the arguments, sead is not a setting; did you mean seed"):
        package.refresh(tmp_path / "w.duckdb", sead=1)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_a_script_refreshes_whatever_its_folder_and_variables(project, demo_copy, demo_data):
    # With no guard on its top level, which a process started by multiprocessing would run again.
    (project / "script.py").write_text(
        "import sys, app, flows.pipeline, undercount\n"
        "path = undercount.refresh('w.duckdb', data=sys.argv[1], methods='demographic_ifr')\n"
        "print(path.name, undercount.query('from runs', path)['outcome'].tolist(), flows.pipeline.WHOSE)\n"
    )
    demo_copy.rename(project / "w.duckdb")
    variables = {"ALL_PROXY": "socks4://127.0.0.1:1", "NO_PROXY": "fd00::/8", "DBT_TARGET": "prod"}
    variables["PYTHONPATH"] = os.pathsep.join([str(project), *sys.path])
    printed = printed_by_python(project, "script.py", demo_data, **variables)
    assert printed == "w.duckdb ['published', 'published'] theirs"
