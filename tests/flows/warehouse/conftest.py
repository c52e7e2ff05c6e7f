import shutil
import sys
from subprocess import PIPE

import pytest

from flows.warehouse.draft import draft_of
from tests.processes import Lines

ANALYST = """
import sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
for line in sys.stdin:
    print(connection.execute(line).fetchall(), flush=True)
connection.close()
"""


class Analyst:
    """A connection in another process."""

    def __init__(self, process):
        self.process, self._answers = process, Lines(process.stdout)
        self.run("select 1")

    def run(self, sql):
        print(sql, file=self.process.stdin, flush=True)
        return self._answers.wait_for(".+")[0]

    def close(self):
        self.process.stdin.close()
        self.process.wait()

    def crash(self):
        self.process.kill()
        self.close()


@pytest.fixture
def analyst(start):
    def connect(path, read_only=False):
        return Analyst(start(sys.executable, "-c", ANALYST, path, read_only, stdin=PIPE, stdout=PIPE))

    return connect


@pytest.fixture(scope="session")
def publish():
    """A refresh that builds marts.t, holding ``x``, in the way dbt does. Returns its notes."""

    def run(path, x=1, sql="select 1", meanwhile=lambda: None):
        notes = []
        with draft_of(path, notes.append) as draft:
            with draft.connect() as connection:
                connection.execute(
                    f"""
                    create schema if not exists marts;
                    create or replace table marts.t as select {x} as x;
                    comment on table marts.t is 'A mart'; comment on column marts.t.x is 'It''s x';
                    {sql}
                    """
                )
            meanwhile()
            draft.publish()
        return " ".join(notes)

    return run


@pytest.fixture(scope="session")
def first_published(tmp_path_factory, publish):
    folder = tmp_path_factory.mktemp("published")
    publish(folder / "w.duckdb")
    return folder


@pytest.fixture
def path(tmp_path, first_published):
    return shutil.copytree(first_published, tmp_path, dirs_exist_ok=True) / "w.duckdb"
