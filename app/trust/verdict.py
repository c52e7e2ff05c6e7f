"""What the scorecard says of each method, in plain words."""

from collections import Counter

import pandas as pd

from app.parts.surveys import without_overlap
from app.trust.sign_tests import UNTESTED, against_best, outcomes
from undercount._answers.words import day, listed

# As in the scorecard's own comparisons, fewer results than this decide nothing.
FEWEST_RESULTS = 10
# An interval that holds this much less than it should is called a little narrow, and too narrow.
SLIGHT_SHORTFALL, SHORTFALL = 0.03, 0.1
RULES = ("scaled_cases", "twice_reported_cases")
FINDINGS = {
    "win": "clearly closer",
    "draw": "not clearly better or worse",
    "loss": "clearly further off",
    UNTESTED: "compared in too few regions to tell",
}


def unseen_scores(scores: pd.DataFrame, matchups: pd.DataFrame, method: str) -> pd.DataFrame:
    """A method's scores on surveys that it never saw, each with its matchup against the better rule."""
    rows = scores[(scores["method"] == method) & scores["is_held_out"] & scores["counted_from"].isna()]
    results = dict(zip(rows["yardstick"], rows["observations"], strict=True))
    rows = rows.set_index("yardstick", drop=False).loc[without_overlap(results)]
    against = against_best(matchups, method, RULES)
    rows = rows.join(against[["rival", "rival_miss", "regions_closer", "regions_further", "outcome"]])
    return rows.assign(is_judged=rows["observations"] >= FEWEST_RESULTS)


def _span(values: pd.Series, format: str) -> str:
    return " to ".join(dict.fromkeys([f"{values.min():{format}}", f"{values.max():{format}}"]))


def _against_rules(rows: pd.DataFrame) -> str:
    if rows["rival"].isna().all():
        return ""
    counts = Counter(outcomes(rows))
    rule = "Beside simple rules that multiply reported cases, it was"
    if len(counts) == 1:
        every = f" on each of the {len(rows)} series of surveys" * (len(rows) > 1)
        return f"{rule} {FINDINGS[next(iter(counts))]}{every}."
    first, *rest = (f"{words} on {counts[outcome]}" for outcome, words in FINDINGS.items() if counts[outcome])
    return f"{rule} {listed([f'{first} of the {len(rows)} series of surveys', *rest])}."


def _behind(rows: pd.DataFrame) -> str:
    """Said whatever the sign tests make of it, so that a lack of regions cannot hide it."""
    count = (rows["rival_miss"] < rows["miss"]).sum()
    where = f" on {count} of them" * (len(rows) > 1)
    return f"A simple rule had the smaller typical miss{where}." if count else ""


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
    return f"Its {level:.0%} intervals held {_span(rows['coverage'], '.0%')} of the results, {advice}."


def verdict(scores: pd.DataFrame, matchups: pd.DataFrame, method: str) -> tuple[str, str]:
    """A finding that follows the method's name, and the sentences that support it."""
    own, unseen = scores[scores["method"] == method], unseen_scores(scores, matchups, method)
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
    enough = unseen[unseen["is_judged"]]
    if enough.empty:
        count = int(unseen["observations"].sum())
        fitted = "" if own["is_held_out"].all() else " It was fitted to the others."
        return (
            "has met too few surveys to be judged.",
            f"On the {count} result{'s' if count > 1 else ''} that it had not seen, it typically missed by "
            f"a factor of {_span(unseen['miss'], '.2f')}.{fitted}",
        )
    misses = _span(enough["miss"], ".2f")
    depends = ", depending on the survey" if " to " in misses else ""
    return (
        f"typically misses antibody surveys that it has not seen by a factor of {misses}{depends}.",
        " ".join(filter(None, [_against_rules(enough), _behind(enough), _intervals(enough)])),
    )
