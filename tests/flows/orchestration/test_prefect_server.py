import socket

import pytest

from flows.orchestration.prefect_server import without_password
from tests.processes import python

ASK = """
import sys
from flows.orchestration.prefect_server import own_server
print(*own_server(), "prefect" in sys.modules)
"""
A_FLOW_WHOSE_FITS_FAIL = """
from pathlib import Path
from flows.scheduling.private_server import server_for_schedule

with server_for_schedule(Path.cwd(), Path("log")):
    from prefect import get_client
    from flows.orchestration import flow_run
    from flows.outcome import Outcome
    from flows.progress import Progress
    from flows.settings import Settings

    flow_run.report_results = lambda *_: None
    steps = lambda run_task: run_task("Fit", lambda: Outcome((), "sir failed"), "OH")
    print(flow_run.run_as_flow(steps, Settings(), Progress(), None).failure)
    with get_client(sync_client=True) as client:
        [run] = client.read_flow_runs()
    print(run.state.type.value, run.state.name, run.state.message)
"""


@pytest.fixture
def silent():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/api"


@pytest.mark.slow
def test_a_refresh_does_without_a_named_server_that_is_silent(tmp_path, silent, undercount, monkeypatch):
    monkeypatch.setenv("PREFECT_API_URL", silent)
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    (tmp_path / "data").mkdir()
    done = undercount(tmp_path, "refresh", "--data", "data", check=False)
    note, *_, error = done.stderr.splitlines()
    assert f"{silent} does not answer" in note and "The refresh goes on" in note
    assert "cannot run" in error


def test_prefect_is_not_even_loaded_where_nothing_names_a_server(tmp_path):
    (tmp_path / "pyproject.toml").write_text('[project]\ndependencies = ["prefect"]')
    assert python("-c", ASK, cwd=tmp_path, variables={"HOME": str(tmp_path)}).stdout == "False None False\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "text"),
    [
        (".prefect/profiles.toml", 'active = "team"\n[profiles.team]\nPREFECT_API_URL = "{}"'),
        (".env", "PREFECT_API_URL={}"),
        ("prefect.toml", '[api]\nurl = "{}"'),
        ("pyproject.toml", '[tool.prefect.api]\nurl = "{}"'),
    ],
)
def test_a_server_is_found_wherever_prefect_keeps_settings(tmp_path, no_network, name, text):
    (tmp_path / ".prefect").mkdir()
    address = f"{no_network}/api"
    (tmp_path / name).write_text(text.format(address))
    done = python("-c", ASK, cwd=tmp_path, variables={"HOME": str(tmp_path)})
    assert f"{address} does not answer" in done.stdout


@pytest.mark.slow
def test_a_run_that_published_although_fits_failed_ends_in_a_state_that_says_so(tmp_path):
    done = python("-c", A_FLOW_WHOSE_FITS_FAIL, cwd=tmp_path, variables={"PREFECT_HOME": str(tmp_path)})
    assert done.stdout == "sir failed\nCOMPLETED FitsFailed sir failed\n"


def test_a_password_in_an_address_is_not_shown():
    assert without_password("https://me:secret@prefect.example/api") == "https://prefect.example/api"
