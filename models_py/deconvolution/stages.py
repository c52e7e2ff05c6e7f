"""The costly job: a region's cases moved from report date to specimen, onset and infection date."""

import time
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.deconvolution.cases import deconvolve_cases
from models_py.deconvolution.delays import delay_distributions
from models_py.deconvolution.settings import CaseNoise, Score, SolverName
from models_py.deconvolution.variants import variant_shares


@dataclass(frozen=True)
class Stages:
    """What the deconvolutions give. All but ``delays`` are indexed by date.

    Attributes
    ----------
    cases
        ``reported_cases``, ``cases_by_specimen_date`` and ``cases_by_onset_date`` (NaN if not asked for).
    by_variant, shares
        One column a variant: its cases by date of infection, and its fitted share of sequences.
    """

    cases: pd.DataFrame
    by_variant: pd.DataFrame
    shares: pd.DataFrame
    delays: pd.DataFrame
    solves: int
    fallbacks: int
    seconds: float


def deconvolve_region(
    reported: pd.Series,
    delay_inputs: tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame],
    sequences: pd.DataFrame,
    incubation: pd.DataFrame,
    min_line_list_rows: int,
    conserve_cases: bool,
    score_on: Score,
    with_onset: bool,
    solver: SolverName,
    case_noise: CaseNoise = "constant",
    emergence: Mapping[str, pd.Timestamp] | None = None,
) -> Stages:
    """Deconvolve ``reported``, which has a value for every date. See `deconvolve_cases` for the choices."""
    started, dates, cases = time.perf_counter(), pd.DatetimeIndex(reported.index), reported.to_numpy(float)
    delays = delay_distributions(dates, cases, *delay_inputs, min_rows=min_line_list_rows)
    shares = variant_shares(sequences, dates, emergence)
    result = deconvolve_cases(
        cases,
        delays.report_pmf,
        delays.onset_pmf,
        shares,
        incubation,
        conserve_cases=conserve_cases,
        score_on=score_on,
        with_onset=with_onset,
        solver=solver,
        case_noise=case_noise,
        first_days={variant: int((dates < day).sum()) for variant, day in (emergence or {}).items()},
    )
    stages = {
        "reported_cases": cases,
        "cases_by_specimen_date": result.by_specimen,
        "cases_by_onset_date": np.nan if result.by_onset is None else result.by_onset,
    }
    return Stages(
        pd.DataFrame(stages, dates),
        result.by_variant,
        shares,
        delays.table,
        result.solves,
        result.fallbacks,
        time.perf_counter() - started,
    )
