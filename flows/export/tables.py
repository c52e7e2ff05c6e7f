"""One CSV or Parquet file for each mart."""

from collections.abc import Mapping
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.compute
import pyarrow.csv
import pyarrow.parquet

from flows.export import about
from flows.export.files import staged
from flows.export.marts import Mart
from undercount import __version__
from undercount._answers import history

LONGEST_NAME = 100
# The rule of the explorer's downloads, for Arrow's regular expressions, in which \s is only ASCII.
_FORMULA_START = r"^([\t\r\n]|[\s\pZ\x0b\x1c-\x1f\x85]*[=+\-@])"


def export_tables(
    connection: duckdb.DuckDBPyConnection, files: Mapping[str, Mart], notes: Path, suffix: str
) -> None:
    """Write each mart under its file's name, beside ``notes``, which describes them."""
    folder = notes.parent
    origin = {"undercount_version": __version__, "run_id": str(history.latest_run(connection) or "")}
    with staged(folder) as stage:
        for name, mart in files.items():
            if suffix == "csv":
                write_csv(mart.batches(connection, as_cells=True), stage(folder / name))
            else:
                _write_parquet(mart, mart.batches(connection, as_cells=False), stage(folder / name), origin)
        about.write_text(about.marts_sections(connection, files), stage(notes))


def write_csv(batches: pa.RecordBatchReader, path: Path) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers are untouched."""
    names = _as_text(pa.array(batches.schema.names)).to_pylist()
    schema = pa.schema(zip(names, batches.schema.types, strict=True))
    with path.open("wb") as file, pyarrow.csv.CSVWriter(file, schema) as writer:
        for batch in batches:
            writer.write_batch(pa.record_batch([_as_text(column) for column in batch.columns], schema=schema))


def _as_text(column: pa.Array) -> pa.Array:
    if not (pa.types.is_string(column.type) or pa.types.is_large_string(column.type)):
        return column
    return pyarrow.compute.replace_substring_regex(column, _FORMULA_START, r"'\1")


def _write_parquet(mart: Mart, batches: pa.RecordBatchReader, path: Path, origin: Mapping[str, str]) -> None:
    fields = [
        field.with_metadata({"description": column.description})
        for field, column in zip(batches.schema, mart.columns, strict=True)
    ]
    schema = pa.schema(fields, metadata={"description": mart.description, **origin})
    with path.open("wb") as file, pyarrow.parquet.ParquetWriter(file, schema) as writer:
        for batch in batches:
            writer.write_batch(batch)
