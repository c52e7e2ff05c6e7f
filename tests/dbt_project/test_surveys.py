"""Which surveys each method gets, and what a refresh says of the rest. All results are made up."""

from datetime import date

import pandas as pd
import pytest

from flows.sources import surveys
from flows.warehouse import survey_notes
from tests.dbt_project import conftest, without_dbt
from tests.flows.methods.in_process import inputs_of

COLUMNS = "survey,region,kind,start_date,end_date,positive_share,sample_size,antibody_target,series,is_fitted"
VACCINES = "vaccines could explain its antibodies"
# Each survey, and why it is left out. Ohio's first doses reach 0.5% by 10 January 2021, 3% by 1 February and
# 40% by 1 May. Indiana has reports and no vaccination data.
ROWS = {
    "Spike in 2020,OH,antibody,2020-10-01,2020-10-09,5%,900,spike,,": None,
    "Few doses,OH,antibody,2021-01-01,2021-01-10,2%,900,spike,,": None,
    "Few for its result,OH,antibody,2021-01-20,2021-02-01,25%,900,spike,,": None,
    "Many for its result,OH,antibody,2021-01-20,2021-02-01,15%,900,spike,,": VACCINES,
    "Spike,OH,antibody,2021-04-20,2021-05-01,55%,900,spike,homes,": VACCINES,
    "Either,OH,antibody,2021-04-20,2021-05-01,55%,900,S or N,,false": VACCINES,
    "After the data on doses,OH,antibody,2021-08-01,2021-08-09,70%,900,neutralising,,": VACCINES,
    "Eve of vaccines,IN,antibody,2020-12-01,2020-12-21,9%,900,spike,,": None,
    "First of vaccines,IN,antibody,2020-12-01,2020-12-22,9%,900,spike,,": VACCINES,
    "Nucleocapsid,IN,antibody,2021-04-20,2021-05-01,20%,900,N,donor,": None,
    "Untold,IN,antibody,2021-06-20,2021-07-01,21%,900,,own_donor,": None,
    "Swabs,IN,viral,2021-04-20,2021-05-01,1%,900,S,small_surveys,": None,
    "CDC commercial laboratories,OH,antibody,2021-03-01,2021-03-09,18%,700,N,commercial_early,": None,
    "Copied,OH,antibody,2021-07-01,2021-07-11,20%,900,N,,": "it repeats one of the CDC's results",
    "Scored,OH,antibody,2020-06-01,2020-06-09,2%,,,,false": "it is marked for comparison only",
    "National,US,antibody,2020-06-01,2020-06-09,2%,900,,,": "its region is a total of others",
    "Texan,TX,antibody,2020-06-01,2020-06-09,2%,900,,,": "its region has no reports",
    "Early,OH,antibody,2019-12-01,2019-12-09,0%,900,,,": "it is dated before the reports begin",
    "Late,OH,viral,2022-01-01,2022-01-09,3%,900,,,": "it is dated after the reports end",
    "Later,OH,viral,2023-01-01,2023-01-09,3%,900,,,": "it is dated after the run's last date",
    "Hoosiers,IN,antibody,2020-04-25,2020-05-01,1.01%,3658,,,": None,
}
REASONS = {row.split(",")[0]: reason for row, reason in ROWS.items()}
OF_VACCINES = {name for name, reason in REASONS.items() if reason == VACCINES}


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder, weeks = tmp_path_factory.mktemp("surveys"), pd.date_range("2020-03-07", "2021-09-25", freq="7D")
    files = conftest.survey_files() | {
        "census/nst-est2019-alldata.csv": {
            "SUMLEV": 40,
            "NAME": ["Ohio", "Indiana"],
            "POPESTIMATE2019": 100_000,
        },
        "reports/reports.csv": pd.concat(
            pd.DataFrame({"region": region, "date": weeks, "new_cases": 50}) for region in ("OH", "IN")
        ),
        "owid/us_state_vaccinations.csv": {
            "location": "Ohio",
            "date": ["2021-02-07", "2021-03-01", "2021-05-29"],
            "people_fully_vaccinated": [500, 3_000, 40_000],
        },
    }
    for name, rows in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        pd.DataFrame(rows).to_csv(folder / name, index=False)
    (folder / "own.csv").write_text("\n".join([COLUMNS, *ROWS, ""]))
    return folder


@pytest.fixture(scope="module")
def replacing(data):
    return without_dbt.cleaned(data=data, sources={"surveys": data / "own.csv"}, through=date(2022, 6, 1))


@pytest.fixture(scope="module")
def adding(data):
    return without_dbt.cleaned(data=data, sources={"surveys": data / "own.csv"}, keep_built_in_surveys=True)


def notes(models):
    models.build("int_age_results")
    return "\n".join(survey_notes.notes(models.connection))


def small_surveys(models):
    rows = models["int_joint_surveys"].query("series == 'small_surveys'")
    return sorted(rows["region"] + " " + rows["kind"])


def test_each_survey_that_is_left_out_has_its_reason(replacing):
    mart = replacing["surveys"].set_index("survey")
    assert mart["left_out_reason"].fillna("").to_dict() == {name: why or "" for name, why in REASONS.items()}
    assert set(mart.index[mart["could_be_from_vaccines"]]) == OF_VACCINES
    assert set(mart.index[~mart["is_fitted"]]) == {*OF_VACCINES, "Copied", "Scored"}


def test_no_flag_that_a_fit_reads_is_null(replacing):
    assert replacing["surveys"]["is_adults_only"].isna().all()
    assert replacing["surveys_have_all_that_a_fit_reads"].empty


@pytest.mark.parametrize("method", ["joint", "sir", "deconvolution"])
def test_no_method_is_fitted_to_or_checked_against_what_vaccines_could_explain(replacing, method):
    inputs = inputs_of(replacing, method)
    for name in ("surveys", "checked_surveys"):
        # Only they have these results, and one of the two that found 9% is among them.
        shares = inputs[name]["positive_share"].tolist()
        assert not {0.15, 0.55, 0.7} & set(shares)
        assert shares.count(0.09) == 1


def test_nor_is_any_scored_on_it(replacing):
    scored = set(replacing["int_yardsticks"]["survey"])
    assert {"Spike in 2020", "Scored"} <= scored
    assert not scored & OF_VACCINES


def test_a_survey_with_neither_size_nor_interval_can_be_checked_against(replacing):
    assert (inputs_of(replacing, "sir")["checked_surveys"]["sample_size"] > 0).all()


def test_check_dates_vaccination_as_the_refresh_does(replacing):
    indiana = replacing["int_surveys_listed"].query("region == 'IN' and follows_vaccination")
    assert indiana["end_date"].min() == surveys.VACCINE_ANTIBODIES_FROM


def test_a_series_named_like_a_built_in_one_stays_apart_from_it(adding):
    rows = adding["int_joint_surveys"]
    own, built_in = (set(rows.loc[rows["is_published"] == flag, "series"]) for flag in (False, True))
    assert own == {"own_surveys", "own_donor", "own_own_donor", "own_small_surveys", "own_commercial_early"}
    assert not own & built_in
    assert "Your series donor is called own_donor" in notes(adding)


def test_only_the_cdcs_own_results_have_the_traits_of_its_assays(adding):
    rows = adding["int_joint_surveys"]
    has_traits = rows[["bias_sd", "waning_per_year", "waning_sd"]].notna().any(axis=1) | rows["wanes_by_site"]
    assert set(rows.loc[has_traits, "series"]) == {
        "commercial_early",
        "commercial_late",
        "donor",
        "donor_2022",
    }


def test_a_survey_named_like_the_cdcs_leaves_theirs_in_its_family(adding):
    rows = adding["int_yardsticks"].query("yardstick == 'commercial_early'")
    assert rows["family"].tolist() == ["commercial"]


def test_replacing_the_built_in_surveys_names_them_and_the_setting(replacing):
    assert small_surveys(replacing) == []
    [note] = [line for line in notes(replacing).splitlines() if "replace" in line]
    for name in (
        "Indiana statewide random sample (viral)",
        "Ohio statewide",
        "New York",
        "keep_built_in_surveys",
    ):
        assert name in note
    lost = replacing["int_surveys_left_out"].query("reason == 'your own surveys replace it'")
    assert sorted(lost["region"]) == ["CT", "CT", "IN", "MO", "NY", "OH", "OH"]


def test_keeping_them_counts_a_repeated_one_once(adding):
    assert small_surveys(adding) == [
        *("CT antibody", "CT antibody", "IN viral", "MO antibody", "NY antibody", "OH antibody", "OH viral")
    ]
    assert "replace" not in notes(adding)
    assert "only your copy is used: Indiana statewide random sample (antibody)." in notes(adding)


def test_the_refresh_names_each_survey_that_it_leaves_out_or_takes_on_trust(replacing):
    lines = notes(replacing).splitlines()
    for name, reason in REASONS.items():
        assert not reason or any(f"because {reason}" in line and f"{name} (" in line for line in lines)
    assert any("no antibody_target" in line and ": Untold (IN)." in line for line in lines)


def test_without_own_surveys_the_built_in_ones_are_used_and_nothing_is_said(data):
    models = without_dbt.cleaned(data=data)
    assert len(small_surveys(models)) == 8
    assert notes(models) == ""


def test_built_in_surveys_reach_neither_india_nor_a_simulation(tmp_path, data):
    (tmp_path / "regions.csv").write_text("region,population\nIN,1400000000\n")
    india = without_dbt.cleaned(sources={"regions": tmp_path / "regions.csv"}, keep_built_in_surveys=True)
    simulation = without_dbt.cleaned(keep_built_in_surveys=True)
    simulation.connection.execute("update raw.run_settings set is_simulated = true")
    for models in (india, simulation):
        assert models["int_surveys"].empty and models["int_joint_surveys"].empty
