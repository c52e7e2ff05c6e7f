import pandas as pd
import pytest

from app.widgets.downloads import to_csv


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", " =1", "\tx"])
def test_text_cannot_become_a_formula_in_a_cell_or_a_heading(text):
    assert to_csv(pd.DataFrame({text: [text]})).decode().splitlines() == [f"'{text}", f"'{text}"]


def test_negative_numbers_and_blanks_are_untouched():
    frame = pd.DataFrame({"change": [-1.5, None], "note": [None, "fell"]})
    assert to_csv(frame).decode().splitlines() == ["change,note", "-1.5,", ",fell"]
