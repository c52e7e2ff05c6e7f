"""Cases by report date, as COVIDcast exports them."""

import pandas as pd

from flows.demo_files.scenario import Scenario
from models_py.simulation.faults import held_over_weekend
from models_py.simulation.patients import cases_by_report_date


def cases(scenario: Scenario) -> pd.DataFrame:
    counts = pd.DataFrame(
        {
            region.lower(): cases_by_report_date(
                region, scenario.counts[region]["cases"].to_numpy(), scenario.seed, epidemic.omicron_share
            )
            for region, epidemic in scenario.epidemics.items()
        },
        index=scenario.nation.dates,
    )
    held = held_over_weekend(counts)
    reported = counts - held + held.shift(fill_value=0)
    rows = reported.rename_axis(index="time_value", columns="geo_value").unstack().rename("value")
    return rows.reset_index()
