from pathlib import Path

from models_py.world import assumptions

PAGE = Path(__file__).parents[3] / "docs" / "methods" / "world.md"


def test_the_constants_that_the_page_gives_are_those_of_the_code():
    page = " ".join(PAGE.read_text(encoding="utf-8").split())
    high, upper, lower, low = assumptions.POVERTY.values()
    assert lower == low
    assert f"{high:g} for high income, {upper:g} for upper middle income, and {low:g} for poorer" in page
    assert f"silent for {assumptions.SILENT_WEEKS} weeks" in page
    assert f"reported nothing for {assumptions.DRY_WEEKS} weeks" in page
    assert ("towards one infection per person" in page) == (assumptions.OMICRON_INFECTIONS == 1)
    assert ("over a million people" in page) == (assumptions.LARGE_POPULATION == 1_000_000)
