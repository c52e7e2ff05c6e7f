"""What a user can change about the deconvolution method."""

import datetime
from dataclasses import dataclass
from typing import Literal

from models_py.validation import require_between

SurveyWeights = Literal["precision", "inverse_precision"]
Extension = Literal["level", "quadratic"]
CaseNoise = Literal["poisson", "constant"]
Headline = Literal["last_surveyed", "last_day"]
Score = Literal["estimate", "reports"]
SolverName = Literal["banded", "cvxpy"]


@dataclass(frozen=True)
class DeconvolutionSettings:
    """The ``[deconvolution]`` table of the settings file.

    `PAPER` has the values of ``--preset paper``, which follows the authors' computation where their text
    differs: both surveys measure seroprevalence, parameters have priors, and pooling takes plain means.

    Attributes
    ----------
    cases_from, cases_through, results_from, results_through
        The days that are deconvolved, and those that have results.
    omitted_regions
        Left out of runs of all regions.
    conserve_cases
        Report each case exactly once while delays change.
    survey_weights
        Whether larger surveys count for more, or for less as in the paper.
    ratio_beyond_surveys
        Hold infections per case level outside the surveyed weeks, or continue their curve.
    pooling
        "regions" averages phi and sigma_s over the regions, and "published" takes their means on the authors'
        cases. "auto" averages when all regions are run and there are at least 20.
    min_line_list_rows
        The rows that a window of a line list needs to replace the published delays.
    score_on
        What cross-validation compares with held-out reports: the reports that the curve implies, or the curve
        itself as in the paper. Reports lag the curve by about two weeks, so the latter oversmooths.
    with_onset
        Also date cases by onset.
    solver
        The fast banded solver, or CVXPY.
    case_noise
        With "poisson", variance grows with the count, so a large wave does not set quiet months' smoothness.
    variants_emerge
        No variant infects anyone before the month in which the WHO first documents it.
    follow_up
        Deconvolve only to 102 days after the results, the longest delay, and fit those days' surveys too.
    headline
        Summarise the last day that is not extrapolated, or the last of all.
    count_first_wave
        Scale earlier cases by the one ratio that explains the first surveys, and add them to the totals.
    """

    cases_from: datetime.date = datetime.date(2020, 3, 1)
    cases_through: datetime.date = datetime.date(2023, 3, 1)
    results_from: datetime.date = datetime.date(2020, 6, 1)
    results_through: datetime.date = datetime.date(2021, 11, 29)
    omitted_regions: tuple[str, ...] = ("DC",)
    conserve_cases: bool = True
    survey_weights: SurveyWeights = "precision"
    ratio_beyond_surveys: Extension = "level"
    pooling: Literal["auto", "regions", "published"] = "auto"
    min_line_list_rows: int = 5000
    score_on: Score = "reports"
    with_onset: bool = True
    solver: SolverName = "banded"
    case_noise: CaseNoise = "poisson"
    variants_emerge: bool = True
    follow_up: bool = True
    headline: Headline = "last_surveyed"
    count_first_wave: bool = True

    def __post_init__(self) -> None:
        require_between(self, min_line_list_rows=(1, 1e9))
        if not self.cases_from <= self.results_from < self.results_through <= self.cases_through:
            raise ValueError(
                f"the results ({self.results_from} to {self.results_through}) must run forwards and lie "
                f"within the cases ({self.cases_from} to {self.cases_through}); change results_from, "
                "results_through, cases_from or cases_through"
            )


PAPER = {
    "conserve_cases": False,
    "survey_weights": "inverse_precision",
    "ratio_beyond_surveys": "quadratic",
    "score_on": "estimate",
    "case_noise": "constant",
    "variants_emerge": False,
    "follow_up": False,
    "headline": "last_day",
    "count_first_wave": False,
}
