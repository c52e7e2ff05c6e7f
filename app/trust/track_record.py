"""The project's published tests of the latest weeks, and of the level after the last survey."""

import pandas as pd
import streamlit as st

from app import charts, data, record
from app.record import ALL, UNSEEN
from app.trust.scores import MISS, is_of_us_states, label
from app.widgets.text import headline, text_table, written
from undercount._answers.answers import LIKELY
from undercount._answers.words import listed

RATIO = "Our error \u00f7 the ensemble's"
HORIZONS = {"-1": "Newest, once complete", "0": "1 week on"}


def applicability() -> str:
    published = "This is the project's published record, on US and English data."
    if data.is_simulated():
        return f"{published} **It does not apply to these regions,** whose data are simulated."
    if not is_of_us_states():
        return f"{published} **It does not apply to these regions,** whose streams and seasons may differ."
    return f"{published} **It is not a score of this warehouse,** and tests no counties or other countries."


def against_ensemble(split: str, rounds: str) -> pd.DataFrame:
    """By group: our error and the baseline's as multiples of the ensemble's, and the intervals' coverage."""
    rows = record.scores("forecasts", split, rounds)
    ours, ensemble, baseline = (
        rows.loc[[method]].set_index("group") for method in ("joint", "ensemble", "baseline")
    )
    return ours[["count", "first", "last"]].assign(
        ratio=ours["score"] / ensemble["score"],
        log_ratio=ours["log_score"] / ensemble["log_score"],
        baseline_ratio=baseline["score"] / ensemble["score"],
        coverage=ours["right"] / ours["count"],
        ensemble_coverage=ensemble["right"] / ensemble["count"],
    )


def _months(row: pd.Series) -> str:
    return f"{row['first']:%B %Y} to {row['last']:%B %Y}"


def _horizons(unseen: pd.Series) -> None:
    rows = against_ensemble("horizon", UNSEEN)
    names = [HORIZONS.get(horizon, f"{int(horizon) + 1} weeks on") for horizon in rows.index]
    rows = pd.concat([rows, against_ensemble(ALL, UNSEEN), against_ensemble(ALL, ALL)], ignore_index=True)
    columns = {
        "Week forecast": [*names, "1 to 4 weeks on", "1 to 4, all rounds"],
        RATIO: written(rows["ratio"], ".2f"),
        "The same, on logs": written(rows["log_ratio"], ".2f"),
        "No change \u00f7 the ensemble's": written(rows["baseline_ratio"], ".2f"),
        "Inside our 95% interval (theirs)": [
            f"{ours:.0%} ({theirs:.0%})"
            for ours, theirs in rows[["coverage", "ensemble_coverage"]].to_numpy()
        ],
    }
    text_table(pd.DataFrame(columns))
    st.caption(
        "Error is the weighted interval score, so **below 1 beats the ensemble**. On logs, small states "
        f"count as much as large ones. No change is the hub's baseline. The rounds run from "
        f"{_months(unseen)}; the last row adds the earlier ones that we designed on, which flatter us."
    )


def _by_round(rounds: pd.DataFrame, unseen_from: pd.Timestamp) -> None:
    # The line breaks where the hub held no round.
    drawn = rounds.assign(run=(rounds["first"].diff() > pd.Timedelta(weeks=1)).cumsum())
    dots = charts.points(drawn, "first", "ratio", series=RATIO, format=".2f")
    line = charts.estimates(drawn, "first", "ratio", series=RATIO, format=".2f")
    del line["readings"]
    charts.show(
        charts.period(rounds["first"].min(), unseen_from - pd.Timedelta(days=3), "Used in the design"),
        charts.rule(1),
        line,
        dots,
        title="Round by round",
        caption="All states and the four coming weeks. Above the dashed line the ensemble "
        "won. A gap has no round to score.",
        data=rounds.drop(columns=["first", "last"]).reset_index(names="round"),
        is_real=True,
        y_title=RATIO,
        colours={RATIO: charts.method_colour("joint")},
        zooms=False,
    )


def _by_state(states: pd.DataFrame) -> None:
    dots = charts.intervals(states, "state", "ratio", series=RATIO, title=RATIO, format=".2f")
    dots["layer"][0]["encoding"]["y"]["axis"]["grid"] = True
    with st.expander("Every state"):
        charts.show(
            charts.rule(1, "x"),
            dots,
            title="State by state",
            caption="The rounds that the design never saw. Right of the dashed line the ensemble won.",
            data=states,
            is_real=True,
            colours={RATIO: charts.method_colour("joint")},
            height=60 + 18 * len(states),
        )


def forecasts() -> None:
    unseen = against_ensemble(ALL, UNSEEN).iloc[0]
    rounds = against_ensemble("round", ALL)
    states = (
        against_ensemble("state", UNSEEN).sort_values("ratio", ascending=False).reset_index(names="state")
    )
    later = rounds[rounds["first"] >= unseen["first"]]
    lost = states.loc[states["ratio"] > 1, "state"].tolist()
    headline(
        f"Replayed on {len(later)} weekly rounds that its design never saw, the joint model's forecasts of "
        f"US admissions had **{unseen['ratio']:.2f} times the error** of the CDC's ensemble."
    )
    st.markdown(
        f"The ensemble did better in {(later['ratio'] > 1).sum()} of those rounds, and in {len(lost)} of the "
        f"{len(states)} states (counting DC){': ' + listed(lost) if lost else ''}. We replayed each "
        "release of the CDC's Forecast Hub with nothing that was published later. The ensemble had to be "
        "made on the day, whereas we chose our kind of model with hindsight."
    )
    _horizons(unseen)
    _by_round(rounds, unseen["first"])
    _by_state(states)


def trend() -> None:
    always = record.scores("trend", "call", UNSEEN).loc[["always"]].set_index("group")
    shares = always["right"] / always["count"]
    st.subheader("Calls of rising and falling", anchor=False)
    text_table(
        {
            "Call": call.capitalize(),
            "Borne out": f"{calls.right / calls.called:.0%} ({calls.right:,} of {calls.called:,})",
            "Had we always said so": f"{shares[call]:.0%}",
        }
        for call, calls in record.trend_calls().items()
    )
    st.caption(
        f"States' newest weeks, from {_months(always.iloc[0])}. A trend is called when its chance is "
        f"{LIKELY:.0%} or more. It is borne out if admissions two and three weeks later had moved that way."
    )


def after_the_last_survey() -> None:
    rows = record.scores("after_surveys")
    ours, rules = rows.loc["joint"], rows.drop("joint")
    best = rules.loc[rules["miss"].idxmin()]
    names = [label(method).replace("_", " ").capitalize() for method in rows.index]
    st.subheader("The level after the last survey", anchor=False)
    st.markdown(
        f"We withheld England's {ours['count']} swab surveys from {_months(ours)}. The model's typical miss "
        f"was {'smaller' if ours['miss'] < best['miss'] else 'no smaller'} than that of "
        f"{str(best.name).replace('_', ' ')}, a simple rule, and it was the closer on {best['closer']} of "
        "them. **That is one country for under a year, and we had seen those surveys.** In later years the "
        "level rests on an assumed fall in the share of infections that are reported, and could be several "
        "times higher or lower. The forecasts above do not test it."
    )
    inside = [
        "no interval" if pd.isna(right) else f"{right} of {count}"
        for right, count in zip(rows["right"], rows["count"], strict=True)
    ]
    columns = {
        "Predicted by": names,
        MISS: written(rows["miss"], ".2f"),
        "Estimate \u00f7 survey": written(rows["bias"], ".2f"),
        "Inside its 95% interval": inside,
    }
    text_table(pd.DataFrame(columns))
    st.caption("Each rule multiplies its reports by their ratio to the last surveys before the cut-off.")


def show() -> None:
    st.info(applicability())
    forecasts()
    trend()
    after_the_last_survey()
