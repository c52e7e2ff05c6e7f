"""Cases by report date, as COVIDcast exports them."""

from pathlib import Path

import pandas as pd

from flows.demo_files.scenario import Scenario
from models_py.simulation.epidemic import DATES
from models_py.simulation.faults import held_over_weekend


def write(path: Path, scenario: Scenario) -> None:
    counts = pd.DataFrame(
        {
            region.lower(): patients["report_date"].value_counts().reindex(DATES, fill_value=0)
            for region, patients in scenario.patients.items()
        }
    )
    held = held_over_weekend(counts)
    reported = counts - held + held.shift(fill_value=0)
    rows = reported.rename_axis(index="time_value", columns="geo_value").unstack().rename("value")
    rows.to_csv(path, lineterminator="\n")
