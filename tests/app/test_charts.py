import pandas as pd

from app import charts


def test_extrapolated_days_get_a_stroke_of_their_own_that_meets_the_fitted_one():
    frame = pd.DataFrame({"day": [1, 2, 3, 4], "value": 1.0, "is_extrapolated": [False, False, True, True]})
    line, _ = charts.estimates(frame, "day", "value", series="sir")["layer"]
    strokes = line["data"].groupby(["stroke", "is_extrapolated"])["day"].apply(sorted).to_dict()
    assert strokes == {(0, False): [1, 2, 3], (1, True): [3, 4]}
