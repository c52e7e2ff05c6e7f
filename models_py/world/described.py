"""The calibration in words, as rows of the joint model's table of parameters."""

import numpy as np
import pandas as pd
from scipy import special

from models_py.joint.described import COLUMNS
from models_py.joint.settings import LEVEL
from models_py.world import assumptions as assumed
from models_py.world.calibration import Calibration

TERM = "calibration"
FITTED = {
    "level": "Infections over those that deaths imply, in a rich country whose deaths imply one a head",
    "poverty": "How much higher that is in a country below upper middle income",
    "size": "The slope in the log of the infections a head that deaths imply",
    "size by poverty": "What is added to that slope in a country below upper middle income",
    "excess": "The slope in the log of excess over reported deaths",
    "deaths": "The weight of deaths alone, against cases and deaths together, in the size of each wave",
    "Omicron": "Infections since Omicron came, over those assumed",
    "Omicron by poverty": "How much higher that is in a country below upper middle income",
    "fading": "The change each year in infections for each report, beyond that assumed",
    "assays": "What surveys find, over what the usual assay would",
    "regional": "What a regional survey finds in a rich country, over a national one",
    "local": "What a local survey finds in a rich country, over a national one",
    "part by poverty": "What is added to those two in a country below upper middle income",
}
LEARNT = {
    "country": "a country's level",
    "poverty": "a country's further level, below upper middle income",
    "size": "a country's slope in size",
    "drift": "the drift in a country's level",
    "national survey": "a national survey's error, beyond sampling",
    "other survey": "a regional or local survey's error, beyond sampling",
    "other surveys together": "the error that a country's regional and local surveys share",
}


def parameter_table(calibration: Calibration) -> pd.DataFrame:
    reach = special.ndtri((1 + LEVEL) / 2) * np.sqrt(np.diag(calibration.covariance))
    rows: list[tuple[object, ...]] = [
        (
            f"{TERM}: {name}",
            "fitted",
            f"{FITTED[name]} (log scale)",
            at,
            at - by,
            at + by,
            LEVEL,
            TERM,
            None,
            name,
        )
        for name, at, by in zip(assumed.COEFFICIENTS, calibration.coefficients, reach, strict=True)
    ]
    for name, sd in calibration.sds.items():
        description = f"Sd, on the log scale, of {LEARNT[name]}"
        rows.append((f"sd of {TERM}: {name}", "learnt", description, sd, *[np.nan] * 3, TERM, None, name))
    return pd.DataFrame(rows, columns=COLUMNS)
