import pandas as pd
import pytest

from app.parts import by_age
from app.parts.trust_line import Grade, Trust


@pytest.mark.parametrize(
    ("total", "grade"), [(Grade.GOOD, Grade.FAIR), (Grade.WEAK, Grade.WEAK), (Grade.UNTESTED, Grade.UNTESTED)]
)
def test_the_ages_are_trusted_no_more_than_their_total(total, grade):
    assert by_age.no_better_than(Trust(Grade.FAIR, ""), Trust(total, "")).grade == grade


def test_a_caveat_about_some_ages_names_them():
    caveats = ["It has 35 results. All wane.", "It has 70 results. All wane.", "It has 70 results. All wane."]
    rows = pd.DataFrame({"age_group": ["0-17", "18-64", "65+"], "caveat": caveats})
    assert by_age.caveat_of(rows) == "All wane. 0-17: It has 35 results. 18-64 and 65+: It has 70 results."
