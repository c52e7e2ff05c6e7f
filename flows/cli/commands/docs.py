"""`undercount docs`: dbt's documentation site, with lineage, as one page that needs no server."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import webbrowser
from pathlib import Path

from flows.cli.desktop import has_desktop
from flows.dbt import PROJECT
from flows.errors import UserError
from flows.export.files import staged
from flows.settings import Settings
from undercount._answers import warehouse

DEFAULT_PAGE = Path("undercount-docs.html")
# dbt's page carries a tracker, which is switched off. With this, the browser would not let it load anyway.
NO_REQUESTS = (
    '<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" '
    "content=\"default-src 'unsafe-inline' 'unsafe-eval' data: blob:\">"
)


def run(settings: Settings, arguments: argparse.Namespace) -> None:
    page = arguments.output or DEFAULT_PAGE
    if page.is_dir():
        page /= DEFAULT_PAGE
    with staged(page) as stage, tempfile.TemporaryDirectory(prefix="undercount-docs-") as folder:
        # dbt opens its database for writing, so it gets a copy.
        copy = Path(folder) / f"{warehouse.CATALOG}.duckdb"
        with warehouse.read_only(settings.warehouse):
            partial = stage(page)
            shutil.copyfile(settings.warehouse, copy)
        print("dbt is describing every table.", file=sys.stderr, flush=True)
        partial.write_text(_generate(copy).replace("<head>", f"<head>{NO_REQUESTS}", 1), encoding="utf-8")
    print(f"Wrote {page}. The button at its bottom right shows the lineage.", flush=True)
    if not arguments.no_browser and has_desktop():
        webbrowser.open(page.resolve().as_uri())


def _generate(database: Path) -> str:
    folder = database.parent
    places = {"project-dir": PROJECT, "profiles-dir": PROJECT, "target-path": folder, "log-path": folder}
    flags = [
        "--static",
        "--quiet",
        "--no-use-colors",
        "--no-send-anonymous-usage-stats",
        "--no-version-check",
    ]
    flags += [f"--{name}={path}" for name, path in places.items()]
    # What the user has set for their own dbt projects does not apply to this one.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}
    done = subprocess.run(
        [sys.executable, "-c", "from dbt.cli.main import cli; cli()", "docs", "generate", *flags],
        cwd=folder,
        env={**environment, "UNDERCOUNT_DBT_DATABASE": database.name, "DO_NOT_TRACK": "1"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        raise UserError(f"dbt could not write its documentation:\n{(done.stdout + done.stderr).strip()}")
    return (folder / "static_index.html").read_text(encoding="utf-8")
