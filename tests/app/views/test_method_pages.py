import json
import re
import tarfile
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow as pa
import pytest

from app.charts.guides import extrapolated_spans
from app.widgets.text import plain
from undercount._answers import answers
from undercount._answers.warehouse import read_only
from undercount._answers.words import day

SECTIONS = {
    "sir": ["answer", "testing", "ifr", "surveys", "parameters"],
    "deconvolution": ["answer", "stages", "delays", "variants", "antibodies", "admissions"],
    "bias_analysis": ["answer", "infections", "priors", "split", "scenarios"],
    "demographic_ifr": ["answer", "ifr", "shares", "deaths", "surveys"],
}


@pytest.fixture
def stored(demo_warehouse):
    def read(sql):
        with duckdb.connect(demo_warehouse, read_only=True) as connection:
            return connection.execute(sql).df()

    return read


def drawn(page, series, column, chart=0):
    """The rows of one series that a chart sends to the browser."""
    datasets = page.get("vega_lite_chart")[chart].proto.datasets
    frames = [pa.ipc.open_stream(dataset.data.data).read_pandas() for dataset in datasets]
    return next(
        frame[frame["series"] == series]
        for frame in frames
        if {"series", column} <= set(frame) and series in set(frame["series"])
    )


def legend(page, chart=0):
    def scales(node):
        if isinstance(node, dict) and "domain" in node and "range" in node:
            yield node["domain"]
        elif isinstance(node, dict | list):
            for child in node.values() if isinstance(node, dict) else node:
                yield from scales(child)

    return set(next(scales(json.loads(page.get("vega_lite_chart")[chart].proto.spec))))


def table(page, position=0):
    cells = page.table[position].value.reset_index()
    return cells.map(lambda cell: cell.replace("\\", "").replace("\u2060", ""))


@pytest.mark.parametrize(("view", "sections"), SECTIONS.items())
def test_every_section_draws_charts_with_downloads_and_is_kept_in_the_url(full_view, view, sections):
    page = full_view(view)
    assert len(page.radio(key="section").options) == len(sections)
    for section in reversed(sections):
        page.radio(key="section").set_value(section).run()
        assert not page.exception
        assert page.query_params["section"] in (section, [section])
        assert len(page.get("download_button")) >= len(page.get("vega_lite_chart")) >= 1


@pytest.mark.parametrize(
    ("view", "paper"),
    [("deconvolution", "Lobay"), ("bias_analysis", "Wu et al."), ("demographic_ifr", "Sánchez-Romero")],
)
def test_a_method_that_was_not_run_still_names_its_paper_and_says_how_to_run_it(
    open_view, changed_warehouse, page_text, view, paper
):
    page = open_view(view, changed_warehouse("delete from marts.fit_diagnostics where method <> 'sir'"))
    assert paper in page.markdown[0].value
    assert f"--methods {view}" in page_text(page)


def test_the_testing_line_has_the_chosen_regions_cases_and_the_slope_phi(full_view, stored):
    page = full_view("sir", section="testing")
    assert page.selectbox(key="region").value == "IN", "the region of the first survey"
    page.selectbox(key="region").set_value("CT").run()
    periods = stored("from marts.sir_testing_periods where region = 'CT' order by period_number")
    phi = stored("from marts.sir_parameters where region = 'CT' and parameter = 'phi'")["estimate"][0]
    points = drawn(page, "Testing period", "cumulative_cases")
    end = drawn(page, "Cases that the model expects", "cumulative_cases").iloc[-1]
    assert points["cumulative_cases"].tolist() == periods["cumulative_cases"].tolist()
    assert end["cumulative_cases"] / end["test_weighted_infections"] == pytest.approx(phi)


def test_a_fit_without_cases_says_why_it_has_no_testing_line(open_view, changed_warehouse, page_text):
    path = changed_warehouse("delete from marts.sir_parameters where parameter in ('phi', 'eta')")
    assert "use_cases = true" in page_text(open_view("sir", path, section="testing"))
    assert open_view("sir", path, section="parameters").selectbox(key="parameter").value == "ifr"


def test_ifrs_are_ranked_with_their_intervals(full_view, stored):
    rows = drawn(full_view("sir", section="ifr"), "Bayesian SIR", "estimate")
    ifrs = stored("from marts.sir_parameters where parameter = 'ifr' order by estimate desc")
    columns = ["estimate", "estimate_lower", "estimate_upper"]
    assert rows[columns].to_numpy().tolist() == ifrs[columns].to_numpy().tolist()


def test_a_region_without_a_survey_says_where_its_level_comes_from(full_view, page_text):
    page = full_view("sir", section="surveys", region="OH")
    assert "Viral surveys in Ohio" in page_text(page)
    page.selectbox(key="region").set_value("CT").run()
    assert "no fitted survey, Connecticut takes" in page_text(page)
    assert not page.get("vega_lite_chart")


def test_a_survey_that_ends_after_the_fit_is_not_called_fitted(open_view, changed_warehouse):
    path = changed_warehouse("update marts.surveys set end_date = '2030-01-01' where region = 'OH'")
    assert set(table(open_view("sir", path, section="surveys"))["Region"]) == {"Indiana"}


def test_a_failed_region_gives_its_reason_and_no_other_regions_chart(open_view, changed_warehouse, page_text):
    path = changed_warehouse(
        """
        update marts.fit_diagnostics set status = 'failed', reason = 'The solver broke down.'
        where method = 'deconvolution' and region = 'CT';
        delete from marts.deconvolution_daily where region = 'CT'
        """
    )
    page = open_view("deconvolution", path, region="CT")
    assert "Connecticut: the fit failed.** The solver broke down." in page_text(page)
    assert not page.get("vega_lite_chart")


def test_the_stages_leave_out_onset_when_it_was_not_estimated(open_view, full_view, changed_warehouse):
    stages = {"Reported cases", "By specimen date", "By onset date", "By infection date"}
    assert legend(full_view("deconvolution", section="stages")) == stages
    path = changed_warehouse("update marts.deconvolution_daily set cases_by_onset_date = null")
    assert legend(open_view("deconvolution", path, section="stages")) == stages - {"By onset date"}


def test_the_delays_follow_the_chosen_day_and_name_their_basis(full_view, stored):
    page = full_view("deconvolution", section="delays", region="OH", day="2020-11-01")
    delay = stored(
        """
        from marts.delay_distributions
        where region = 'OH' and date = '2020-11-01' and delay = 'specimen_to_report'
        """
    )
    chances = drawn(page, "Specimen to report", "probability")["probability"]
    assert chances.tolist() == list(delay["probabilities"][0])
    assert "The line list" in set(table(page)["Basis"])


def test_choosing_an_era_ranks_the_regions_in_which_that_variant_led(full_view, stored):
    page = full_view("deconvolution", section="variants")
    page.selectbox(key="variant").set_value("Alpha").run()
    eras = stored("from marts.variant_eras where variant = 'Alpha' order by detected_share desc")
    shares = drawn(page, "Alpha", "detected_share", chart=1)["detected_share"]
    assert shares.tolist() == eras["detected_share"].tolist()


def test_each_unbroken_run_of_extrapolated_days_is_one_span():
    dates = pd.date_range("2021-01-01", periods=6)
    days = pd.DataFrame({"date": dates, "is_extrapolated": [True, True, False, False, True, True]})
    spans = extrapolated_spans(pd.concat([days, days]))
    assert spans["date"].tolist() == [dates[0], dates[4]]
    assert spans["last_date"].tolist() == [dates[1], dates[5]]
    assert extrapolated_spans(days.assign(is_extrapolated=False)).empty


def test_without_admissions_the_page_names_the_source_to_add(open_view, changed_warehouse, page_text):
    path = changed_warehouse("delete from marts.lag_correlations; delete from marts.hospitalisation_ratios")
    assert "`hhs`" in page_text(open_view("deconvolution", path, section="admissions"))


def test_only_priors_that_take_part_in_melding_have_a_curve_after_it(full_view):
    page = full_view("bias_analysis", section="priors")
    titles = [title.value for title in page.subheader]
    assert legend(page) == {"As stated", "Implied", "After melding"}
    assert legend(page, titles.index("Sensitivity")) == {"As stated"}


def test_a_failed_scenario_is_listed_as_typed_with_its_reason(open_view, changed_warehouse, page_text):
    path = changed_warehouse(
        """
        update marts.bias_scenarios
        set scenario = '*poor* swabs', fit_status = 'failed', fit_reason = 'Its priors contradict.',
            cumulative_infections = null, ratio_to_base = null
        where position = 1
        """
    )
    page = open_view("bias_analysis", path, section="scenarios")
    assert r"\*poor\* swabs" in page.error[0].value
    assert "Its priors contradict." in page_text(page)
    assert table(page)["Median over base"][1] == "not estimated"


def test_an_excluded_region_has_a_reason_in_place_of_shares(open_view, changed_warehouse):
    path = changed_warehouse(
        """
        update marts.demographic_estimates
        set ever_infected_share = null, detected_share = null, exclusion = 'too_few_deaths',
            exclusion_reason = 'it had 12 deaths'
        where region = 'AZ'
        """
    )
    page = open_view("demographic_ifr", path, section="shares")
    assert ["Arizona", "Too few deaths", "it had 12 deaths"] in table(page, 1).to_numpy().tolist()
    assert set(drawn(page, "Estimate", "name")["name"]) == {"Connecticut", "Indiana", "Minnesota", "Ohio *"}


def test_a_survey_that_the_interval_misses_is_counted_and_labelled(open_view, changed_warehouse, page_text):
    path = changed_warehouse("update marts.demographic_survey_checks set is_covered = region <> 'IN'")
    page = open_view("demographic_ifr", path, section="surveys")
    assert "**1 of 2**" in page_text(page)
    assert ["missed" in name for name in drawn(page, "Survey", "name")["name"]] == [True, False]


def test_the_fans_and_the_note_on_hindsight_follow_the_scenario(full_view, page_text, stored):
    page = full_view("projection")
    assert "it uses the vaccinations recorded" in page_text(page)
    page.selectbox(key="scenario").set_value("preprint").run()
    assert "This is no forecast" in page_text(page)
    assert "it uses the vaccinations recorded" not in page_text(page)
    days = stored("from marts.projections where scenario = 'preprint' order by date")
    assert drawn(page, "Projected", "infections")["infections"].tolist() == days["infections"].tolist()
    recorded = drawn(page, "Recorded", "observed_deaths", chart=2)["observed_deaths"]
    assert recorded.tolist() == days["observed_deaths"].dropna().tolist() != []


def test_a_true_forecast_that_is_never_suppressed_says_so_beside_a_skipped_scenario(
    open_view, changed_warehouse, page_text
):
    path = changed_warehouse(
        """
        update marts.projection_summary set status = 'skipped', reason = 'Add the owid source.'
        where scenario = 'journal';
        update marts.projection_summary
        set is_fitted_after_start = false, suppression_date = null, suppression_date_upper = null
        """
    )
    page = open_view("projection", path, scenario="journal")
    assert "Scenario journal was skipped.** Add the owid source." in page_text(page)
    assert "No later reports were used" in page_text(page)
    assert table(page).iloc[1, 1].startswith("after the end")


@pytest.mark.parametrize("view", ["joint", "sir", "deconvolution"])
def test_a_date_typed_on_one_methods_page_is_that_of_the_others_and_the_first(full_view, page_text, view):
    page = full_view("bias_analysis", region="OH")
    page.text_input(key="date").set_value("1 Oct 2020").run()
    for other in (view, "overview"):
        assert "by 3 October 2020" in page_text(page.switch_page(f"views/{other}.py").run())
        assert "does not reach" not in page_text(page)


def test_a_method_says_that_it_does_not_reach_the_first_pages_date(full_view, page_text, stored):
    latest = stored("select max(as_of) from marts.answers where region = 'US'").iloc[0, 0]
    assert f"Bayesian SIR does not reach {day(latest)}." in page_text(full_view("sir"))
    page = full_view("deconvolution", date="2019-06-01")
    assert "Deconvolution does not reach 1 June 2019." in page_text(page)
    assert page.text_input(key="date").value == "1 Jun 2019"


def test_a_state_without_an_answer_gets_the_reason_and_no_other_states_figures(
    open_view, changed_warehouse, page_text
):
    path = changed_warehouse(
        """
        update marts.demographic_estimates
        set exclusion = 'too_few_deaths', exclusion_reason = 'it had 12 deaths' where region = 'MN';
        delete from marts.infections_weekly where method = 'demographic_ifr' and region = 'MN'
        """
    )
    page = open_view("demographic_ifr", path, region="Minnesota")
    assert "gives no answer for Minnesota. Too few deaths: it had 12 deaths." in page_text(page)
    assert page.selectbox(key="region").value == "MN"
    assert not page.get("vega_lite_chart")


@pytest.mark.parametrize("view", ["sir", "region"])
def test_a_county_stays_chosen_until_the_reader_asks_for_its_state(full_view, page_text, view):
    page = full_view(view, region="39001")
    assert "Answer page" in page_text(page) and not page.get("vega_lite_chart")
    next(button for button in page.button if button.label == "Show Ohio").click().run()
    assert page.selectbox(key="region").value == "OH" and page.get("vega_lite_chart")


@pytest.mark.parametrize("scenario", ["journal", "preprint"])
def test_only_recorded_vaccinations_are_drawn_solid_and_the_settings_are_in_words(
    full_view, page_text, scenario
):
    page = full_view("projection", scenario=scenario)
    assumed = drawn(page, "Vaccinated, assumed", "vaccinated_share", chart=1)
    assert assumed["is_extrapolated"].all()
    if scenario == "journal":
        recorded = drawn(page, "Vaccinated, recorded", "vaccinated_share", chart=1)
        assert recorded["date"].max() == pd.Timestamp("2021-04-16") < assumed["date"].min()
    else:
        assert "Vaccinated, recorded" not in legend(page, 1)
        assert "over 53 days to 152 to 228 people a day per 100,000" in page_text(page)
    assert not re.search(r"ar1|[a-z]_[a-z]", page_text(page))


def test_the_bias_scenarios_are_in_words(full_view):
    cells = table(full_view("bias_analysis", section="scenarios")).set_index("Scenario")
    assert cells.loc["Higher mild positivity", "Change to the priors"].endswith("mean 0.25, upper bound 0.6")
    assert "_" not in cells.to_csv()


def test_a_rate_is_not_drawn_across_weeks_without_it(open_view, changed_warehouse):
    path = changed_warehouse(
        """
        update marts.infections_weekly set ifr = null, ifr_lower = null, ifr_upper = null
        where week_ending between '2021-01-01' and '2021-01-31'
        """
    )
    page = open_view("joint", path, section="rates", region="OH")
    rows = drawn(page, "Joint model", "ifr", chart=2)
    assert rows.groupby("run")["week_ending"].max().iloc[0] == pd.Timestamp("2020-12-26")
    assert '"detail": {"field": "stroke"}' not in page.get("vega_lite_chart")[2].proto.spec


def test_a_methods_answer_is_for_the_readers_date_only_if_it_covers_it(full_view):
    assert "by 2 January 2021" in full_view("sir", date="2021-01-01").subheader[0].value
    assert "by 18 April 2020" in full_view("bias_analysis", date="2021-01-01").subheader[0].value


@pytest.mark.parametrize("method", ["deconvolution", "demographic_ifr"])
def test_the_first_wave_is_not_drawn_as_a_methods_first_week_of_cases(demo_warehouse, method):
    with read_only(demo_warehouse) as connection:
        first, second, *_ = answers.weeks(connection, "OH", method)
    assert first["new_cases"] is None
    assert second["new_cases"] == second["cumulative_cases"] - first["cumulative_cases"]


def test_the_joint_models_parameters_name_surveys_in_words(full_view, demo_warehouse, query):
    [(bias,)] = query(
        demo_warehouse,
        "select estimate from joint_parameters where region = 'OH' and parameter = 'bias: commercial_late'",
    )
    tables = [table.value for table in full_view("joint", section="parameters", region="OH").table]
    assert (
        tables[0].loc[plain("Laboratories, from September 2021"), "Bias"].startswith(plain(f"{bias:.2f} ("))
    )
    assert not any("commercial" in name for table in tables for name in table.index)


def test_a_made_up_stream_reaches_the_joint_page_in_its_place(open_view, changed_warehouse, page_text):
    path = changed_warehouse(
        """
        insert into marts.streams (stream, position, label, unit, share_name, share_label)
        values ('calls', 0, 'Helpline calls', 'calls to the helpline', 'called_share', 'Calling');
        insert into marts.joint_streams
        select * replace ('calls' as stream, 77 as expected) from marts.joint_streams where stream = 'deaths';
        insert into marts.joint_shares
        select * replace ('calls' as stream, 0.07 as share) from marts.joint_shares where stream = 'deaths';
        """
    )
    page = open_view("joint", path, section="streams", region="OH")
    assert [title.value for title in page.subheader][:2] == ["Helpline calls in Ohio", "Cases in Ohio"]
    assert "Weekly calls to the helpline, with the 95% interval of the expected count" in page_text(page)
    assert drawn(page, "Fitted", "expected")["expected"].max() == 77

    page = open_view("joint", path, section="rates", region="OH")
    assert [title.value for title in page.subheader][:2] == ["Calling", "Detection"]
    assert "Calls to the helpline per infection" in page_text(page)
    assert set(drawn(page, "Joint model", "called_share")["called_share"]) == {0.07}


def test_a_share_or_an_index_keeps_its_fractions_on_a_log_scale_and_has_no_rate(full_view):
    page = full_view("joint", section="streams", region="OH", scale="log")
    charts = dict(zip((title.value for title in page.subheader), page.get("vega_lite_chart"), strict=True))
    assert '"~%"' in charts["Emergency visits in Ohio"].proto.spec
    assert '",~r"' in charts["Wastewater in Ohio"].proto.spec
    titles = [title.value for title in full_view("joint", section="rates", region="OH").subheader]
    assert titles == ["Detection", "Admission", "Fatality", "Reproduction number"]


@pytest.mark.parametrize(
    ("section", "titles"),
    [
        ("streams", ["Cases in Ohio", "Hospital admissions in Ohio", "Deaths in Ohio"]),
        ("rates", ["Detection", "Admission", "Fatality", "Reproduction number"]),
    ],
)
def test_a_warehouse_from_before_the_table_of_streams_shows_its_three(open_view, tmp_path, section, titles):
    with tarfile.open(Path(__file__).parents[2] / "flows/warehouse/formats/format-2.tar.xz") as packed:
        packed.extract("undercount.duckdb", tmp_path, filter="data")
    page = open_view("joint", tmp_path / "undercount.duckdb", section=section, region="OH")
    assert [title.value for title in page.subheader] == titles
    assert len(page.get("vega_lite_chart")) == len(titles)
