"""Predict surveys that the fit did not see."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from models_py.joint.ages.fit import Ages
from models_py.joint.data import WEEK, JointData
from models_py.joint.evidence import TAILS
from models_py.joint.model import joint_model
from models_py.joint.settings import LEVEL, JointSettings
from models_py.joint.solver import Posterior, solve
from models_py.joint.surveys import share_of
from models_py.seeds import generator
from models_py.streams import COUNTS

# Counts from this long after a survey still speak of the infections that it found.
WEEKS_AFTER = 6
PARAMETER_DRAWS, WANING_QUANTILES, OTHER_QUANTILES = 100, 41, 49


def folds(data: JointData, count: int) -> list[list[str]]:
    """Deal the surveyed regions into folds, in the order of their codes."""
    surveyed = sorted(set(data.fitted_surveys["region"]))
    return [surveyed[fold::count] for fold in range(min(count, len(surveyed)))]


def up_to_surveys(data: JointData) -> JointData:
    """All that a fold needs, which a later week's release does not change.

    Beside counts, a share of visits says nothing of the level, and each release revises some from years ago.
    """
    early = data.through(data.surveys["survey_date"].max() + WEEKS_AFTER * WEEK)
    counts = early.counts
    has_counts = counts["region"].isin(counts.loc[counts["stream"].isin(COUNTS), "region"])
    return replace(early, counts=counts[~has_counts | (counts["stream"] != "visits")].reset_index(drop=True))


def predict_fold(
    data: JointData, withheld: list[str], settings: JointSettings, seed: int
) -> dict[str, pd.DataFrame]:
    """Fit afresh without these regions' surveys, sds included, and predict those that the full fit uses.

    Return ``survey_predictions`` and, if other regions have surveys by age, ``age_predictions``.
    """
    is_withheld = (data.surveys["region"].isin(withheld) & data.surveys["is_fitted"]).to_numpy()
    posterior = solve(joint_model(data.withholding(is_withheld), settings))
    rows = np.flatnonzero(is_withheld)
    expected = _predictors(posterior, rows, seed)
    tables = {
        "survey_predictions": _predicted(posterior, rows, expected, seed, *withheld).assign(is_fitted=True)
    }
    if ages := data.ages and data.ages.withholding(withheld):
        by_age = Ages(ages, posterior.mode, settings, seed).predictions(data.surveys.iloc[rows], expected)
        if by_age is not None:
            tables["age_predictions"] = by_age
    return tables


def _normal_quantiles(count: int) -> np.ndarray:
    return special.ndtri((np.arange(count) + 0.5) / count)


def _predictors(posterior: Posterior, rows: np.ndarray, seed: int) -> np.ndarray:
    """Equally likely values of these results' log hazards, one result a row.

    They are normal but for a site's waning, which is followed exactly: antibodies that fade faster than usual
    take far more from a result than slower ones can add.
    """
    mode, model = posterior.mode, posterior.mode.model
    assert model.surveys is not None
    deviations = posterior.deviations(PARAMETER_DRAWS, seed, "predictions")
    slopes, waning = mode.evidence["surveys"].jacobian[rows], np.zeros(model.layout.size)
    for key, places in model.layout.own.places.items():
        if key.kind == "site waning":
            every = model.layout.place(np.arange(model.layout.regions)[:, None], places).ravel()
            waning[every] = np.sqrt(np.mean(deviations[every] ** 2, axis=1))
            # With its results withheld, a site's waning is independent of all else.
            deviations[every] = 0
    values = _normal_quantiles(WANING_QUANTILES)
    if waning.any():
        waned = [model.surveys.evidence(mode.vector + z * waning, mode.sds).predictor[rows] for z in values]
    else:
        waned = [mode.evidence["surveys"].predictor[rows]] * len(values)
    sds = np.sqrt(np.mean((slopes @ deviations) ** 2, axis=1))
    others = np.outer(sds, _normal_quantiles(OTHER_QUANTILES))
    return (np.transpose(waned)[:, :, None] + others[:, None, :]).reshape(len(rows), -1)


def predictions(posterior: Posterior, wanted: np.ndarray, seed: int, *labels: str) -> pd.DataFrame:
    """Some surveys' median predictions, and the interval for a result, with its noise and sampling error."""
    rows = np.flatnonzero(wanted)
    return _predicted(posterior, rows, _predictors(posterior, rows, seed), seed, *labels)


def _predicted(
    posterior: Posterior, rows: np.ndarray, expected: np.ndarray, seed: int, *labels: str
) -> pd.DataFrame:
    mode, surveys = posterior.mode, posterior.mode.model.surveys
    assert surveys is not None
    rng, size, shape = generator(seed, "joint", *labels), surveys.sample_size[rows, None], expected.shape
    # Sampling error is binomial. Only a survey's further noise has heavy tails.
    inflation = TAILS / rng.chisquare(TAILS, shape)
    noise = surveys.groups.sds(mode.sds)[rows, None] * np.sqrt(inflation) * rng.standard_normal(shape)
    people = np.maximum(np.rint(size), 1).astype(int)
    results = rng.binomial(people, share_of(expected + noise)) / people
    lower, upper = np.quantile(results, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], axis=1)
    share = share_of(np.median(expected, axis=1))
    table = mode.model.data.surveys.iloc[rows][
        ["region", "series", "site", "survey_date", "positive_share", "is_fitted"]
    ]
    return table.assign(
        predicted_share=share,
        predicted_share_lower=np.minimum(lower, share),
        predicted_share_upper=np.maximum(upper, share),
        interval_level=LEVEL,
        is_held_out=True,
    )
