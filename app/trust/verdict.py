"""What the scorecard says of each method, in plain words."""

from collections import Counter

import pandas as pd

from app.parts.surveys import without_overlap
from undercount._answers.words import day, listed

# As in the scorecard's own comparisons, fewer results than this decide nothing.
FEWEST_RESULTS = 10
# Errors within this factor of each other are called alike.
ALIKE = 1.05
# An interval that holds this much less than it should is called a little narrow, and too narrow.
SLIGHT_SHORTFALL, SHORTFALL = 0.03, 0.1
RULES = ["scaled_cases_median_abs_error", "baseline_median_abs_error"]


def unseen_scores(scores: pd.DataFrame, method: str) -> pd.DataFrame:
    """A method's scores on surveys that it never saw, with the better simple rule's error on each."""
    rows = scores[(scores["method"] == method) & scores["is_held_out"] & scores["counted_from"].isna()]
    results = dict(zip(rows["yardstick"], rows["observations"], strict=True))
    rows = rows.set_index("yardstick", drop=False).loc[without_overlap(results)]
    return rows.assign(rule_error=rows.filter(RULES).min(axis="columns"))


def _span(shares: pd.Series) -> str:
    return " to ".join(dict.fromkeys([f"{shares.min():.0%}", f"{shares.max():.0%}"]))


def _against_rules(rows: pd.DataFrame) -> str:
    ratios = (rows["median_abs_error"] / rows["rule_error"]).dropna()
    outcomes = Counter(
        "closer" if r < 1 / ALIKE else "further off" if r > ALIKE else "about as close" for r in ratios
    )
    if not outcomes:
        return ""
    rule = "Beside the better of two simple rules that multiply reported cases, it was"
    if len(outcomes) == 1:
        every = {1: "", 2: " on both series of surveys"}.get(
            len(ratios), f" on all {len(ratios)} series of surveys"
        )
        return f"{rule} {next(iter(outcomes))}{every}."
    parts = [
        f"{words} on {outcomes[words]}"
        for words in ("closer", "about as close", "further off")
        if outcomes[words]
    ]
    return f"{rule} {listed(parts)} of the {len(ratios)} series of surveys."


def _intervals(rows: pd.DataFrame) -> str:
    rows = rows.dropna(subset="coverage")
    if rows.empty:
        return ""
    level = rows["interval_level"].max()
    shortfall = level - rows["coverage"].min()
    advice = "so they are wide enough"
    if shortfall > SHORTFALL:
        advice = "so take the uncertainty to be wider than they show"
    elif shortfall > SLIGHT_SHORTFALL:
        advice = "so they can be a little too narrow"
    return f"Its {level:.0%} intervals held {_span(rows['coverage'])} of the results, {advice}."


def verdict(scores: pd.DataFrame, method: str) -> tuple[str, str]:
    """A finding that follows the method's name, and the sentences that support it."""
    own, unseen = scores[scores["method"] == method], unseen_scores(scores, method)
    if own["counted_from"].notna().any():
        start = day(own["counted_from"].min())
        return "cannot be scored fairly.", f"It leaves out infections before {start}, which surveys include."
    if unseen.empty:
        why = (
            "It was fitted to every survey that it covers."
            if len(own)
            else "No survey falls within its estimates."
        )
        return "is untested.", why
    enough = unseen[unseen["observations"] >= FEWEST_RESULTS]
    if enough.empty:
        count = int(unseen["observations"].sum())
        fitted = "" if own["is_held_out"].all() else " It was fitted to the others."
        return (
            "has met too few surveys to be judged.",
            f"On the {count} result{'s' if count > 1 else ''} that it had not seen, it typically missed by "
            f"{_span(unseen['median_abs_error'])}.{fitted}",
        )
    misses = _span(enough["median_abs_error"])
    depends = ", depending on the survey" if " to " in misses else ""
    return (
        f"typically misses antibody surveys that it has not seen by {misses}{depends}.",
        " ".join(filter(None, [_against_rules(enough), _intervals(enough)])),
    )
