"""The deconvolution method, step by step from reported cases to hospital admissions."""

from typing import Any

import pandas as pd
import streamlit as st

from app import charts
from app.data import query
from app.parts import method_page
from app.parts.method_page import region_name, region_rows
from app.widgets.advice import advice
from app.widgets.controls import choose
from app.widgets.text import text_table
from undercount._answers.words import day, interval_name, percent, with_interval

METHOD = "deconvolution"
COLOUR = charts.method_colour(METHOD)
STAGES = {
    "reported_cases": "Reported cases",
    "cases_by_specimen_date": "By specimen date",
    "cases_by_onset_date": "By onset date",
    "deconvolved_cases": "By infection date",
    "infections": "Infections",
}
STAGE_COLOURS = dict(zip(STAGES.values(), [charts.GREY, *charts.PALETTE[:3], COLOUR], strict=True))
DELAYS = {"onset_to_specimen": "Onset to specimen", "specimen_to_report": "Specimen to report"}
DELAY_COLOURS = dict(zip(DELAYS.values(), charts.PALETTE, strict=False))
BASES = {
    "line_list": "The line list",
    "blend": "A blend, where the line list gives way",
    "published": "The paper's national delays, for want of enough line-list rows",
    "pooled": "The whole line list pooled, for want of enough rows near the day",
}
VARIANTS = ["Alpha", "Beta", "Delta", "Gamma", "Epsilon", "Iota", "Omicron", "Other"]
VARIANT_COLOURS = dict(zip(VARIANTS, charts.PALETTE, strict=False))
SURVEYS = {"commercial_positive_share": "Commercial laboratories", "donor_positive_share": "Blood donors"}
OWN_SURVEYS = {"commercial_positive_share": "Your surveys"}
EXTRAPOLATED = "Dashed on a grey ground: extrapolated days."
OFF_THE_TOP = "Their band may run off the top."
DAILY = "People a day"


def stages() -> None:
    region, days = method_page.pick_rows(METHOD, "deconvolution_daily")
    moved = days.rename(columns=STAGES).melt("date", list(STAGES.values())[1:4], "stage", "cases")
    charts.show(
        charts.bars(days, "date", "reported_cases", series="Reported cases"),
        charts.estimates(moved, "date", "cases", series="stage"),
        title=f"From report to infection date in {region_name(region)}",
        caption="Cases a day, moved back from the day of report to those of specimen, onset and infection. "
        "The method gives these stages no interval. A negative report is a downward revision.",
        data=days[["region", "date", *list(STAGES)[:4], "fit_status"]],
        y_title=DAILY,
        colours=STAGE_COLOURS,
        height=400,
    )
    charts.show(
        charts.shade_extrapolated(days),
        charts.ceiling(days, "infections"),
        charts.estimates(days, "date", "infections", series="Infections"),
        *(
            charts.inner_band(days, f"infections_lower_{n}", f"infections_upper_{n}", series="Infections")
            for n in (80, 50)
        ),
        charts.estimates(days, "date", "deconvolved_cases", series="Cases by infection date"),
        title=f"From cases to infections in {region_name(region)}",
        caption=f"Infections a day, reinfections included, with 50%, 80% and {interval_name(days)}s. "
        f"{EXTRAPOLATED} {OFF_THE_TOP}",
        data=days,
        y_title=DAILY,
        colours=STAGE_COLOURS | {"Cases by infection date": STAGE_COLOURS["By infection date"]},
        height=340,
    )


def delay_bases(days: pd.DataFrame) -> None:
    spans = days.groupby(["delay", "basis"])["date"].agg(["min", "max", "size"]).reset_index()
    st.subheader("What the delays rest on", anchor=False)
    text_table(
        {
            "Delay": DELAYS[span["delay"]],
            "Basis": BASES.get(span["basis"], span["basis"]),
            "Days": f"{span['size']:,}, between {day(span['min'])} and {day(span['max'])}",
        }
        for _, span in spans.sort_values(["delay", "min"]).iterrows()
    )


def delay_distribution(region: str, dates: pd.Series) -> None:
    firsts = dates[(dates.dt.day == 1) | (dates == dates.min()) | (dates == dates.max())]
    options = sorted(set(firsts.dt.date))
    date = choose(
        "Day", "day", options, default=options[len(options) // 2], name=day, widget=st.select_slider
    )
    chances = query(
        """
        select region, date, delay, basis, unnest(delay_days) as days, unnest(probabilities) as probability
        from marts.delay_distributions where region = ? and date = ? order by delay, days
        """,
        region,
        date,
    )
    labelled = chances.assign(delay=chances["delay"].map(DELAYS))
    charts.show(
        *(
            draw(labelled, "days", "probability", series="delay", format=".1%", x_title="Delay, days")
            for draw in (charts.estimates, charts.points)
        ),
        title=f"Delays in {region_name(region)} on {day(date)}",
        caption="Share of cases with each delay, taken as known, so with no interval. A specimen can precede "
        "symptoms.",
        data=chances,
        y_title="Share of cases",
        colours=DELAY_COLOURS,
    )


def delays() -> None:
    region = method_page.pick_region(METHOD, "delay_distributions")
    days = query(
        """
        select * exclude (delay_days, probabilities) from marts.delay_distributions
        where region = ? order by delay, date
        """,
        region,
    )
    delay_bases(days)
    delay_distribution(region, days["date"])
    labelled = days.assign(delay=days["delay"].map(DELAYS))
    charts.show(
        charts.estimates(labelled, "date", "mean_days", series="delay", format=".1f"),
        title=f"Mean delays in {region_name(region)}",
        caption="Days, with no interval. The download has each day's basis, spread and line-list rows.",
        data=days,
        y_title="Mean delay, days",
        colours=DELAY_COLOURS,
    )


def eras(region: str) -> None:
    rows = region_rows("variant_eras", region, "first_date")
    st.subheader("Share reported while each variant led", anchor=False)
    if rows.empty:
        st.caption("No eras were estimated for this region.")
        return
    text_table(
        {
            "Variant": era["variant"],
            "Led between": f"{day(era['first_date'])} and {day(era['last_date'])}",
            f"Reported ({interval_name(rows)})": with_interval(era, "detected_share"),
            "Days extrapolated": f"{era['extrapolated_days']} of {era['days']}",
        }
        for _, era in rows.iterrows()
    )
    every = query("select * from marts.variant_eras order by first_date, variant")
    with st.columns([1, 2])[0]:
        variant = choose(
            "Compare an era across regions",
            "variant",
            every["variant"].unique(),
            default=rows["variant"].iloc[-1],
        )
    led = method_page.ranked(every[every["variant"] == variant], "detected_share")
    method_page.show_forest(
        charts.intervals(
            led,
            "name",
            "detected_share",
            series="variant",
            title="Reported cases per infection",
            format=".1%",
            details={"days": "days:", "extrapolated_days": "of them extrapolated:"},
        ),
        rows=led,
        title=f"Share reported while {variant} led, by region",
        caption=f"Reported cases per infection, with its {interval_name(led)}. It can pass 100% in a falling "
        "wave, whose reports come from earlier infections.",
        colours=VARIANT_COLOURS,
    )


def variants() -> None:
    region = method_page.pick_region(METHOD, "variant_infections")
    days = query(
        """
        select * from marts.variant_infections where region = ?
        qualify max(infections) over (partition by variant) >= 1 order by variant, date
        """,
        region,
    )
    charts.show(
        charts.shade_extrapolated(days),
        charts.ceiling(days, "infections"),
        charts.estimates(days, "date", "infections", series="variant"),
        title=f"Infections by variant in {region_name(region)}",
        caption=f"Infections a day, with a {interval_name(days)} that leaves out the uncertainty in the "
        "variants' shares. Other includes the ancestral virus and, without sequences, all cases. "
        f"{EXTRAPOLATED} {OFF_THE_TOP}",
        data=days,
        y_title=DAILY,
        colours=VARIANT_COLOURS,
        height=360,
    )
    eras(region)


def antibodies() -> None:
    region = method_page.pick_region(METHOD, "reporting_ratios")
    weeks, days = region_rows("seroprevalence", region), region_rows("reporting_ratios", region)
    fitted = "select 1 from marts.antibody_surveys where region = ? and survey <> 'donor_2022'"
    has_cdc_surveys = not query(fitted, region).empty
    surveys = SURVEYS if has_cdc_surveys else OWN_SURVEYS
    results = weeks.rename(columns=surveys).melt("date", list(surveys.values()), "survey", "positive_share")
    charts.show(
        charts.estimates(weeks, "date", "seroprevalence", series="Fitted", format=".1%"),
        charts.points(results, "date", "positive_share", series="survey", format=".1%"),
        title=f"The antibody fit in {region_name(region)}",
        caption="Share of people with antibodies from infection, by week, with the fit's "
        f"{interval_name(weeks)}. Antibodies wane, so it lies below the share ever infected.",
        data=weeks,
        y_title="Share with antibodies",
        colours={"Fitted": COLOUR} | dict(zip(surveys.values(), charts.PALETTE[1:], strict=False)),
    )
    charts.show(
        charts.shade_extrapolated(days),
        charts.estimates(days, "date", "infections_per_case", series=METHOD, format=".1f"),
        charts.rule(1),
        title=f"The inverse reporting ratio in {region_name(region)}",
        caption=f"Infections per case eventually reported, at least 1, with its {interval_name(days)}. "
        "Dashed on a grey ground: days extrapolated beyond the surveys.",
        data=days,
        y_title="Infections per case",
    )
    for fit in region_rows("deconvolution_parameters", region, "region").itertuples():
        source = (
            "published" if pd.isna(fit.pooled_regions) else f"pooled over {fit.pooled_regions:.0f} regions"
        )
        st.caption(
            f"The fit has surveys in {fit.survey_weeks} weeks. Each week, "
            f"{percent(fit.retention)} of people with antibodies keep them ({source}; no interval)."
        )


def lag_curves(lags: pd.DataFrame) -> None:
    labelled = lags.assign(signal=lags["signal"].map(STAGES))
    axes: dict[str, Any] = {"series": "signal", "x_title": "Days by which admissions follow", "format": ".3f"}
    best = labelled[labelled["is_best"]]
    charts.show(
        charts.estimates(labelled, "lag_days", "correlation", **axes),
        charts.points(best, "lag_days", "correlation", size=90, **axes),
        title="How closely admissions follow each signal",
        caption=f"Spearman's correlation in 61-day windows, averaged over days and {lags['regions'].max()} "
        "regions, with no interval. A dot marks each signal's best lag."
        + ("" if (lags["fit_status"] == "ok").all() else " Some of these fits carry a warning."),
        data=lags,
        y_title="Correlation",
        colours=STAGE_COLOURS,
        height=340,
        config={"scale": {"zero": False}},
    )


def hospitalisation_ratios() -> None:
    region, days = method_page.pick_rows(METHOD, "hospitalisation_ratios")
    is_log = method_page.is_log_scale(default="log")

    def line(rows: pd.DataFrame, ratio: str, label: str) -> charts.Spec:
        rows = rows[rows[ratio] > 0] if is_log else rows
        return charts.estimates(rows, "date", ratio, series=label, format=".1%", log=is_log)

    charts.show(
        charts.shade_extrapolated(days),
        line(days, "ihr", "Per infection (IHR)"),
        line(days.drop(columns="is_extrapolated"), "chr", "Per reported case (CHR)"),
        title=f"Admissions per infection and per case in {region_name(region)}",
        caption=f"Admissions over 31 days, per infection {days['infection_lag_days'].iloc[0]} days earlier, "
        f"with its {interval_name(days)}, and per reported case at a lag of "
        f"{days['case_lag_days'].iloc[0]}, which has none. {EXTRAPOLATED}",
        data=days,
        y_title="Share admitted",
        colours={"Per infection (IHR)": COLOUR, "Per reported case (CHR)": charts.GREY},
        height=340,
        config={"axisY": {"tickCount": 4}},
    )


def admissions() -> None:
    lags = query("select * from marts.lag_correlations order by signal, lag_days")
    if lags.empty:
        remedy = "Add the `hhs` source, then run `undercount refresh --methods deconvolution`."
        st.info(advice(f"Lag curves, the IHR and the CHR need hospital admissions. {remedy}"))
        return
    lag_curves(lags)
    hospitalisation_ratios()


st.title("Deconvolution", anchor=False)
st.markdown(
    "Reported cases are moved back to their date of infection, variant by variant, then scaled up until "
    "they agree with antibody surveys. **Its intervals hold only the uncertainty in that scaling**, and "
    "its totals count reinfections. Its curve starts after the first wave. "
    "The method is that of Lobay, Jahja, Srivastava, Tibshirani and McDonald (2024)."
)
method_page.show(
    METHOD,
    {
        "Stages": stages,
        "Delays": delays,
        "Variants": variants,
        "Antibodies": antibodies,
        "Admissions": admissions,
    },
)
