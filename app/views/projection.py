"""The SIR method's draws run forward under vaccination, beside the deaths later recorded."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from app import charts, data
from app.data import query
from app.parts import method_page, scenario_words
from app.widgets.advice import advice
from app.widgets.controls import choose, fit_notes, require_method
from app.widgets.downloads import download
from app.widgets.text import headline, plain, text_table
from undercount._answers.words import ENDS, bounds, day, interval_name, people, percent, with_interval

METHOD = "sir"
# A share vaccinated that no US state has reached.
NEARLY_ALL = 0.9
RECORDED_DOSES, ASSUMED_DOSES = "Vaccinated, recorded", "Vaccinated, assumed"
COLOURS = {
    "Projected": charts.method_colour(METHOD),
    "Recorded": charts.GREY,
    "Immune, projected": charts.method_colour(METHOD),
    RECORDED_DOSES: charts.GREY,
    ASSUMED_DOSES: charts.PALETTE[0],
}
OUTCOMES: dict[str, tuple[str, Callable[[Any], str]]] = {
    "further_infections": ("Further infections", people),
    "suppression_date": ("Suppressed from", day),
    "immune_share_at_suppression": ("Immune by then", lambda share: percent(share, 0)),
    "deaths_first_100_days": ("Deaths in the first 100 days", people),
    "further_deaths": ("Deaths to the end", people),
}


def note_hindsight(scenario: pd.Series) -> None:
    seen = []
    if scenario["is_fitted_after_start"]:
        seen.append(f"its starting state was fitted to reports through {day(scenario['fitted_through'])}")
    if scenario["uses_later_vaccinations"]:
        seen.append(f"it uses the vaccinations recorded through {day(scenario['vaccinations_through'])}")
    start = day(scenario["start_date"])
    if seen:
        st.info(f"**This is no forecast.** It starts from {start}, but {' and '.join(seen)}.")
    else:
        st.info(f"**No later reports were used.** It starts from {start}, the last day that the fit saw.")


def vaccinations(days: pd.DataFrame) -> tuple[charts.Spec, str]:
    """The share vaccinated, told apart once its record has ended, and the words for that."""
    recorded, assumed = days[~days["is_extrapolated"]], days[days["is_extrapolated"]]
    layers = [
        charts.estimates(rows, "date", "vaccinated_share", series=label, format=".1%")
        for rows, label in [(recorded, RECORDED_DOSES), (assumed, ASSUMED_DOSES)]
        if len(rows)
    ]
    if assumed.empty:
        return charts.layer(*layers), ""
    after = f" after {day(recorded['date'].max())}" if len(recorded) else ""
    note = f" **Vaccinations{after} are the scenario's assumption** (dashed), not a record."
    if (share := assumed["vaccinated_share"].max()) > NEARLY_ALL:
        note += f" With no refusals and no age limit, they reach {percent(share, 0)}."
    return charts.layer(*layers), note


def fan_charts(days: pd.DataFrame, scenario: pd.Series) -> None:
    def fan(
        value: str, format: str = ",.0f", series: str = "Projected", rows: pd.DataFrame = days
    ) -> charts.Spec:
        quartiles = charts.inner_band(rows, f"{value}_q25", f"{value}_q75", series=series)
        return charts.layer(quartiles, charts.estimates(rows, "date", value, series=series, format=format))

    def show(title: str, y_title: str, caption: str, *layers: charts.Spec) -> None:
        with next(cells):
            charts.show(*layers, title=title, caption=caption, data=days, y_title=y_title, colours=COLOURS)

    cells, spread = method_page.two_abreast(), f"median, quartiles and {interval_name(days)}"
    record = " Add the `nytimes` source for those recorded." if days["observed_deaths"].isna().all() else ""
    show("Infections", "Infections a day", f"People a day: {spread}.", fan("infections"))
    marked = days.assign(is_extrapolated=~(days["date"] <= scenario["vaccinations_through"]))
    doses, assumed = vaccinations(marked)
    show(
        "Immunity",
        "Share of the population",
        f"Share ever infected or fully vaccinated: {spread}.{assumed}",
        fan("immune_share", ".1%", "Immune, projected", marked),
        doses,
    )
    reports = charts.bars(days, "date", "observed_deaths", series="Recorded")
    show("Daily deaths", "Deaths a day", f"Expected deaths a day: {spread}.{record}", reports, fan("deaths"))
    show(
        "Cumulative deaths",
        "Deaths since the start",
        f"Expected deaths since the start: {spread}.{record}",
        fan("further_deaths"),
        charts.estimates(days, "date", "observed_further_deaths", series="Recorded"),
    )


def outcome(scenario: pd.Series, column: str, write: Callable[[Any], str]) -> str:
    if column != "suppression_date":
        return with_interval(scenario, column, write)
    # A date is missing when too few draws are suppressed by the end.
    median, lower, upper = (
        "after the end" if pd.isna(date := scenario[column + end]) else write(date) for end in ENDS
    )
    return f"{median} ({lower} to {upper})"


def summary(scenario: pd.Series, every: pd.DataFrame) -> None:
    st.subheader("Summary", anchor=False)
    st.caption(
        f"From {day(scenario['start_date'])} to {day(scenario['end_date'])}. Suppressed means that "
        f"infections stay under {people(scenario['suppression_threshold'])} a day until the end, as they do "
        f"in {percent(scenario['suppressed_draws_share'], 0)} of draws."
    )
    text_table(
        {
            "Outcome": title,
            f"Median ({interval_name(every)})": outcome(scenario, column, write),
            "Recorded": "" if pd.isna(count := scenario.get(f"observed_{column}")) else f"{count:,.0f}",
        }
        for column, (title, write) in OUTCOMES.items()
    )
    download(every, "Projection summary")


def note_not_run(scenarios: pd.DataFrame) -> None:
    for row in scenarios.itertuples():
        note, verdict = (st.error, "failed") if row.status == "failed" else (st.info, "was skipped")
        note(f"**Scenario {plain(row.scenario)} {verdict}.** {advice(row.reason)}")


def lead_sentence(scenario: pd.Series, interval: str) -> str:
    recorded = scenario.get("observed_further_deaths")
    infections, deaths = (
        f"**{people(scenario[f'further_{what}'])} more {what}** "
        f":gray[({name}{bounds(scenario, f'further_{what}', people)})]"
        for what, name in [("infections", f"{interval} "), ("deaths", "")]
    )
    return (
        f"From {day(scenario['start_date'])} to {day(scenario['end_date'])}, this scenario gives "
        f"{plain(method_page.region_name(scenario['region']))} {infections} and {deaths}"
        + ("." if pd.isna(recorded) else f"; {recorded:,.0f} deaths were recorded.")
    )


def chosen_scenario(ran: pd.DataFrame) -> None:
    regions = dict(zip(ran["scenario"], ran["region"], strict=True))
    with st.columns([1, 2])[0]:
        name = choose(
            "Scenario",
            "scenario",
            regions,
            default="journal",
            name=lambda name: f"{scenario_words.title(name)} ({data.region_name(regions[name])})",
        )
    scenario = ran[ran["scenario"] == name].iloc[-1]
    headline(lead_sentence(scenario, interval_name(ran)))
    fit_notes(METHOD, [scenario["region"]])
    note_hindsight(scenario)
    if name == "preprint" and scenario["is_fitted_after_start"]:
        st.caption(
            "The preprint used a fit that ended on the start date. This scenario holds that day's "
            "reproduction number for a year, so a later fit can give figures far from the published ones."
        )
    fan_charts(
        query(
            "select * from marts.projections where scenario = ? and region = ? order by date",
            name,
            scenario["region"],
        ),
        scenario,
    )
    summary(scenario, ran)
    st.subheader("What the scenario assumes", anchor=False)
    st.markdown("\n".join(f"- {plain(line)}" for line in scenario_words.assumptions(scenario["assumptions"])))


st.title("Projection", anchor=False)
st.markdown(
    "Each draw of the Bayesian SIR fit is run forward under a scenario for vaccination and contacts. "
    "**Immunity is taken as complete and lasting, and there are no variants**, so every scenario misses "
    "the Delta and Omicron waves. The method follows Irons and Raftery (2021), with a vaccination step of "
    "our own."
)
require_method(METHOD)
scenarios = query("select * from marts.projection_summary order by scenario, region")
has_run = scenarios["status"] == "ok"
if scenarios.empty:
    remedy = (
        "Name some under `[projection]` in the settings file, then run `undercount refresh --methods sir`."
    )
    st.info(advice(f"No scenario has been run. {remedy}"))
if has_run.any():
    chosen_scenario(scenarios[has_run])
if not has_run.all():
    st.subheader("Scenarios that did not run", anchor=False)
    note_not_run(scenarios[~has_run])
