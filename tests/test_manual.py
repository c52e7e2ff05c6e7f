import argparse
import dataclasses
import re
from pathlib import Path
from urllib.parse import unquote

import pytest

from flows.cli.arguments import build_parser
from flows.settings import Settings

ROOT = Path(__file__).parents[1]
MANUAL = sorted((ROOT / "docs").rglob("*.md"))
PAGES = [
    *sorted(ROOT.glob("*.md")),
    *MANUAL,
    ROOT / "benchmarks" / "README.md",
    *sorted((ROOT / "examples").rglob("*.md")),
]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def relative_links(page):
    links = re.findall(r'(?:\]\(|src=")([^\s)"]+)', re.sub(r"`[^`\n]*`", "", prose(page)))
    return [link for link in links if not re.match(r"\w+:", link)]


def broken_links(page):
    def resolves(link):
        path, _, anchor = unquote(link).partition("#")
        target = page.parent / path if path else page
        return target.exists() and (not anchor or anchor in anchors(target))

    return [link for link in relative_links(page) if not resolves(link)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_relative_link_and_anchor_resolves(page):
    assert broken_links(page) == []


def test_a_missing_file_or_heading_counts_as_broken(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# The paper's `x`\n[a](#the-papers-x) [b](page.md#comment) [`c`](gone.md) [d](https://example.org)\n"
        '<img src="gone.png">\n```sh\n# comment\n```\n'
    )
    assert broken_links(page) == ["page.md#comment", "gone.md", "gone.png"]


def test_the_readme_links_every_page():
    assert set(MANUAL) <= {ROOT / link for link in relative_links(ROOT / "README.md")}


@pytest.mark.slow
def test_every_query_in_the_manual_finds_rows_in_the_demo(demo_warehouse, query):
    page = (ROOT / "docs" / "queries.md").read_text(encoding="utf-8")
    queries = re.findall(r"^```sql\n(.*?)^```", page, flags=re.DOTALL | re.MULTILINE)
    assert queries
    for sql in queries:
        assert None not in query(demo_warehouse, sql)[0][:2], sql


def test_the_settings_page_names_every_command_flag_and_setting():
    [commands] = [each for each in build_parser()._actions if isinstance(each, argparse._SubParsersAction)]
    actions = [action for command in commands.choices.values() for action in command._actions]
    names = {
        *(f"undercount {name}" for name in commands.choices),
        *(flag for action in actions for flag in action.option_strings if flag.startswith("--")),
        *(setting.name for setting in dataclasses.fields(Settings)),
    }
    page = prose(ROOT / "docs" / "settings.md")
    assert {name for name in names if not re.search(rf"`\[*{name}[\]` ]", page)} == set()
