import socket

import pytest

from flows.orchestration.prefect_server import without_password
from tests.processes import python

A_FLOW = """
from pathlib import Path
from flows.orchestration.prefect_server import prefect_server

with prefect_server(Path.cwd(), Path("log")):
    from prefect import flow
    print(flow(lambda: 6 * 7, name="answer")())
"""


@pytest.mark.slow
def test_a_refresh_does_without_a_configured_server_that_is_silent(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"http://127.0.0.1:{silent.getsockname()[1]}/api"
        variables = {"PREFECT_API_URL": address, "PREFECT_HOME": str(tmp_path)}
        done = python("-c", A_FLOW, cwd=tmp_path, variables=variables)
    assert done.stdout == "42\n", done.stderr
    assert done.stderr.count("\n") == 1, done.stderr
    assert f"{address} does not answer" in done.stderr


def test_a_password_in_an_address_is_not_shown():
    assert without_password("https://me:secret@prefect.example/api") == "https://prefect.example/api"
