"""What the scorecard's sign tests allow to be said of a method beside a rival."""

from collections.abc import Sequence

import pandas as pd

# Among fewer regions, even a clean sweep comes by chance more than one time in twenty.
FEWEST_REGIONS = 6
UNTESTED = "untested"
# From the worst outcome to the best.
OUTCOMES = {"loss": "Loss", "draw": "Draw", UNTESTED: "Too few to tell", "win": "Win"}


def outcomes(matchups: pd.DataFrame) -> pd.Series:
    regions = matchups["regions_closer"] + matchups["regions_further"]
    return matchups["outcome"].where(regions >= FEWEST_REGIONS, UNTESTED)


def against_best(matchups: pd.DataFrame, method: str, rivals: Sequence[str]) -> pd.DataFrame:
    """By yardstick, the matchup that went worst for the method. So a win is a win over every rival."""
    rows = matchups[(matchups["method"] == method) & matchups["rival"].isin(rivals)]
    rows = rows.assign(outcome=outcomes(rows))
    order = rows.assign(
        place=rows["outcome"].map(list(OUTCOMES).index), lead=rows["rival_miss"] / rows["miss"]
    )
    return (
        rows.loc[order.sort_values(["place", "lead"]).index]
        .groupby("yardstick")
        .head(1)
        .set_index("yardstick")
    )


def in_words(matchups: pd.DataFrame) -> pd.Series:
    """Like "Draw: closer in 27 of 51". A row that has no matchup is too few to tell."""
    texts = [
        OUTCOMES[outcome] + ("" if pd.isna(closer) else f": closer in {closer:.0f} of {closer + further:.0f}")
        for outcome, closer, further in zip(
            outcomes(matchups), matchups["regions_closer"], matchups["regions_further"], strict=True
        )
    ]
    return pd.Series(texts, matchups.index, dtype=str)
