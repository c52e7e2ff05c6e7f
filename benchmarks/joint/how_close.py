"""Record the scores on withheld surveys, and make the README's table from the whole record."""

from collections.abc import Iterator

import duckdb
import pandas as pd

from app.record import UNSEEN, scores, typical_factor
from benchmarks.joint import record
from benchmarks.joint.inputs import Inputs
from benchmarks.replication.tables import ReplicationError, markdown
from undercount._answers.warehouse import read_only

SERIES = {
    "commercial_early": "US patients' antibodies",
    "donor_areas": "US donors' antibodies",
    "commercial_late": "US patients' antibodies",
    "donor_2022": "US donors' antibodies",
}
HEADER = [
    "Predicted without seeing it",
    "Our typical miss",
    "Baseline's",
    "We were closer in",
    "Inside our 95% interval",
]


def withheld(connection: duckdb.DuckDBPyConnection, yardstick: str, rival: str) -> Iterator[record.Row]:
    """`joint` and a baseline, on the results that both predicted. Each country counts once."""
    pairs = connection.execute(
        """
        select method, region, survey_date, 1 + relative_error as ratio, is_covered from marts.scorecard_pairs
        where yardstick = $1 and method in ('joint', $2) and is_held_out and not is_simulated
        qualify count(distinct method) over (partition by region, site, survey, survey_date) = 2
        """,
        [yardstick, rival],
    ).df()
    matchup = connection.execute(
        """
        select regions_closer as closer, regions_further as further, outcome from marts.scorecard_matchups
        where yardstick = ? and method = 'joint' and rival = ?
        """,
        [yardstick, rival],
    ).df()
    if pairs.empty or matchup.empty:
        raise ReplicationError(
            f"The warehouse has no real scores on {yardstick}; name a refresh with --world."
        )
    for method in ("joint", rival):
        own = pairs[pairs["method"] == method]
        by_country = own.groupby("region")["ratio"].agg(typical_factor)
        yield {
            "split": "yardstick",
            "group": yardstick,
            "method": method,
            "count": len(own),
            "miss": typical_factor(by_country if yardstick == "countries" else own["ratio"]),
            "bias": own["ratio"].median(),
            "first": own["survey_date"].min(),
            "last": own["survey_date"].max(),
            **({"right": own["is_covered"].sum()} if method == "joint" else matchup.iloc[0].to_dict()),
        }


def _years(row: pd.Series) -> str:
    first, last = row["first"], row["last"]
    return f"{first:%Y}" if first.year == last.year else f"{first:%Y}\u2013{last:%y}"


def _closer(rival: pd.Series, units: str) -> str:
    draw = " (a draw)" if rival["outcome"] == "draw" else ""
    return f"{rival['closer']} of {rival['closer'] + rival['further']} {units}{draw}"


def _misses(what: str, rows: pd.DataFrame, units: str) -> list[str]:
    """Beside the best of the baselines."""
    ours, rivals = rows.loc["joint"], rows.drop("joint")
    best = rivals.loc[rivals["miss"].idxmin()]
    return [
        f"{what}, {_years(ours)}",
        f"{ours['miss']:.2f}-fold",
        f"{str(best.name).replace('_', ' ').capitalize()}: {best['miss']:.2f}-fold",
        _closer(best, units),
        f"{ours['right'] / ours['count']:.0%}",
    ]


def _forecasts() -> list[str]:
    rows = scores("forecasts", rounds=UNSEEN)
    ours, ensemble, relative = (
        rows.loc["joint"],
        rows.loc["ensemble"],
        rows["score"] / rows["score"]["ensemble"],
    )
    return [
        f"Coming weeks' US admissions, {_years(ours)}",
        f"{relative['joint']:.2f} times the CDC ensemble's",
        f"No change: {relative['baseline']:.2f} times",
        _closer(ensemble, "states") + " (against the ensemble)",
        f"{ours['right'] / ours['count']:.0%}",
    ]


def table() -> str:
    surveys, england = scores("surveys", "yardstick"), scores("after_surveys")
    rows = [_misses(what, surveys[surveys["group"] == name], "states") for name, what in SERIES.items()]
    rows += [
        _misses("Countries' antibodies", scores("countries", "yardstick"), "countries"),
        _misses("England's swabs after its last fitted survey", england, "surveys"),
        _forecasts(),
    ]
    return markdown("how_close", HEADER, rows)


def store_surveys(inputs: Inputs) -> None:
    with read_only(inputs.warehouse("us")) as connection:
        states = [row for name in SERIES for row in withheld(connection, name, "scaled_cases")]
        countries = list(withheld(connection, "countries", "scaled_deaths"))
    record.store("surveys", states)
    record.store("countries", countries)


def tables(inputs: Inputs) -> dict[str, str]:
    store_surveys(inputs)
    return {"how_close": table()}
