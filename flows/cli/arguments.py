"""The ``undercount`` command. Each sub-command is imported only when it runs, to keep start-up short."""

import argparse
import dataclasses
import importlib
import os
import re
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from flows.cli import encodings
from flows.errors import UserError
from flows.settings import Settings, entries, load_settings, read_assignments, split_list
from undercount import __version__
from undercount._answers.warehouse import WarehouseError


def _named_path(text: str) -> tuple[str, Path]:
    name, _, path = text.partition("=")
    if not name or not path:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=PATH, like covid_tracking=history.csv")
    return name.strip(), Path(path).expanduser()


def _named_header(text: str) -> tuple[str, str]:
    name, _, header = text.partition("=")
    if not name.strip() or not header.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=HEADER, like cumulative_deaths=deceduti")
    return name.strip(), header.strip()


def _named_people(text: str) -> tuple[str, int]:
    parts = re.fullmatch(r"(.+)=\s*([1-9]\d{0,10}|[1-9]\d{0,2}([,_]\d{3}){1,3})\s*", text)
    if not parts:
        raise argparse.ArgumentTypeError(f"{text!r} is not REGION=PEOPLE, like Portugal=10300000")
    return parts[1].strip(), int(parts[2].replace(",", ""))


def _names(text: str) -> list[str]:
    if not (names := split_list(text)):
        raise argparse.ArgumentTypeError("name at least one, or leave the flag out for all")
    return names


def _add_set_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        dest="assignments",
        action="append",
        metavar="KEY=VALUE",
        help="any setting of undercount.toml, like joint.drift=2; may be repeated",
    )


def _add_reading_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--as-of", metavar="DATE", help="use sources with releases as they stood on this day")
    parser.add_argument("--date-order", choices=["mdy", "dmy"], help="how to read a date like 1/5/2021")
    parser.add_argument("--decimal-mark", choices=[".", ","], metavar="MARK", help="'.' or ',', for 1.234")
    parser.add_argument(
        "--column",
        dest="columns",
        type=_named_header,
        action="append",
        metavar="NAME=HEADER",
        help="which column holds what, like new_cases=nuovi_positivi; may be repeated",
    )
    parser.add_argument(
        "--measure", metavar="NAME", help="what reports count where no header says, like cumulative_deaths"
    )
    parser.add_argument(
        "--population",
        dest="populations",
        type=_named_people,
        action="append",
        metavar="REGION=PEOPLE",
        help="for reports that give none, like Portugal=10300000; may be repeated",
    )


def _add_fitting_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--methods", type=_names, metavar="A,B", help="the methods to run (default: all)")
    parser.add_argument(
        "--counties", action=argparse.BooleanOptionalAction, help="add US counties to joint, or drop them"
    )
    parser.add_argument("--preset", choices=["default", "paper"], help="paper keeps each paper's flaws")
    parser.add_argument("--seed", type=int, metavar="N", help="the same seed gives the same numbers")
    parser.add_argument("--workers", type=int, metavar="N", help="processes to fit in (default: one a core)")
    parser.add_argument("--from-scratch", action="store_const", const=True, help="reuse no earlier work")
    _add_set_flag(parser)


def _add_refresh_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data", type=Path, metavar="DIR", help="read this folder, and download nothing")
    parser.add_argument(
        "--source",
        dest="sources",
        type=_named_path,
        action="append",
        metavar="NAME=PATH",
        help="read one source from elsewhere; may be repeated",
    )
    parser.add_argument("--regions", type=_names, metavar="IN,OH", help="the regions to fit (default: all)")
    parser.add_argument(
        "--world", action=argparse.BooleanOptionalAction, help="add every country to joint, or drop them"
    )
    parser.add_argument("--through", metavar="DATE", help="use no report after this day, like 2021-01-06")
    parser.add_argument("--dask", metavar="ADDRESS", help="fit on the Dask cluster with this scheduler")
    _add_fitting_flags(parser)
    _add_reading_flags(parser)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="undercount",
        description="How many people were really infected with SARS-CoV-2, where and when.",
        epilog="Start with `undercount demo`. Settings: undercount.toml, then the environment, then flags.",
    )
    parser.add_argument("--version", action="version", version=f"undercount {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        child = commands.add_parser(name, help=summary, description=summary)
        child.add_argument("--warehouse", type=Path, metavar="FILE", help="default: undercount.duckdb")
        child.add_argument(
            "--config", type=Path, metavar="FILE", help="default: undercount.toml, if it exists"
        )
        return child

    refresh = command("refresh", "Load the sources, fit the methods and publish the warehouse.")
    _add_refresh_flags(refresh)
    refresh.add_argument("--strict", action="store_true", help="exit with 3 if it publishes but a fit failed")

    estimate = command(
        "estimate", "Say how many people in a place were infected: this week, by a date, or in a period."
    )
    estimate.add_argument(
        "place", nargs="*", metavar="PLACE", help="a name, code or FIPS (default: the largest place)"
    )
    estimate.add_argument("--date", metavar="DATE", help="like 2021-01-31 (default: the latest week)")
    estimate.add_argument("--from", dest="start", metavar="DATE", help="a period's first day, month or year")
    estimate.add_argument("--to", dest="end", metavar="DATE", help="its last (default: the latest week)")
    estimate.add_argument(
        "--and",
        dest="others",
        nargs="+",
        action="append",
        metavar="PLACE",
        help="another place, taken together with the first; may be repeated",
    )
    estimate.add_argument("--age", metavar="GROUP", help="one age group: 0-17, 18-49, 50-64 or 65+")
    estimate.add_argument("--run", type=int, metavar="N", help="the answer as that run published it")
    estimate.add_argument("--format", choices=["text", "csv", "json"], default="text")

    demo = command("demo", "Run the same pipeline on a simulated epidemic whose truth is known.")
    _add_fitting_flags(demo)
    demo.add_argument("--no-app", action="store_true", help="do not open the explorer afterwards")

    app = command("app", "Open the explorer in a browser, on this machine only.")
    app.add_argument("--port", type=int, metavar="N", help="default: 8501, or a free one if that is taken")
    app.add_argument("--no-browser", action="store_true", help="only print the address")

    sql = command("sql", "Run a read-only query.")
    sql.add_argument("query", metavar="QUERY", help="SQL, or - to read it from standard input")
    sql.add_argument("--format", choices=["table", "csv", "json"], default="table")
    sql.add_argument(
        "--attach",
        action="append",
        metavar="[NAME=]FILE",
        help="another warehouse, to read as NAME.marts.answers; may be repeated",
    )

    check = command("check", "Read one file as a refresh would, and print its rows as CSV.")
    check.add_argument("name", metavar="NAME", help="the source, such as covid_tracking")
    check.add_argument("file", type=Path, metavar="FILE", help="or a folder of reports or line lists")
    check.add_argument("--regions", type=_names, metavar="IN,OH", help="the regions to show (default: all)")
    _add_reading_flags(check)
    _add_set_flag(check)

    command("status", "Say what the warehouse holds, and which fits fell short.")

    export = command("export", "Write marts as files, or the estimates as hubverse quantile tables.")
    export.add_argument("marts", nargs="*", metavar="MART", help="default: all but the posterior draws")
    export.add_argument(
        "--format", choices=["csv", "parquet", "xlsx", "hubverse"], help="default: as --output ends, or csv"
    )
    export.add_argument(
        "--output", "-o", type=Path, metavar="PATH", help="a folder, a workbook, or one mart's file"
    )

    schedule = command("schedule", "Refresh on a schedule, as a Prefect deployment, until stopped.")
    schedule.add_argument("--cron", required=True, metavar="EXPRESSION", help='such as "0 6 * * *"')
    schedule.add_argument("--timezone", metavar="ZONE", help="such as America/Chicago (default: UTC)")
    _add_refresh_flags(schedule)

    docs = command("docs", "Open dbt's documentation of every table, with lineage.")
    docs.add_argument("--output", "-o", type=Path, metavar="FILE", help="default: undercount-docs.html")
    docs.add_argument("--no-browser", action="store_true", help="only write the page")
    return parser


def settings_of(arguments: argparse.Namespace) -> Settings:
    given = {entry.name: getattr(arguments, entry.name, None) for entry in dataclasses.fields(Settings)}
    if len({path for name, path in given["sources"] or () if name == "reports"}) > 1:
        print(
            "Only the last --source reports is read; for several files, name their folder.", file=sys.stderr
        )
    given |= {name: dict(given[name] or ()) for name in ("sources", "columns", "populations")}
    flags = {name: value for name, value in given.items() if value is not None}
    assignments = getattr(arguments, "assignments", None) or ()
    for name in sorted(dict(entries(flags)).keys() & dict(entries(read_assignments(assignments)))):
        print(f"--set {name} is ignored, because that setting's own flag is given too.", file=sys.stderr)
    return load_settings(arguments.config, flags, assignments=assignments)


def main(argv: Sequence[str] | None = None) -> int:
    encodings.use_utf8()
    parser = build_parser()
    given = vars(parser.parse_args(argv))
    arguments = argparse.Namespace(**{name: encodings.restored(value) for name, value in given.items()})
    if not arguments.command:
        parser.print_help()
        return 0
    try:
        settings = settings_of(arguments)
        status = importlib.import_module(f"flows.cli.commands.{arguments.command}").run(settings, arguments)
        sys.stdout.flush()
        return status or 0
    except (UserError, WarehouseError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 128 + signal.SIGINT
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again on closing the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
