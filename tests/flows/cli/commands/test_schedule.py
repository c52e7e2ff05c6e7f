import os
import re
import shlex
import signal
from contextlib import contextmanager
from pathlib import Path
from subprocess import PIPE, STDOUT

import httpx
import pytest
from prefect import get_client
from prefect.settings import temporary_settings

from flows.cli.commands.schedule import deployment_name
from flows.scheduling.cron import Cron
from flows.scheduling.deployment import Deployment
from flows.settings import Settings
from tests.processes import Lines, eventually, is_alive

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends signals")

OFTEN = "* * * * * */5"


class Schedule(Lines):
    def __init__(self, process):
        super().__init__(process.stdout)
        self.process = process

    def stop(self, number):
        """Return the exit status, once every process that the command started has gone too."""
        _, *descendants = self.process.family()
        assert descendants
        self.process.send_signal(number)
        status = self.process.wait()
        eventually(lambda: not any(map(is_alive, descendants)))
        self.rest()
        assert "Traceback" not in self.text
        return status

    def private_server(self):
        [path] = shlex.split(self.wait_for(r"at it: \. (.*)")[1])
        return dict(line.removeprefix("export ").split("=") for line in Path(path).read_text().splitlines())


def read(server, things, **body):
    address, password = server["PREFECT_API_URL"], tuple(server["PREFECT_API_AUTH_STRING"].split(":"))
    answer = httpx.post(f"{address}/{things}/filter", json=body, auth=password, trust_env=False, timeout=60)
    return answer.raise_for_status().json()


def states(server, deployment):
    runs = read(
        server,
        "flow_runs",
        deployments={"name": {"any_": [deployment]}},
        flow_runs={"start_time": {"is_null_": False}},
        sort="START_TIME_ASC",
    )
    return [run["state_name"] for run in runs]


@pytest.fixture
def schedule(start_undercount):
    def start(folder, *flags, environment=()):
        variables = {"PREFECT_HOME": str(folder / "prefect"), **dict(environment)}
        return Schedule(
            start_undercount(folder, "schedule", *flags, variables=variables, stdout=PIPE, stderr=STDOUT)
        )

    return start


@pytest.mark.slow
def test_a_schedule_outlives_a_failed_run_publishes_the_next_and_leaves_nothing_when_killed(
    schedule, tmp_path, demo_data, query
):
    folder = tmp_path / "my project"
    (folder / "flows").mkdir(parents=True)
    for own in ("app.py", "flows/__init__.py"):
        (folder / own).write_text("raise SystemExit('the user\\'s own file was imported')")
    (folder / "data").symlink_to(demo_data)
    flags = ["--data", "data", "--methods", "demographic_ifr", "--regions", "IN", "--workers", 1]
    served = schedule(folder, "--cron", OFTEN, "--timezone", "Asia/Kolkata", *flags)
    name = served.wait_for(r"undercount-schedule/(\S+),")[1]
    (folder / "undercount.toml").write_text("sead = 7")
    server = served.private_server()
    served.wait_for(r"^  \w+ [\d-]+ \d\d:\d\d:\d[05] IST$")

    served.wait_for("Refresh failed .* did you mean seed")
    (folder / "undercount.toml").write_text("seed = 7")
    served.wait_for("Refresh published")

    warehouse = folder / "undercount.duckdb"
    assert query(warehouse, "select seed from meta.runs where outcome = 'published'") == [(7,)]
    assert query(warehouse, "select method, region from marts.region_summary") == [("demographic_ifr", "IN")]
    assert states(server, name)[0] == "Failed"
    assert "Completed" in states(server, name)
    wanted = {"Load the sources", "Fit demographic_ifr: IN", "Publish"}
    eventually(lambda: wanted <= {re.sub(r"-\w{3}$", "", run["name"]) for run in read(server, "task_runs")})

    served.wait_for("Start Prefect: done")
    assert any(run["state_name"] == "Skipped" for run in read(server, "flow_runs"))
    assert served.stop(signal.SIGKILL) == -signal.SIGKILL
    assert re.match("(SE)+S$", "".join("S" if word == "started" else "E" for word in outcomes(served)))


def outcomes(served):
    return re.findall(r"  Refresh (\w+)", served.text)


@pytest.mark.slow
def test_on_the_users_server_a_stopped_schedule_cancels_its_run_and_is_paused(
    schedule, tmp_path, demo_data, undercount
):
    # A schedule that is not due for a long time lends its server to play the user's.
    idle = ["--cron", "0 0 29 2 *", "--data", demo_data, "--warehouse", "idle.duckdb"]
    lender = schedule(tmp_path, *idle)
    server = lender.private_server()
    assert "Another schedule" in undercount(tmp_path, "schedule", *idle, check=False).stderr

    served = schedule(tmp_path, "--cron", OFTEN, "--data", demo_data, environment=server)
    name = served.wait_for(r"undercount-schedule/(\S+),")[1]
    served.wait_for(f"Prefect server: {server['PREFECT_API_URL']}/?$")
    served.wait_for("Load the sources: done")
    assert served.stop(signal.SIGTERM) == 0

    assert outcomes(served) == ["started", "stopped"]
    assert not (tmp_path / "undercount.duckdb").exists()
    assert states(server, name) == ["Cancelled"]
    assert [each["name"] for each in read(server, "deployments") if each["paused"]] == [name]
    [subflow] = read(server, "flow_runs", flows={"name": {"any_": ["undercount-refresh"]}})
    assert subflow["parameters"]["settings"]["data"] == str(demo_data)
    assert any("Load the sources: done" in log["message"] for log in read(server, "logs"))

    assert_only_our_own_pause_is_undone(server, name)

    [lent] = [each for each in read(server, "deployments") if not each["paused"]]
    with client_of(server) as client:
        client.delete_deployment(lent["id"])
    lender.wait_for("Error: The deployment was deleted")
    assert lender.process.wait() == 1


@contextmanager
def client_of(server):
    """Prefect's own, which tries again when the server's database is busy with another write."""
    settings = {key: server[key] for key in ("PREFECT_API_URL", "PREFECT_API_AUTH_STRING")}
    with temporary_settings(settings), get_client({"trust_env": False}, sync_client=True) as client:
        yield client


def assert_only_our_own_pause_is_undone(server, name):
    with client_of(server) as client:

        def restart():
            deployment = Deployment(client, name, Cron("0 0 29 2 *", "UTC"), "")
            return deployment, client.read_deployment_by_name(f"undercount-schedule/{name}")

        deployment, stored = restart()
        assert not stored.paused
        client.pause_deployment(stored.id)
        deployment.pause()
        deployment, stored = restart()
        assert stored.paused and deployment.is_paused


def test_a_configured_server_that_does_not_answer_is_refused(schedule, tmp_path, no_network):
    address = f"{no_network}/api"
    served = schedule(tmp_path, "--cron", OFTEN, "--data", ".", environment={"PREFECT_API_URL": address})
    served.wait_for(f"Error: The Prefect server at {address} does not answer")
    assert served.process.wait() == 1


def test_settings_are_checked_before_anything_starts(tmp_path, undercount):
    done = undercount(tmp_path, "schedule", "--cron", OFTEN, "--data", "missing", check=False)
    assert "missing is not a folder" in done.stderr
    assert not list(tmp_path.iterdir())


def test_a_deployment_is_named_for_its_file_and_its_fits():
    plain = deployment_name(Settings(warehouse=Path("my 100%.duckdb")))
    assert re.fullmatch(r"my-100-+\w{8}", plain)
    assert plain == deployment_name(Settings(warehouse=Path("my 100%.duckdb").absolute(), seed=1))
    assert plain != deployment_name(Settings(warehouse=Path("other/my 100%.duckdb")))
    assert plain != deployment_name(Settings(warehouse=Path("my 100%.duckdb"), methods=("sir",)))
