import numpy as np
import pandas as pd

from flows.demo_files import WRITERS
from flows.demo_files.scenario import simulate
from models_py.simulation.ages import ever_infected_by_age, simulate_ages
from tests.dbt_project.without_dbt import cleaned

KEY = ["series", "region", "site", "survey_date"]


def test_the_truth_by_age_adds_up_to_the_epidemic():
    epidemic = simulate(7).epidemics["OH"]
    people = simulate_ages("OH", epidemic.population, 85, seed=0)
    shares = ever_infected_by_age(epidemic, people, [(0, 64), (65, 120)], hazards={0: 2, 65: 1})
    np.testing.assert_allclose(shares @ [people[:65].sum(), people[65:].sum()], epidemic.ever_infected)
    young, old = np.log1p(-shares.to_numpy()).T
    np.testing.assert_allclose(young, 2 * old)


def test_the_results_by_age_add_up_to_their_surveys_and_show_the_hazards(tmp_path):
    scenario = simulate(7)
    (tmp_path / "cdc_serology").mkdir()
    for name, write in WRITERS.items():
        if name.startswith("cdc_serology"):
            write(tmp_path / name, scenario)
    models = cleaned(data=tmp_path)
    ages = models["int_age_surveys"].eval("positive = positive_share * sample_size")
    whole = models["int_joint_surveys"].query("series != 'small_surveys'").set_index(KEY)
    sums = ages.groupby(KEY)[["positive", "sample_size"]].sum().astype(float)
    np.testing.assert_allclose(
        sums.loc[whole.index].eval("positive / sample_size"), whole["positive_share"], atol=1e-4
    )
    alone = ages[~pd.MultiIndex.from_frame(ages[KEY]).isin(whole.index) & (ages["survey_date"] > "2022")]
    assert (alone["oldest"] == 17).sum() == len(alone) == 10
    hazards = -np.log1p(
        -ages.query("series == 'commercial_late'").groupby("youngest")["positive_share"].mean()
    )
    assert 2.3 < hazards[18] / hazards[65] < 2.9
