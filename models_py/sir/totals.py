"""The total of several regions, such as a nation, from their stored draws added one by one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from models_py.results import Fit, ratio
from models_py.sir.coordinates import Epidemics, expected_deaths
from models_py.sir.data import SirData
from models_py.sir.draws import draw_tables
from models_py.sir.estimates import estimate_tables, weekly_estimates
from models_py.totals import total_diagnostics


@dataclass(frozen=True)
class Member:
    """A region with estimates."""

    fit: Fit
    data: SirData

    def parameters(self) -> dict[str, np.ndarray]:
        return {str(name): column.to_numpy() for name, column in self.fit.tables["parameter_draws"].items()}

    def addends(self) -> dict[str, np.ndarray]:
        """Everything that adds up across regions, with one row a draw and one column a day."""
        parameters = self.parameters()
        infections, cumulative, infectious = (
            self.fit.tables["draws"][name].to_numpy(float).reshape(len(parameters["draw"]), -1)
            for name in ("infections", "cumulative_infections", "infectious")
        )
        cases = np.zeros_like(cumulative)
        cases[:, : self.data.days] = self.data.cumulative_cases
        return {
            "infections": infections,
            "cumulative": cumulative,
            "infectious": infectious,
            # gamma I_(t-1), from I_t = (1 - gamma) I_(t-1) + nu_t
            "recoveries": (infectious - infections) / (parameters["infectious_days"][:, None] - 1),
            "deaths": expected_deaths(infections, parameters, self.data.delay_pmf),
            "cases": cases,
            # Once a region's reports have ended, it leaves both sides of the undercount.
            "cumulative_where_reported": cumulative * (np.arange(cumulative.shape[1]) < self.data.days),
            "fatal": parameters["ifr"][:, None] * cumulative,
        }


def total_tables(members: list[Member]) -> dict[str, pd.DataFrame]:
    """Add the members' draws. All end on the same day, and a member counts as 0 before its first."""
    last_date = members[0].fit.tables["draws"]["date"].iloc[-1]
    dates = pd.date_range(min(member.data.dates[0] for member in members), last_date)
    population = sum(member.data.population for member in members)
    sums: dict[str, np.ndarray] = {}
    for member in members:
        for name, values in member.addends().items():
            sums.setdefault(name, np.zeros((len(values), len(dates))))[:, -values.shape[1] :] += values

    infections, cumulative = sums["infections"], sums["cumulative"]
    susceptible_before = 1 - (cumulative - infections) / population
    parameters = {
        "ifr": sums["fatal"][:, -1] / cumulative[:, -1],
        "seed_infections": np.sum([member.parameters()["seed_infections"] for member in members], axis=0),
    }
    reproduction_number = ratio(infections, sums["recoveries"] * susceptible_before)
    total = Epidemics(parameters, infections, cumulative, sums["infectious"], reproduction_number)
    undercount = ratio(sums["cumulative_where_reported"], sums["cases"])
    return {
        **estimate_tables(total, dates, population, sums["deaths"], undercount),
        **draw_tables(total, dates),
        "weekly": weekly_estimates(total, dates, population, undercount),
    }


def fit_total(region: str, population: float, members: list[Member], lacking: Mapping[str, float]) -> Fit:
    """Add up a region's members, or say why too few of them have estimates. See `total_diagnostics`."""
    included = sum(member.data.population for member in members)
    diagnostics = total_diagnostics(population, [member.fit for member in members], included, lacking)
    if diagnostics.status == "failed":
        return Fit(region, diagnostics)
    tables = total_tables(sorted(members, key=lambda member: member.fit.region))
    return Fit(region, replace(diagnostics, draws=len(tables["parameter_draws"])), tables)
