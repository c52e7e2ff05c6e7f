"""Markdown tables, and their places between the marker comments of docs/performance.md."""

import os
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import psutil

PATH = Path(__file__).resolve().parents[1] / "docs" / "performance.md"
_BLOCK = re.compile(r"<!-- begin (\w+) -->\n(.*?)\n<!-- end \1 -->", re.DOTALL)


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---", *["---:"] * (len(headings) - 1)], *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    # A virtual machine may give one name to processors that are years apart.
    text = details.read_text() if details.exists() else ""
    found = dict(re.findall(r"(model name|cpu family)\s*: (.*)", text))
    model = f"{found['model name']} (family {found['cpu family']})" if len(found) == 2 else platform.machine()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return (
        f"Measured on {cores} cores of {model}, with "
        f"{psutil.virtual_memory().total / 1e9:.0f} GB of memory, {platform.system()} and "
        f"Python {platform.python_version()}."
    )


def record(path: Path, hardware: str, name: str, text: str) -> None:
    """Replace one section. It names its own machine, if that is not the one at the head of the page."""
    document = path.read_text(encoding="utf-8")
    blocks = dict(_BLOCK.findall(document))
    if name not in blocks:
        raise ValueError(f"{path} lacks the comments <!-- begin {name} --> and <!-- end {name} -->.")
    blocks[name] = text if hardware in (text, blocks.get("hardware")) else f"{text}\n\n{hardware}"
    updated = _BLOCK.sub(
        lambda at: f"<!-- begin {at[1]} -->\n{blocks[at[1]]}\n<!-- end {at[1]} -->", document
    )
    path.write_text(updated, encoding="utf-8")
