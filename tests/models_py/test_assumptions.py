"""The manual gives only the constants that matter most, and sends its readers to these files for the rest."""

import re
from pathlib import Path

import pytest

MODELS = Path(__file__).parents[2] / "models_py"


def unexplained(source):
    return re.findall(r"^(?!#).*\n(?=([A-Z][A-Z_]+)\b[^=\n]* = )", source, re.MULTILINE)


@pytest.mark.parametrize("package", ["joint", "joint/ages", "world"])
def test_every_constant_has_a_comment_above_it(package):
    assert unexplained((MODELS / package / "assumptions.py").read_text(encoding="utf-8")) == []


def test_a_comment_explains_only_the_line_below_it():
    assert unexplained("# Why.\nONE = 1\nTWO, THREE = 2, 3\nFOUR: int = 4\n") == ["TWO", "FOUR"]
