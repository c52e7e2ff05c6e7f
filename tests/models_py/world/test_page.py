import re
from pathlib import Path

from models_py.world import assumptions

PAGE = Path(__file__).parents[3] / "docs" / "methods" / "world.md"


def test_the_page_names_every_assumption_and_no_other():
    named = set(re.findall(r"`([A-Z_]+_[A-Z_]+|[A-Z]{6,})`", PAGE.read_text(encoding="utf-8")))
    assert named == {name for name in vars(assumptions) if name.isupper()}
