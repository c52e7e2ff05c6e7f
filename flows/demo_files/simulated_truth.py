"""The true course of the simulated epidemic, in each region, their sum and their counties."""

import numpy as np
import pandas as pd

from flows.demo_files.scenario import Scenario
from models_py.simulation.epidemic import Epidemic
from models_py.simulation.people import followed


def truth(scenario: Scenario) -> pd.DataFrame:
    counties = [county for of_region in scenario.counties.values() for county in of_region.values()]
    states, nation = list(scenario.epidemics.values()), scenario.nation
    people = {each.name: np.array(followed(each, scenario.seed)) for each in (*states, *counties)}
    people[nation.name] = np.sum([people[state.name] for state in states], axis=0)
    return pd.concat(_rows(each, *people[each.name]) for each in (*states, nation, *counties))


def _rows(epidemic: Epidemic, recently: np.ndarray, reinfected: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "region": epidemic.name,
            "date": epidemic.dates,
            "infections": epidemic.infections,
            "cumulative_infections": epidemic.cumulative_infections,
            "reproduction_number": epidemic.reproduction_number,
            "ifr": epidemic.cumulative_ifr,
            "reinfections": epidemic.reinfections,
            "prevalence": epidemic.prevalence,
            "recently_infected_share": recently / epidemic.population,
            "reinfected_share": reinfected / epidemic.population,
        }
    )
