"""The public flow, deployed with Prefect's own commands to a real server and worker on loopback."""

import socket
from functools import partial

import httpx
import numpy as np
import pandas as pd
import pytest

from tests.processes import eventually, installed


class Team:
    """A data team's Prefect."""

    def __init__(self, start, folder, home):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        address = f"http://127.0.0.1:{self.port}/api"
        self.api = httpx.Client(base_url=address, trust_env=False, timeout=60)
        variables = {
            "PREFECT_HOME": str(home),
            "PREFECT_API_URL": address,
            "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
            "PREFECT_WORKER_QUERY_SECONDS": "1",
            "DO_NOT_TRACK": "1",
            "no_proxy": "*",
        }
        self.start = partial(start, installed("prefect"), cwd=folder, variables=variables)

    def answers(self):
        try:
            return self.api.get("/health").is_success
        except httpx.TransportError:
            return False

    def post(self, path, **body):
        """Prefect answers 503 while its SQLite file is locked, and expects its clients to ask again."""

        def answered():
            response = self.api.post(path, json=body)
            return response.status_code != 503 and response

        return eventually(answered).raise_for_status().json()

    def of_run(self, things, run):
        chosen = {"flow_run_id": {"any_": [run["id"]]}}
        return self.post(f"/{things}/filter", **{things: chosen})

    def run(self, deployment, **parameters):
        """Wait for the run to end."""
        run = self.post(f"/deployments/{deployment['id']}/create_flow_run", parameters=parameters)
        return eventually(
            lambda: (now := self.api.get(f"/flow_runs/{run['id']}").json())["end_time"] is not None and now
        )


@pytest.fixture
def team(start, project, tmp_path):
    team = Team(start, project, tmp_path / "prefect")
    with team.api:
        team.start("server", "start", "--host", "127.0.0.1", "--port", team.port, "--no-ui")
        eventually(team.answers)
        yield team


def write_reports(path):
    """One wave in one region. With no survey, its fit has a warning."""
    cases = 20 + 500 * np.exp(-(np.linspace(-3, 3, 140) ** 2))
    counts = {"new_cases": cases.astype(int), "new_deaths": np.roll(cases / 50, 14).astype(int)}
    rows = {"region": "North", "population": 2_000_000, "date": pd.date_range("2020-03-01", periods=140)}
    pd.DataFrame(rows | counts).to_csv(path, index=False)


@pytest.mark.slow
def test_a_worker_runs_the_deployed_flow_and_prefect_shows_what_happened(team, project, query):
    team.start("worker", "start", "--pool", "pool", "--type", "process")
    eventually(lambda: team.post("/work_pools/filter"))
    assert team.start("deploy", "undercount.flow.refresh", "--name", "daily", "--pool", "pool").wait() == 0
    [deployment] = team.post("/deployments/filter")
    assert "date" in str(deployment["parameter_openapi_schema"]["properties"]["through"])

    # The tests' mirror refuses every connection.
    failed = team.run(
        deployment, warehouse="new.duckdb", methods=["sir"], settings={"download": {"attempts": 1}}
    )
    assert failed["state_type"] == "FAILED"
    assert "could not be downloaded" in failed["state"]["message"]
    eventually(
        lambda: any(
            task["name"].startswith("Download covid_tracking") and task["state_type"] == "FAILED"
            for task in team.of_run("task_runs", failed)
        )
    )

    write_reports(project / "reports.csv")
    run = team.run(deployment, sources={"reports": "reports.csv"}, methods=["joint"], workers=1)
    assert run["state_type"] == "COMPLETED", run["state"]["message"]
    assert query(project / "undercount.duckdb", "select distinct region from joint_draws") == [("North",)]
    eventually(lambda: any(task["name"].startswith("Publish") for task in team.of_run("task_runs", run)))
    assert any("Load the sources: done" in log["message"] for log in team.of_run("logs", run))
    [artifact] = team.of_run("artifacts", run)
    assert "| joint | North |" in artifact["data"] and "- warning: joint (North)" in artifact["data"]
