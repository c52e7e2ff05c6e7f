"""A sample of the simulated patients, in the form of CDC's restricted line list."""

import pandas as pd

from flows.demo_files.scenario import Scenario
from models_py.seeds import generator

# Each date's heading, and how often it is left blank.
_DATES = {
    "onset_date": ("onset_dt", 0.4),
    "specimen_date": ("pos_spec_dt", 0.2),
    "report_date": ("cdc_report_dt", 0.05),
}


def restricted(scenario: Scenario) -> pd.DataFrame:
    parts = []
    for region, patients in scenario.patients.items():
        rng = generator(scenario.seed, "simulation", region, "line list")
        dates = {
            heading: patients[column].where(rng.random(len(patients)) > blank_share)
            for column, (heading, blank_share) in _DATES.items()
        }
        parts.append(pd.DataFrame({"res_state": region, **dates, "current_status": "Simulated case"}))
    return pd.concat(parts)
