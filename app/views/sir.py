"""The Bayesian SIR method: its model of testing, its IFRs, the surveys that set its level, its parameters."""

import pandas as pd
import streamlit as st

from app import charts, data
from app.data import query
from app.parts import method_page
from app.widgets.advice import advice
from app.widgets.controls import choose
from app.widgets.downloads import download
from app.widgets.text import plain, text_table
from undercount._answers.words import ENDS, day, interval_name, percent, with_interval

METHOD = "sir"
COLOUR = charts.method_colour(METHOD)
EXPECTED = "Cases that the model expects"
PARAMETERS = {
    "ifr": ("IFR", "Deaths per infection"),
    "infectious_days": ("Infectious period", "Mean days for which a person is infectious"),
    "phi": ("Detection (phi)", "Share of infections found at one test per person"),
    "eta": ("Noise in cases (eta)", "Scale of the noise in reported cases"),
    "sigma": ("Change in contacts (sigma)", "Standard deviation of the daily step in the contact rate"),
}
SURVEY_KINDS = {
    "viral": ("prevalence", "Infectious", "Viral tests find those infected at the time."),
    "antibody": (
        "ever_infected_share",
        "Ever infected",
        "The model matches antibodies to the recovered alone. The curve also counts those still infectious, "
        "and any gap beyond their share is a miss.",
    ),
}


def fitted_surveys() -> pd.DataFrame:
    """The surveys marked for fitting whose days all lie within a fit."""
    return query(
        """
        with spans as (
            select region, min(date) as first_day, max(date) as last_day
            from marts.infections_daily where method = 'sir' group by region
        )
        select surveys.* from marts.surveys inner join spans using (region)
        where is_fitted and start_date >= first_day and end_date <= last_day
        order by start_date, region, kind
        """
    )


def pick_region(mart: str) -> str:
    return method_page.pick_region(METHOD, mart, default=next(iter(fitted_surveys()["region"]), None))


def testing_layers(periods: pd.DataFrame, phi: pd.Series) -> list[charts.Spec]:
    x, y = "test_weighted_infections", "cumulative_cases"
    x_title = "Infections × √(tests per person)"  # noqa: RUF001
    ends = pd.Series([0.0, *periods[x]]).drop_duplicates()
    line = pd.DataFrame({x: ends} | {y + end: ends * phi["estimate" + end] for end in ENDS})
    return [
        charts.estimates(line, x, y, series=EXPECTED, x_title=x_title),
        charts.points(periods, x, y, series="Testing period", x_title=x_title, details={"end_date": "to"}),
    ]


def preferential_testing() -> None:
    region = pick_region("sir_testing_periods")
    periods = method_page.region_rows("sir_testing_periods", region, "period_number")
    parameters = method_page.region_rows("sir_parameters", region, "parameter")
    if "phi" not in set(parameters["parameter"]):
        remedy = "Set `use_cases = true` under `[sir]`, then run `undercount refresh --methods sir`."
        st.info(advice(f"This fit has no model of testing. {remedy}"))
        return
    phi = parameters.set_index("parameter").loc["phi"]
    st.markdown(
        "The model takes the share of infections found to be phi times the square root of tests per "
        f"person. In {plain(method_page.region_name(region))}, phi is "
        f"**{with_interval(phi, 'estimate', '{:.2f}'.format)}**. If the model holds, the points follow the "
        "line."
    )
    charts.show(
        *testing_layers(periods, phi),
        title=f"Cases against infections and testing in {method_page.region_name(region)}",
        caption="People, cumulative to the end of each testing period. Points use the median of "
        f"infections; the band is the {interval_name(parameters)} of phi. "
        "The infections were fitted to these cases, so this checks the model's form and not its level.",
        data=periods,
        y_title="Cumulative cases",
        config={"axisX": {"format": "~s"}},
        colours={"Testing period": COLOUR, EXPECTED: charts.GREY},
        height=400,
    )


def parameter_by_region(parameter: str) -> None:
    name, meaning = PARAMETERS[parameter]
    rows = method_page.ranked(
        query("select * from marts.sir_parameters where parameter = ?", parameter), "estimate"
    )
    method_page.show_forest(
        charts.intervals(
            rows,
            "name",
            "estimate",
            series=METHOD,
            title=name,
            format=".2%" if parameter == "ifr" else ".3~r",
        ),
        rows=rows,
        title=f"{name} by region",
        caption=f"{meaning}, constant over the whole fit: median and {interval_name(rows)}.",
    )


def fatality() -> None:
    method_page.all_fit_notes(METHOD)
    parameter_by_region("ifr")


def survey_chart(region: str, kind: str, surveys: pd.DataFrame) -> None:
    column, title, remark = SURVEY_KINDS[kind]
    days = query(
        f"""
        select region, date, {column}, {column}_lower, {column}_upper, interval_level, fit_status
        from marts.infections_daily where method = 'sir' and region = ? order by date
        """,
        region,
    )
    surveys = surveys.assign(date=surveys["start_date"] + (surveys["end_date"] - surveys["start_date"]) / 2)
    # A survey of 1% is lost beside the final share, so the curve stops soon after it.
    days = days[days["date"] <= surveys["end_date"].max() + pd.Timedelta(days=45)]
    charts.show(
        charts.estimates(days, "date", column, series=METHOD, format=".2%"),
        charts.points(
            surveys,
            "date",
            "positive_share",
            series="Survey",
            format=".2%",
            size=110,
            details={"sample_size": "sample of"},
        ),
        title=f"{kind.capitalize()} surveys in {method_page.region_name(region)}",
        caption=f"Share of the population: median and {interval_name(days)}, with each survey at its middle "
        f"day. {remark}",
        data=pd.concat([days, surveys], ignore_index=True),
        y_title=f"{title}, share of people",
    )


def surveys_section() -> None:
    surveys = fitted_surveys()
    if surveys.empty:
        st.warning("No survey lies within these fits, so their level rests on the priors alone.")
        return
    st.markdown(
        "These surveys set the level of every region. The model was fitted to them, so they are no test, "
        "but one fit must serve them all, and can miss some."
    )
    text_table(
        {
            "Region": data.region_name(row.region),
            "Survey": f"{row.kind.capitalize()}, {day(row.start_date)} to {day(row.end_date)}",
            "Positive": percent(row.positive_share, 2)
            + ("" if pd.isna(row.sample_size) else f" of {row.sample_size:,.0f}"),
            "Source": row.survey if pd.isna(row.citation) else row.citation,
        }
        for row in surveys.itertuples()
    )
    region = pick_region("sir_parameters")
    own = surveys[surveys["region"] == region]
    if own.empty:
        st.info(
            f"With no fitted survey, {plain(method_page.region_name(region))} takes its level from those "
            "above. Choose one of their regions to see its fit."
        )
    for kind, rows in own.groupby("kind"):
        survey_chart(region, kind, rows)


def parameters_section() -> None:
    region = pick_region("sir_parameters")
    rows = method_page.region_rows("sir_parameters", region, "parameter")
    fitted = rows.set_index("parameter")
    title = f"Parameters in {method_page.region_name(region)}"
    st.subheader(plain(title), anchor=False)
    text_table(
        {
            "Parameter": name,
            f"Median ({interval_name(rows)})": with_interval(
                fitted.loc[key], "estimate", ("{:.2%}" if key == "ifr" else "{:#.3g}").format
            ),
            "Meaning": meaning,
        }
        for key, (name, meaning) in PARAMETERS.items()
        if key in fitted.index
    )
    download(rows, title)
    known = set(query("select distinct parameter from marts.sir_parameters")["parameter"])
    with st.columns([1, 2])[0]:
        parameter = choose(
            "Compare across regions",
            "parameter",
            [key for key in PARAMETERS if key in known],
            default="phi",
            name=lambda key: PARAMETERS[key][0],
        )
    st.caption(
        "Regions without a survey take their priors for phi and the infectious period from those with one."
    )
    parameter_by_region(parameter)


st.title("Bayesian SIR", anchor=False)
st.markdown(
    "Deaths give the shape of each region's epidemic, random surveys give its level, and a model of who gets "
    "tested carries that level to regions with no survey. **Every region's level therefore rests on a few "
    "surveys**, and on testing working alike everywhere, which the intervals take for granted. The method is "
    "that of Irons and Raftery (2021)."
)
method_page.show(
    METHOD,
    {
        "Testing": preferential_testing,
        "IFR": fatality,
        "Surveys": surveys_section,
        "Parameters": parameters_section,
    },
)
