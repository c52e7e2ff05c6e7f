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
    """The ``[deconvolution]`` table of the settings file; docs/methods/deconvolution.md describes each."""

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
