"""Turn queries into Markdown tables, and put each between its markers in the manual."""

import re
from collections.abc import Sequence
from pathlib import Path

import duckdb

from undercount._answers.warehouse import NO_DOWNLOADS, literal

QUERIES = Path(__file__).parent


class ReplicationError(Exception):
    """The text gives the remedy."""


def tables_of(refresh: str, warehouse: Path, reference: Path) -> dict[str, str]:
    """Run each query in the refresh's folder. A table has its file's name."""
    try:
        with duckdb.connect(config=dict(NO_DOWNLOADS)) as connection:
            connection.execute(f"attach {literal(warehouse)} as undercount (read_only); use undercount.marts")
            connection.execute(f"set variable reference = {literal(reference)}")
            connection.execute((QUERIES / "macros.sql").read_text(encoding="utf-8"))
            if connection.execute("from regions where is_simulated").fetchall():
                raise ReplicationError(f"{warehouse} holds simulated data; name one made from real files.")
            return {
                query.stem: _table(connection, query) for query in sorted(QUERIES.glob(f"{refresh}/*.sql"))
            }
    except duckdb.Error as error:
        raise ReplicationError(f"{warehouse} does not give the tables of {refresh}: {error}") from None


def _table(connection: duckdb.DuckDBPyConnection, query: Path) -> str:
    rows = connection.execute(query.read_text(encoding="utf-8")).fetchall()
    return markdown(query.stem, [column[0] for column in connection.description], rows)


def markdown(name: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A null is a figure that the warehouse lacks. A cell that is meant to be blank is ''."""
    if not rows or any(None in row for row in rows):
        raise ReplicationError(f"The warehouse lacks figures for {name}; look at `undercount status`.")
    head, *body = ("| " + " | ".join(map(str, row)) + " |" for row in [header, *rows])
    return "\n".join([head, "|" + "---|" * len(header), *body])


def rewrite(pages: Sequence[Path], name: str, table: str) -> Path:
    """Replace what lies between the table's markers, and return the page that has them."""
    start, end = f"<!-- replication: {name} -->", "<!-- end -->"
    block = re.compile(f"{re.escape(start)}(?:(?!<!--).)*{re.escape(end)}", re.DOTALL)
    for page in pages:
        text = page.read_text(encoding="utf-8")
        if found := block.search(text):
            before, after = text[: found.start()], text[found.end() :]
            page.write_text(f"{before}{start}\n\n{table}\n\n{end}{after}", encoding="utf-8", newline="\n")
            return page
    raise ReplicationError(f"No page has {start} and then {end}; add them where the table belongs.")
