"""What each method says of one place on one date, or why it says nothing."""

import pandas as pd
import streamlit as st

from app import data
from app.data import query
from app.widgets.downloads import download
from app.widgets.question import go_to_date
from app.widgets.text import text_table
from undercount._answers.answers import Answer
from undercount._answers.places import Place
from undercount._answers.words import ENDS, day, ratio, short_day, with_interval

FIGURES = [name + end for name in ("ever_infected_share", "undercount_factor") for end in ENDS]
SATURDAY = 5


def _statuses(place: Place) -> dict[str, str]:
    """A method that could not run at all has one row, with no region. Counties and countries are joint's."""
    fits = dict(
        query(
            "select method, status from marts.fit_diagnostics where region = ? or (region is null and ?) "
            "order by region nulls first",
            place.region,
            place.level != "county" and not place.is_abroad,
        ).to_numpy()
    )
    return {method: fits[method] for method in data.in_order(fits)}


def _valid_days(region: str) -> pd.DataFrame:
    return query(
        f"""
        select method, date, {", ".join(FIGURES)}, interval_level, fit_status, counted_from
        from marts.infections_daily
        where region = ? and ever_infected_share is not null and not is_extrapolated
        """,
        region,
    )


def _on_the_day(days: pd.DataFrame, status: str, when: pd.Timestamp) -> pd.Series | str:
    """A method's row if it can be set beside the answer, and otherwise why not."""
    if status in ("failed", "skipped"):
        return "The fit failed" if status == "failed" else "Not fitted here"
    if days.empty:
        return "Gives no share here"
    if when > days["date"].max():
        return f"Valid only to {day(days['date'].max())}"
    if when < days["date"].min():
        return f"Valid only from {day(days['date'].min())}"
    if (found := days[days["date"] == when]).empty:
        return "Not valid on this date"
    row = found.iloc[0]
    if pd.notna(row["counted_from"]):
        return f"Not comparable: it leaves out infections before {day(row['counted_from'])}"
    return row


def _said(answer: Answer) -> dict[str, pd.Series | str]:
    """By method, with the answer's own first."""
    days, when = _valid_days(answer.place.region), pd.Timestamp(answer.row["as_of"])
    return {answer.row["method"]: pd.Series(answer.row)} | {
        method: _on_the_day(days[days["method"] == method], status, when)
        for method, status in _statuses(answer.place).items()
        if method != answer.row["method"]
    }


def _share(row: pd.Series | str) -> str:
    if isinstance(row, str):
        return row
    is_usual = pd.isna(row["interval_level"]) or row["interval_level"] == 0.95
    level = "" if is_usual else f", {row['interval_level']:.0%} interval"
    care = "" if row["fit_status"] == "ok" else ", use with care"
    return with_interval(row, "ever_infected_share") + level + care


def _heading(answer: Answer) -> str:
    since = f" since {day(start)}," if (start := answer.row["counted_from"]) else ""
    return f"{'Infected' if since else 'Ever infected'}{since} by {day(answer.row['as_of'])}"


def show(answer: Answer) -> None:
    """Each method's share, to stand beside the answer."""
    said = _said(answer)
    st.subheader("What the other methods say", anchor=False)
    if len(said) == 1:
        kind = "counties" if answer.place.level == "county" else "countries" if answer.place.is_abroad else ""
        st.caption(f"No other method estimates {kind}." if kind else "No other method was run here.")
        return
    text_table(
        {"Method": data.method_label(method), _heading(answer): _share(row)} for method, row in said.items()
    )


def show_all(answer: Answer) -> None:
    """Every method's answer, and the way to the dates that more of them reach."""
    said = _said(answer)
    rows = {method: row for method, row in said.items() if not isinstance(row, str)}
    st.subheader("Every method's answer", anchor=False)
    per_case = {
        method: with_interval(row, "undercount_factor", ratio)
        for method, row in rows.items()
        if pd.notna(row["undercount_factor"])
    }
    reach = f"Of {len(said)} methods, {len(rows)} can answer for this date. " * (len(rows) < len(said))
    cases = " Each method divides by the cases that it was given." * (len(per_case) > 1)
    st.caption(f"{reach}Brackets hold 95% intervals, unless another level is named.{cases}")
    text_table(
        {
            "Method": data.method_label(method)
            + (", the one to quote" if method == answer.row["method"] else ""),
            _heading(answer): _share(row),
        }
        | ({"Infections per case": per_case.get(method, "")} if per_case else {})
        for method, row in said.items()
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        _offer_dates(answer)
        figures = pd.DataFrame(rows).T[[*FIGURES, "interval_level", "fit_status"]].rename_axis("method")
        figures = figures.reset_index().assign(region=answer.place.region, as_of=answer.row["as_of"])
        download(figures, "Every method's answer")


def _offer_dates(answer: Answer) -> None:
    """The last Saturday of each other method, as answers are by week."""
    days = _valid_days(answer.place.region)
    days = days[days["counted_from"].isna() & (days["date"].dt.day_of_week == SATURDAY)]
    answered = [pd.Timestamp(row["as_of"]) for row in data.answer_weeks(answer.place.region)]
    others = days[(days["method"] != answer.row["method"]) & days["date"].isin(answered)]
    for last in sorted(set(others.groupby("method")["date"].max()) - {pd.Timestamp(answer.row["as_of"])}):
        st.button(
            f"Compare {1 + (others['date'] == last).sum()} methods on {short_day(last)}",
            key=f"compare-on:{last:%Y-%m-%d}",
            on_click=go_to_date,
            args=(last.date(),),
        )
