"""The probabilistic bias analysis: what its priors are, and what follows from them."""

import re
from functools import partial

import pandas as pd
import streamlit as st

from app import charts
from app.data import query
from app.parts import method_page
from app.parts.method_page import region_name
from app.widgets.text import plain, text_table
from undercount._answers.words import ENDS, NO_VALUE, day, interval_name, people, with_interval

METHOD = "bias_analysis"
COLOUR = charts.method_colour(METHOD)
PRIORS = {
    "mild_share_infected": ("Mild share of the infected", "Share of positives with mild or no symptoms"),
    "mild_positivity_ratio": (
        "Untested, mild: positivity",
        "Over that of the tested; it sets the level",
    ),
    "symptomatic_share_untested": (
        "Untested: share symptomatic",
        "Share with moderate or severe symptoms",
    ),
    "symptomatic_positivity_ratio": (
        "Untested, symptomatic: positivity",
        "Over that of the tested",
    ),
    "sensitivity": ("Sensitivity", "Share of the infected who test positive"),
    "specificity": ("Specificity", "Share of the uninfected who test negative"),
    "symptomatic_share_tested": (
        "Tested: share symptomatic",
        "Share with moderate or severe symptoms, which enters no formula",
    ),
}
DENSITIES = {
    "prior_density": "As stated",
    "induced_density": "Implied",
    "melded_density": "After melding",
}
DENSITY_COLOURS = dict(zip(DENSITIES.values(), [charts.GREY, charts.PALETTE[0], COLOUR], strict=True))
CAUSES = {"testing_share": "Incomplete testing", "accuracy_share": "Imperfect tests"}


def summaries() -> pd.DataFrame:
    return query("select * from marts.bias_summary order by region")


def period(rows: pd.DataFrame) -> str:
    first, last = rows["as_of"].min(), rows["as_of"].max()
    return f"by {day(last)}" if first == last else f"by each region's last day ({day(first)} to {day(last)})"


def infections() -> None:
    region, chosen = method_page.pick_rows(METHOD, "bias_summary", "region")
    row = chosen.iloc[0]
    st.markdown(
        f"By {day(row['as_of'])}, {plain(region_name(region))} had {row['reported_cases']:,.0f} "
        f"confirmed cases and an estimated **{with_interval(row, 'cumulative_infections', people)}** "
        f"infections. Infections per case: {with_interval(row, 'undercount_factor', '{:.1f}'.format)}. "
        f"Brackets hold the {interval_name(chosen)}."
    )
    rows = method_page.ranked(summaries(), "infections_per_1000")
    per_1000 = partial(charts.intervals, rows, "name", title="Per 1,000 people", format=".1f")
    method_page.show_forest(
        per_1000("infections_per_1000", series="Infections"),
        per_1000("cases_per_1000", series="Confirmed cases"),
        rows=rows,
        title="Infections against confirmed cases",
        caption=f"Per 1,000 people {period(rows)}: median and {interval_name(rows)} of the simulation."
        if len(rows)
        else "",
        colours={"Infections": COLOUR, "Confirmed cases": charts.GREY},
    )


def split() -> None:
    region, chosen = method_page.pick_rows(METHOD, "bias_summary", "region")
    row = chosen.iloc[0]
    if pd.isna(row["testing_share"]):
        st.info("This region has no cases, so there is nothing to split.")
    else:
        st.markdown(
            f"Of the infections that {plain(region_name(region))} missed, "
            f"**{with_interval(row, 'testing_share')}** were missed through incomplete testing, and "
            f"**{with_interval(row, 'accuracy_share')}** through imperfect tests ({interval_name(chosen)}s)."
        )
    rows = method_page.ranked(summaries(), "testing_share")
    by_cause = pd.concat(
        rows[["name", "fit_status"]].assign(
            cause=label, **{f"share{end}": rows[column + end] for end in ENDS}
        )
        for column, label in CAUSES.items()
    )
    method_page.show_forest(
        charts.intervals(
            by_cause, "name", "share", series="cause", title="Share of missed infections", format=".1%"
        ),
        rows=rows,
        title="Why infections were missed",
        caption=f"Share of missed infections: median and {interval_name(rows)}. Regions share their priors, "
        "so they differ little. A share can leave 0 to 100% where false positives outweigh false negatives.",
        colours=dict(zip(CAUSES.values(), [COLOUR, charts.PALETTE[0]], strict=True)),
    )


def prior_chart(parameter: str, bins: pd.DataFrame) -> None:
    title, meaning = PRIORS[parameter]
    is_melded = not bins["melded_density"].equals(bins["prior_density"])
    shown = list(DENSITIES.values())[: None if is_melded else 1]
    curves = bins.rename(columns=DENSITIES).melt("value", shown, "curve", "density")
    charts.show(
        charts.estimates(curves, "value", "density", series="curve", format=".3~r"),
        title=title,
        caption=f"{meaning}. Probability density{'' if is_melded else ', which melding leaves alone'}.",
        data=bins,
        y_title="Density",
        colours=DENSITY_COLOURS,
        height=280,
    )


def priors() -> None:
    _, bins = method_page.pick_rows(METHOD, "bias_priors", "parameter, value")
    st.markdown(
        "Three of the priors together imply the share of infections that are mild, which has a prior of "
        "its own. Melding reweights them to a compromise between the two. Regions that were refreshed "
        "together have the same priors."
    )
    for parameter, cell in zip(PRIORS, method_page.two_abreast(), strict=False):
        with cell:
            prior_chart(parameter, bins[bins["parameter"] == parameter])


def scenario_title(name: str) -> str:
    return name.replace("_", " ").capitalize() if re.fullmatch("[a-z_]+", name) else name


def changes_in_words(changes: str) -> str:
    """The mart names priors and their bounds as the settings file does."""
    worded = re.sub(r"\b(lower|upper)\b", r"\1 bound", changes)
    for name, (title, _) in PRIORS.items():
        worded = worded.replace(f"{name}:", f"{title}, with")
    return worded[:1].upper() + worded[1:]


def scenarios() -> None:
    region, rows = method_page.pick_rows(METHOD, "bias_scenarios", "position")
    rows = rows.assign(
        title=rows["scenario"].map(scenario_title),
        changes=rows["changes"].map(changes_in_words, na_action="ignore"),
    )
    for row in rows[(rows["fit_status"] != "ok") & (rows["scenario"] != "base")].itertuples():
        if pd.isna(row.cumulative_infections):
            st.error(f"**Scenario {plain(row.title)} failed.** {plain(row.fit_reason)}")
        elif row.fit_reason != rows["fit_reason"].iloc[0]:
            st.warning(f"**Scenario {plain(row.title)}: use with care.** {plain(row.fit_reason)}")
    rows = rows.assign(name=rows["title"].where(rows["fit_status"] == "ok", rows["title"] + " *"))
    method_page.show_forest(
        charts.rule(float(rows["cumulative_infections"].iloc[0]), "x"),
        charts.intervals(
            rows,
            "name",
            "cumulative_infections",
            series=METHOD,
            title="Infections",
            details={"changes": ""},
        ),
        rows=rows,
        title=f"Infections in {region_name(region)} under other priors",
        caption=f"People infected {period(rows)}: median and {interval_name(rows)}. The dashed line is the "
        "median of the base case.",
    )
    text_table(
        {
            "Scenario": row["name"],
            "Change to the priors": "None" if pd.isna(row["changes"]) else row["changes"],
            "Median over base": NO_VALUE if pd.isna(row["ratio_to_base"]) else f"{row['ratio_to_base']:.2f}",
        }
        for _, row in rows.iterrows()
    )


st.title("Bias analysis", anchor=False)
st.markdown(
    "Confirmed cases are corrected for incomplete testing and for imperfect tests, by simulation from seven "
    "priors. **The level comes from those priors, not from data**, and they describe only the first weeks of "
    "the US epidemic, when tests were scarce. The method is that of Wu et al. (2020)."
)
method_page.show(METHOD, {"Infections": infections, "Priors": priors, "Split": split, "Scenarios": scenarios})
