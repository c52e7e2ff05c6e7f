"""What each method says of one place on one date, or why it says nothing."""

import pandas as pd
import streamlit as st

from app import data
from app.data import query
from app.widgets.text import text_table
from undercount._answers.answers import Answer
from undercount._answers.words import day, with_interval


def _other_method(days: pd.DataFrame, status: str, when: pd.Timestamp) -> str:
    """Its share on the day if that can be set beside the answer, and otherwise why not."""
    if status in ("failed", "skipped"):
        return "The fit failed" if status == "failed" else "Not fitted here"
    valid = days[~days["is_extrapolated"]]
    if valid.empty:
        return "Gives no share here"
    if not valid["date"].min() <= when <= valid["date"].max():
        is_late = when > valid["date"].max()
        return (
            f"Valid only to {day(valid['date'].max())}"
            if is_late
            else f"Valid only from {day(valid['date'].min())}"
        )
    if (found := valid[valid["date"] == when]).empty:
        return "Not valid on this date"
    row = found.iloc[0]
    if pd.notna(row["counted_from"]):
        return f"Not comparable: it leaves out infections before {day(row['counted_from'])}"
    level = "" if row["interval_level"] == 0.95 else f", {row['interval_level']:.0%} interval"
    return with_interval(row, "ever_infected_share") + level + ("" if status == "ok" else ", use with care")


def show(answer: Answer) -> None:
    row, region = answer.row, answer.place.region
    fits = query("select method, status from marts.fit_diagnostics where region = ?", region)
    statuses = dict(fits.to_numpy())
    others = [method for method in data.in_order(statuses) if method != row["method"]]
    st.subheader("What the other methods say", anchor=False)
    if not others:
        kind = "counties" if answer.place.level == "county" else "countries" if answer.place.is_abroad else ""
        st.caption(f"No other method estimates {kind}." if kind else "No other method was run here.")
        return
    days = query(
        """
        select method, date, columns('^ever_infected_share'), interval_level, is_extrapolated, counted_from
        from marts.infections_daily where region = ? and ever_infected_share is not null
        """,
        region,
    )
    heading, when = f"Ever infected by {day(row['as_of'])}", pd.Timestamp(row["as_of"])
    said = {row["method"]: with_interval(row, "ever_infected_share")} | {
        method: _other_method(days[days["method"] == method], statuses[method], when) for method in others
    }
    text_table({"Method": data.method_label(method), heading: text} for method, text in said.items())
