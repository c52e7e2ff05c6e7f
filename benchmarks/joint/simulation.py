"""Bias and coverage on simulated countries and counties, whose mechanics are not the model's."""

from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from benchmarks.joint.inputs import Inputs
from benchmarks.joint.simulated import counties_of, joint_data
from benchmarks.replication.tables import markdown
from models_py.joint.counties import fit_counties
from models_py.joint.fit import fit_together
from models_py.joint.settings import JointSettings
from models_py.results import Fit
from models_py.simulation.country import simulate_counties, simulate_country

# The model was designed on other seeds.
SEEDS, REGIONS = range(100, 140), 12
WEEKS = pd.DatetimeIndex(["2020-07-04", "2021-01-02", "2021-10-02", "2022-03-05", "2022-12-03"])
COUNTY_SIZES = {200: 4, 2_000: 4, 20_000: 4, 200_000: 3, 2_000_000: 1}
TOTAL = "cumulative_infections"
# Hardly anyone is infected twice before Omicron, and in the simulator nobody is.
PEOPLE = {
    "recently_infected_share": ("Infected in 26 weeks", WEEKS[1:]),
    "reinfected_share": ("Infected twice or more", WEEKS[3:]),
}


def compared(fit: Fit, truth: pd.DataFrame, populations: pd.Series, kind: str | int) -> pd.DataFrame:
    """``truth`` has the regions that make up the fit's."""
    rows, parts = fit.tables["weekly"].set_index("week_ending"), []
    weights = truth["region"].map(populations / populations[truth["region"].unique()].sum())
    for quantity, weeks in ({TOTAL: WEEKS} | {name: each[1] for name, each in PEOPLE.items()}).items():
        found = rows[rows["quantity"] == quantity].loc[weeks]
        # The true total is in whole people.
        values, slack = (truth[TOTAL], 0.5) if quantity == TOTAL else (truth[quantity] * weights, 0)
        true = values.groupby(truth["week_ending"]).sum().loc[weeks]
        is_held = true.between(found["lower"] - slack, found["upper"] + slack)
        columns = {"week": weeks, "true": true, "ratio": found["estimate"] / true, "is_held": is_held}
        parts.append(pd.DataFrame(columns).assign(kind=kind, quantity=quantity))
    return pd.concat(parts, ignore_index=True)


def one_country(seed: int) -> pd.DataFrame:
    country, settings = simulate_country(seed, REGIONS), JointSettings(draws=400)
    data = joint_data(country)
    whole = fit_together(data, {"nation": list(data.regions.index)}, settings, seed)
    rows = [compared(whole.totals["nation"], country.truth, country.populations, "nation")]
    rows += [
        compared(whole.fits[str(name)], truth, country.populations, "region")
        for name, truth in country.truth.groupby("region")
    ]

    sizes = [size for size, count in COUNTY_SIZES.items() for _ in range(count)]
    state = str(country.populations[country.populations > sum(sizes)].idxmin())
    counties = simulate_counties(country, state, sizes)
    fits = fit_counties(counties_of(state, counties), whole.parent(state, data.weeks[-1]), settings, seed)
    for fit, size in zip(fits, sizes, strict=False):
        truth = counties.truth[counties.truth["region"] == fit.region]
        rows.append(compared(fit, truth, counties.populations, size))
    return pd.concat(rows, ignore_index=True)


def people_table(rows: pd.DataFrame) -> str:
    kinds = rows["kind"].where(rows["kind"].isin(["nation", "region"]), "county")
    table = []
    for quantity, (label, weeks) in PEOPLE.items():
        for week in weeks:
            is_wanted = (rows["quantity"] == quantity) & (rows["week"] == week)
            nation, *_ = groups = [
                rows[is_wanted & (kinds == kind)] for kind in ("nation", "region", "county")
            ]
            cells = [
                f"{np.median(abs(each['ratio'] - 1)):.0%} ({each['is_held'].mean():.0%})" for each in groups
            ]
            bias = nation["ratio"].mean() - 1
            table.append([label, f"{week:%Y-%m}", f"{nation['true'].mean():.0%}", f"{bias:+.0%}", *cells])
    header = ["Share", "In", "Mean truth", "National bias", "Nations", "Regions", "Counties"]
    return markdown("joint_people", header, table)


def tables(_: Inputs) -> dict[str, str]:
    with ProcessPoolExecutor() as pool:
        everything = pd.concat(pool.map(one_country, SEEDS), ignore_index=True)
    rows = everything[everything["quantity"] == TOTAL]
    nation, regions = (rows[rows["kind"] == kind].groupby("week") for kind in ("nation", "region"))
    bias, error = nation["ratio"].mean() - 1, nation["ratio"].sem()
    by_date = [
        [
            "Bias in the national total",
            *(f"{mean:+.1%} ± {se:.1%}" for mean, se in zip(bias, error, strict=True)),
        ],
        ["National intervals that hold the truth", *(f"{each:.0%}" for each in nation["is_held"].mean())],
        ["Regional intervals that do", *(f"{each:.0%}" for each in regions["is_held"].mean())],
    ]
    counties = [rows[rows["kind"] == size] for size in COUNTY_SIZES]
    by_size = [
        ["Median error", *(f"{np.median(abs(each['ratio'] - 1)):.0%}" for each in counties)],
        ["Intervals that hold the truth", *(f"{each['is_held'].mean():.0%}" for each in counties)],
    ]
    return {
        "joint_simulated": markdown("joint_simulated", ["Infections to", *WEEKS.strftime("%Y-%m")], by_date),
        "joint_people": people_table(everything),
        "counties_simulated": markdown(
            "counties_simulated", ["People", *(f"{n:,}" for n in COUNTY_SIZES)], by_size
        ),
    }
