"""Held-out scores in four other countries, and the scores of a fit that is given no survey at all."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.joint.inputs import Inputs, data_of
from benchmarks.replication.refreshes import run_refresh
from benchmarks.replication.tables import markdown
from models_py.joint import validation
from models_py.joint.data import JointData
from models_py.joint.model import joint_model
from models_py.joint.settings import JointSettings
from models_py.joint.solver import solve
from tools.country_calibrations import calibrations
from undercount._answers.warehouse import read_only

# England's table of regions gives it no country, and so no calibration.
PLACES = ("spain", "england", "italy", "canada")


def error(rows: pd.DataFrame) -> str:
    return f"{np.nanmedian(abs(rows['predicted_share'] / rows['positive_share'] - 1)):.1%}"


def score(rows: pd.DataFrame) -> str:
    is_held = rows["positive_share"].between(rows["predicted_share_lower"], rows["predicted_share_upper"])
    return f"{error(rows)} ({is_held.mean():.0%})"


def unaided(data: JointData) -> pd.DataFrame:
    """Predict every survey from a fit that has none, with whatever calibration the regions have."""
    early = validation.up_to_surveys(data)
    wanted = early.surveys["is_fitted"].to_numpy(bool)
    posterior = solve(
        joint_model(replace(early, surveys=early.surveys.assign(is_fitted=False)), JointSettings())
    )
    return validation.predictions(posterior, wanted, 0, *early.regions.index)


def unseen_calibrations(inputs: Inputs) -> pd.DataFrame:
    """The seed as it would be if SeroTracker had no survey of these places."""
    given, folder = inputs.folder / "data", inputs.work / "unseen"
    shutil.copytree(given / "who", folder / "data" / "who", copy_function=shutil.copyfile, dirs_exist_ok=True)
    [path] = (given / "serotracker").glob("*.csv*")
    surveys = pd.read_csv(path, dtype=str, keep_default_na=False)
    (folder / "data" / "serotracker").mkdir(exist_ok=True)
    surveys[~surveys["country"].str.casefold().isin(PLACES)].to_csv(
        folder / "data" / "serotracker" / path.name, index=False
    )
    with read_only(
        run_refresh("unseen", ["--methods=joint", "--world", "--data=data"], folder)
    ) as connection:
        return calibrations(connection)


def tables(inputs: Inputs) -> dict[str, str]:
    rows, unseen = [], unseen_calibrations(inputs)
    for place in PLACES:
        with read_only(inputs.warehouse(place)) as connection:
            predicted = connection.sql("from marts.survey_predictions where is_held_out").df()
            connection.register("unseen", unseen)
            held_out = data_of(
                lambda query: connection.sql(query.replace("seeds.country_calibrations", "unseen")).df()
            )
        joint, baseline = (predicted[predicted["method"] == name] for name in ("joint", "scaled_cases"))
        shipped = inputs.data(place)
        alone = [score(unaided(data)) for data in (held_out, shipped, shipped.with_calibrations({}))]
        rows.append([place.title(), len(joint), score(joint), error(baseline), *alone])
    header = [
        "Country",
        "Results",
        "`joint`",
        "Scaled cases",
        "With no survey, here or in the calibration",
        "With no survey, and the shipped calibration",
        "With no survey or calibration",
    ]
    return {"joint_countries": markdown("joint_countries", header, rows)}
