"""The user's results by age: what sets the level, what is fitted by age, and what is said of the rest."""

import pandas as pd
import pytest

from flows.cli.arguments import main
from flows.warehouse import survey_notes
from tests.dbt_project import without_dbt
from tests.flows.methods.in_process import inputs_of

KEY = ["region", "series", "site", "survey_date"]
# A quarter of A's people are children and a quarter are 60 or over. B's ages are unknown.
SURVEYS = """\
survey,region,kind,start_date,end_date,age,positive_share,sample_size,antibody_target,series,positive_share_lower,positive_share_upper
Both,A,antibody,2020-06-01,2020-06-09,all,5%,900,,homes,,
Both,A,antibody,2020-06-03,2020-06-09,0-19,77%,300,,,,
Children,A,antibody,2020-06-01,2020-06-09,0-19,77%,300,,homes,,
Groups,A,antibody,2020-07-01,2020-07-09,0-19,40%,100,,,28%,52%
Groups,A,antibody,2020-07-01,2020-07-09,20+,0%,900,,,0%,0%
Adults,A,antibody,2020-07-01,2020-07-09,20-59,30%,200,,,,
Adults,A,antibody,2020-07-01,2020-07-09,60+,0%,100,,,,
Gap,A,antibody,2020-08-01,2020-08-09,0-19,77%,100,,,,
Gap,A,antibody,2020-08-01,2020-08-09,60+,77%,100,,,,
Young,A,antibody,2020-08-11,2020-08-19,0-64,77%,100,,,,
Swabs,A,viral,2020-07-01,2020-07-09,0-59,4%,300,,,,
Swabs,A,viral,2020-07-01,2020-07-09,60+,0%,100,,,,
Spike,A,antibody,2021-03-01,2021-03-09,0-59,77%,100,S,,,
Spike,A,antibody,2021-03-01,2021-03-09,60+,77%,100,,,,
Ageless,B,antibody,2020-07-01,2020-07-09,0-19,40%,100,,,,
Ageless,B,antibody,2020-07-01,2020-07-09,20+,0%,900,,,,
Useless,B,antibody,2020-08-01,2020-08-09,0-19,77%,100,,,,
"""


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder, weeks = tmp_path_factory.mktemp("by_age"), pd.date_range("2020-03-07", "2021-05-01", freq="7D")
    files = {
        "regions": "region,population\nA,100000\nB,100000\n",
        "ages": "region,age,population\nA,0-19,25000\nA,20-59,50000\nA,60-79,20000\nA,80+,5000\n",
        "reports": "region,date,new_cases\n"
        + "".join(f"{r},{day.date()},50\n" for r in "AB" for day in weeks),
        "surveys": SURVEYS,
    }
    for name, text in files.items():
        (folder / name).mkdir()
        (folder / name / f"{name}.csv").write_text(text)
    return folder


@pytest.fixture(scope="module")
def models(data):
    return without_dbt.cleaned(data=data)


def test_groups_that_cover_everyone_or_all_adults_are_pooled(models):
    rows = models["int_joint_surveys"].set_index("survey")
    assert rows[["positive_share", "sample_size", "is_adults_only"]].T.to_dict("list") == {
        "Both": [0.05, 900, False],
        "Groups": [0.1, 1 / (0.25**2 / 100 + 0.75**2 / 900), False],
        "Adults": [0.2, 300, True],
        "Swabs": [0.03, 400, False],
        "Ageless": [0.04, 1000, False],
    }
    assert rows.loc["Groups", ["positive_share_lower", "positive_share_upper"]].tolist() == [0.07, 0.13]


def test_no_age_group_stands_for_the_population(models):
    tables = [models["int_yardsticks"], models["surveys"].query("not could_be_from_vaccines")]
    for method in ("joint", "sir", "deconvolution"):
        inputs = inputs_of(models, method)
        tables += [inputs["surveys"], inputs["checked_surveys"]]
    for table in tables:
        assert len(table) and table["positive_share"].max() <= 0.2


def test_results_by_age_join_their_own_survey_and_no_other(models):
    rows = models["int_age_surveys"].merge(models["int_joint_surveys"][[*KEY, "survey"]], "left")
    assert rows["survey"].fillna("").value_counts().to_dict() == {
        "": 5,
        "Both": 1,
        "Groups": 2,
        "Adults": 2,
        "Ageless": 2,
    }
    assert not rows.duplicated([*KEY, "youngest"]).any()


def test_the_refresh_and_check_name_what_is_used_for_nothing(models, data, capsys):
    reasons = models["surveys_by_age"].groupby("survey")["left_out_reason"].first().dropna()
    assert reasons.to_dict() == {
        "Swabs": "only antibodies are fitted by age",
        "Spike": "vaccines could explain its antibodies",
        **dict.fromkeys(("Ageless", "Useless"), "its region's ages are unknown"),
    }
    assert set(models["int_surveys_left_out"].query("not is_expected")["survey"]) == {"Spike", "Useless"}
    assert main(["check", "surveys", str(data / "surveys" / "surveys.csv")]) == 0
    checked, refreshed = capsys.readouterr().err, "\n".join(survey_notes.notes(models.connection))
    assert "Ageless (B); Useless (B). Give a table of ages" in refreshed
    assert "Unless a table of ages has its region" in checked
    for said in (checked, refreshed):
        assert "level from them: Children (A); Gap (A); Young (A); Useless (B)." in said
