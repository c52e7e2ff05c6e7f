"""Hospital admissions, in the Forecast Hub's form."""

import pandas as pd

from flows.demo_files.scenario import Scenario, us_regions

FIRST_DATE = "2020-07-14"


def admissions(scenario: Scenario) -> pd.DataFrame:
    parts = []
    for region in scenario.epidemics:
        fips, name = us_regions().loc[region, ["fips", "name"]]
        values = scenario.admissions[region].truncate(before=FIRST_DATE)
        parts.append(pd.DataFrame({"location": fips, "location_name": name, "value": values}))
    return pd.concat(parts).reset_index(names="date")
