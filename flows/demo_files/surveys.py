"""Simulated random surveys, on the dates of the real ones in Indiana and Ohio."""

from typing import get_args

import pandas as pd

from flows.demo_files.scenario import Scenario
from models_py.simulation.observations import SurveyKind, survey_share

DATES = {"IN": ("2020-04-25", "2020-04-29"), "OH": ("2020-07-09", "2020-07-28")}
SAMPLE_SIZE = 10_000


def random_samples(scenario: Scenario) -> pd.DataFrame:
    rows = [
        {
            "region": region,
            "survey": f"Simulated {region} survey",
            "kind": kind,
            "start_date": start_date,
            "end_date": end_date,
            "positive_share": survey_share(
                scenario.epidemics[region], kind, start_date, end_date, SAMPLE_SIZE, scenario.seed
            ),
            "sample_size": SAMPLE_SIZE,
            "series": "Simulated random samples",
            "is_random_sample": True,
            "citation": "Simulated by undercount demo",
        }
        for region, (start_date, end_date) in DATES.items()
        for kind in get_args(SurveyKind)
    ]
    return pd.DataFrame(rows)
