"""How far apart the methods are, by week and by region."""

import pandas as pd
import streamlit as st

from app import charts, data
from app.data import query, region_name
from app.parts import method_page
from app.widgets.controls import fit_notes
from app.widgets.downloads import download
from app.widgets.text import table

QUANTITIES = {"infections_per_100k": "Weekly infections per 100,000", "ever_infected_share": "Ever infected"}
LARGEST_RATIO = 20


def show() -> None:
    regions = set(query("select distinct region from marts.method_disagreement")["region"])
    if not regions:
        st.info("No two methods estimate the same thing for the same week here. Refresh with more methods.")
        return
    default = next(region for region in data.places() if region in regions)
    if (region := method_page.pick_place(regions, default)) not in regions:
        why = f"No two methods estimate the same thing for {method_page.region_name(region)}."
        method_page.stop_without(region, why, regions, default)
    weeks = query("from marts.method_disagreement where region = ? order by week_ending", region)
    used = {method for methods in weeks["methods"] for method in methods.split(", ")}
    for method in sorted(used):
        fit_notes(method, [region])
    # The first weeks' ratios, of a handful of infections, would flatten all the rest.
    is_left_out = (weeks["ratio"] > LARGEST_RATIO) & (weeks["ratio"].median() < LARGEST_RATIO)
    hidden = is_left_out.sum()
    left_out = f" Ratios above {LARGEST_RATIO} ({hidden} of them) are in the download." if hidden else ""
    drawn = weeks[weeks["ratio"].notna() & ~is_left_out].assign(
        quantity=weeks["quantity"].map(QUANTITIES),
        highest_method=weeks["highest_method"].map(data.method_label),
        lowest_method=weeks["lowest_method"].map(data.method_label),
    )
    details = {
        "highest_method": "highest",
        "lowest_method": "lowest",
        "intervals_overlap": "intervals overlap:",
    }
    dots = charts.points(
        drawn, "week_ending", "ratio", series="quantity", format=".2f", log=True, details=details
    )
    charts.show(
        dots,
        charts.rule(1),
        title="How far apart the methods are",
        caption="A ratio of point estimates, on a log scale: 1 is agreement. Only like is set against like: "
        "shares counted from the start of the epidemic, and whole weeks by date of infection. "
        f"The methods share inputs, so agreement is not accuracy.{left_out}",
        data=weeks,
        y_title="Highest estimate \u00f7 lowest",
    )
    by_region = query(
        """
        select
            region, quantity, median(ratio) as median_ratio, avg(intervals_overlap::integer) as overlap_share,
            count(*) as weeks, max(fit_status) as fit_status
        from marts.method_disagreement group by all order by quantity desc, median_ratio desc
        """
    )
    st.subheader("Every region", anchor=False)
    columns = {
        "Region": by_region["region"].map(region_name),
        "Quantity": by_region["quantity"].map(QUANTITIES),
        "Median ratio": by_region["median_ratio"].round(2),
        "Weeks": by_region["weeks"],
        "% with overlapping intervals": (100 * by_region["overlap_share"]).round(),
        "Fits": by_region["fit_status"],
    }
    table(pd.DataFrame(columns))
    download(by_region, "Disagreement by region")
