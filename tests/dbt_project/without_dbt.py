"""Build dbt's models without dbt, which takes longer to start than the cleaning takes to run."""

import duckdb

from flows import dbt_in_memory
from flows.dbt_in_memory import relation
from flows.settings import Settings
from flows.warehouse import estimates, raw
from flows.warehouse.tables import create_shared_tables
from undercount._answers.warehouse import has_table


class Models:
    """A warehouse in memory. Indexing it by a model's name builds that model and gives its rows."""

    def __init__(self, connection):
        self.connection, self.built, self.rows = connection, set(), {}
        connection.execute("create schema if not exists intermediate")

    def build(self, name):
        is_lacking = not has_table(self.connection, "estimates", "joint_streams")
        if is_lacking and dbt_in_memory.reads(name, "estimates.joint_streams"):
            estimates.create_tables(self.connection)
        dbt_in_memory.build(self.connection, name, self.built)

    def __getitem__(self, name):
        if name not in self.rows:
            self.build(name)
            self.rows[name] = self.connection.sql(f"from {relation(name)} order by all").df()
        return self.rows[name]


def cleaned(reports=None, **settings):
    """Load the files that the settings name, and any further rows of ``raw.reports``."""
    connection = duckdb.connect(config={"threads": 1})
    create_shared_tables(connection)
    raw.load_sources(connection, Settings(**settings), lambda note: None)
    raw.load_settings(connection, Settings(**settings), is_simulated=False)
    if reports is not None:
        connection.execute("insert into raw.reports by name from reports")
    return Models(connection)
