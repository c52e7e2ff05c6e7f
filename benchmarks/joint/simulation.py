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


def compared(fit: Fit, truth: pd.DataFrame, kind: str | int) -> pd.DataFrame:
    rows = fit.tables["weekly"]
    found = rows[rows["quantity"] == "cumulative_infections"].set_index("week_ending").loc[WEEKS]
    true = truth.groupby("week_ending")["cumulative_infections"].sum().loc[WEEKS]
    # The truth is in whole people.
    is_held = true.between(found["lower"] - 0.5, found["upper"] + 0.5)
    return pd.DataFrame({"kind": kind, "week": WEEKS, "ratio": found["estimate"] / true, "is_held": is_held})


def one_country(seed: int) -> pd.DataFrame:
    country, settings = simulate_country(seed, REGIONS), JointSettings(draws=400)
    data = joint_data(country)
    whole = fit_together(data, {"nation": list(data.regions.index)}, settings, seed)
    rows = [compared(whole.totals["nation"], country.truth, "nation")]
    rows += [
        compared(whole.fits[str(name)], truth, "region") for name, truth in country.truth.groupby("region")
    ]

    sizes = [size for size, count in COUNTY_SIZES.items() for _ in range(count)]
    state = str(country.populations[country.populations > sum(sizes)].idxmin())
    counties = simulate_counties(country, state, sizes)
    fits = fit_counties(counties_of(state, counties), whole.parent(state, data.weeks[-1]), settings, seed)
    for fit, size in zip(fits, sizes, strict=False):
        rows.append(compared(fit, counties.truth[counties.truth["region"] == fit.region], size))
    return pd.concat(rows, ignore_index=True)


def tables(_: Inputs) -> dict[str, str]:
    with ProcessPoolExecutor() as pool:
        rows = pd.concat(pool.map(one_country, SEEDS))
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
        "counties_simulated": markdown(
            "counties_simulated", ["People", *(f"{n:,}" for n in COUNTY_SIZES)], by_size
        ),
    }
