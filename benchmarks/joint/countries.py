"""Held-out scores in four other countries, and the scores of a fit that is given no survey at all."""

import numpy as np
import pandas as pd

from benchmarks.joint.inputs import Inputs
from benchmarks.replication.tables import markdown
from models_py.joint import validation
from models_py.joint.settings import JointSettings
from undercount._answers.warehouse import read_only

PLACES = ("spain", "england", "italy", "canada")


def error(rows: pd.DataFrame) -> str:
    return f"{np.nanmedian(abs(rows['predicted_share'] / rows['positive_share'] - 1)):.1%}"


def score(rows: pd.DataFrame) -> str:
    is_held = rows["positive_share"].between(rows["predicted_share_lower"], rows["predicted_share_upper"])
    return f"{error(rows)} ({is_held.mean():.0%})"


def tables(inputs: Inputs) -> dict[str, str]:
    rows = []
    for place in PLACES:
        with read_only(inputs.warehouse(place)) as connection:
            predicted = connection.sql("from marts.survey_predictions where is_held_out").df()
        joint, baseline = (predicted[predicted["method"] == name] for name in ("joint", "scaled_cases"))
        data = validation.up_to_surveys(inputs.data(place))
        unaided = validation.predict_fold(data, list(data.regions.index), JointSettings(), 0)
        rows.append([place.title(), len(joint), score(joint), error(baseline), score(unaided)])
    header = ["Country", "Results", "`joint`", "Scaled cases", "With no survey"]
    return {"joint_countries": markdown("joint_countries", header, rows)}
