"""Replay each of the hub's releases, and score its forecasts and its trend by what was known in the end.

Each goes through the SQL and the recent fit of ``refresh --as-of``. The whole fit is left out, since it
changes neither a forecast nor the newest week's chance of rising. So are the sources that end by 2024, which
reach the recent fit only through the cleaning of earlier years' admissions.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from app.record import ALL, UNSEEN
from benchmarks.joint import how_close, record
from benchmarks.joint.in_memory import Loaded
from benchmarks.joint.inputs import Inputs
from benchmarks.replication.tables import markdown
from flows.settings import Settings
from models_py.joint.data import WEEK
from models_py.joint.forecasts import HORIZONS, LEVELS, forecasts
from models_py.joint.present import chances_rising
from models_py.joint.recent import Recent
from models_py.joint.settings import JointSettings
from undercount._answers.answers import LIKELY
from undercount._answers.warehouse import read_only

SOURCES = ("hub_releases", "scenario_hub", "census")
FIRST_RELEASE, UNSEEN_FROM = pd.Timestamp("2025-07-01"), pd.Timestamp("2026-01-01")
# The hub's round is named by the Saturday of horizon 0.
KEYS = ["round", "region", "horizon"]
MODELS = ("joint", "ensemble", "baseline")


def replayed(loaded: Loaded) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """Each release's forecasts of admissions, and each state's chance of rising in its newest week."""
    dates = loaded.rows("select distinct as_of from raw.hub_releases order by as_of")["as_of"]
    for as_of in dates[dates >= FIRST_RELEASE]:
        data = loaded.data(as_of=as_of.date())
        recent = Recent.of(data, JointSettings(), Settings.seed)
        rows = pd.concat(forecasts(recent, {}, data.regions["population"], Settings.seed), names=["region"])
        states, named = recent.data.regions.index, {"round": data.weeks[-1] + WEEK}
        chances = [chances_rising(np.exp(recent.curve(state)))[-1] for state in states]
        print(f"{as_of:%Y-%m-%d}", "" if recent.is_converged else "did not converge", file=sys.stderr)
        yield (
            rows[rows["stream"] == "admissions"].reset_index("region").assign(**named),
            pd.DataFrame({"region": states, "chance": chances, **named}),
        )


def hub_forecasts(path: Path, loaded: Loaded) -> dict[str, pd.DataFrame]:
    states = loaded.rows("select fips, region from seeds.us_regions").set_index("fips")["region"]
    rows = pd.read_parquet(path).rename(columns={"output_type_id": "quantile_level"})
    rows = rows.assign(region=rows["location"].map(states), round=pd.to_datetime(rows["reference_date"]))
    return {name: rows[rows["model_id"] == f"CovidHub-{name}"] for name in MODELS[1:]}


def interval_score(quantiles: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """The weighted interval score of each row: twice its mean pinball loss (Bracher et al., 2021)."""
    gap = quantiles - truth[:, None]
    return 2 * np.mean(((gap > 0) - LEVELS) * gap, axis=1)


def scores(rows: pd.DataFrame, final: pd.Series) -> pd.DataFrame:
    """By `KEYS`, for the rounds of which every horizon has since been reported."""
    quantiles = rows.dropna(subset="region").pivot(index=KEYS, columns="quantile_level", values="value")
    rounds, regions, horizons = (quantiles.index.get_level_values(key) for key in KEYS)
    truth = final.reindex(zip(regions, rounds + horizons * WEEK, strict=True)).to_numpy(float)
    values, last = quantiles.to_numpy(float), final.index.get_level_values("week_ending").max()
    columns = {
        "counts": interval_score(values, truth),
        "logs": interval_score(np.log1p(values), np.log1p(truth)),
        "median": quantiles[0.5],
        "truth": truth,
        "held": (quantiles[0.025] <= truth) & (truth <= quantiles[0.975]),
    }
    return pd.DataFrame(columns, quantiles.index)[rounds + HORIZONS[-1] * WEEK <= last].dropna()


def _periods(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    yield ALL, rows
    yield UNSEEN, rows[rows["round"] >= UNSEEN_FROM]


def _named(period: str, rows: pd.DataFrame) -> str:
    return f"{'All' if period == ALL else UNSEEN_FROM.year} ({rows['round'].nunique()})"


def _span(rows: pd.DataFrame) -> dict[str, pd.Timestamp]:
    return {"first": rows["round"].min(), "last": rows["round"].max()}


def side_by_side(by_model: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The `scores` of only what every model forecast, with the columns `KEYS` and (model, score)."""
    return pd.concat(by_model, axis=1, join="inner").sort_index().reset_index()


def _recorded(scored: pd.DataFrame, **labels: object) -> Iterator[record.Row]:
    for model in MODELS:
        own = scored[model]
        gaps = (scored["joint", "counts"] - own["counts"]).groupby(scored["region"]).sum()
        yield {
            **labels,
            "method": model,
            "count": len(own),
            "right": own["held"].sum(),
            "score": own["counts"].mean(),
            "log_score": own["logs"].mean(),
            **({} if model == "joint" else {"closer": (gaps < 0).sum(), "further": (gaps > 0).sum()}),
            **_span(scored),
        }


def forecast_record(scored: pd.DataFrame, names: pd.Series) -> Iterator[record.Row]:
    """The week already reported, horizon -1, counts only in the rows by horizon."""
    for period, rows in _periods(scored):
        ahead = rows[rows["horizon"] >= 0]
        yield from _recorded(ahead, rounds=period)
        for horizon, own in rows.groupby("horizon"):
            yield from _recorded(own, rounds=period, split="horizon", group=horizon)
        if period == ALL:
            for day, own in ahead.groupby("round"):
                yield from _recorded(own, rounds=period, split="round", group=f"{day:%Y-%m-%d}")
        else:
            for region, own in ahead.groupby("region"):
                yield from _recorded(own, rounds=period, split="state", group=names[region])


def forecast_table(scored: pd.DataFrame) -> str:
    shown = {
        "Score on counts": (("joint", "counts"), ("ensemble", "counts")),
        "The baseline's": (("baseline", "counts"), ("ensemble", "counts")),
        "Score on logs": (("joint", "logs"), ("ensemble", "logs")),
        "The baseline's, on logs": (("baseline", "logs"), ("ensemble", "logs")),
        "Medians over the truth": (("joint", "median"), ("joint", "truth")),
    }
    rows = []
    for rounds, own in _periods(scored):
        period, horizon, values = _named(rounds, own), own["horizon"], own[list(MODELS)]
        means = [values[chosen].mean() for chosen in (*(horizon == each for each in HORIZONS), horizon >= 0)]
        for label, (ours, theirs) in shown.items():
            rows.append([period, label, *(f"{each[ours] / each[theirs]:.2f}" for each in means)])
        for label, model in (("Inside the 95% interval", "joint"), ("Inside the ensemble's", "ensemble")):
            rows.append([period, label, *(f"{each[model, 'held']:.0%}" for each in means)])
    return markdown("joint_replay", ["Rounds", "Horizon", *map(str, HORIZONS), "0 to 3"], rows)


def with_hindsight(chances: pd.DataFrame, infections: pd.Series, admissions: pd.Series) -> pd.DataFrame:
    """Hindsight is by the last fit's infections, and by the admissions that those weeks led to."""

    def change(values: pd.Series, before: list[int], after: list[int]) -> np.ndarray:
        weeks = [
            zip(chances["region"], chances["round"] + each * WEEK, strict=True) for each in (*before, *after)
        ]
        return np.sign(
            np.diff(np.reshape([values.reindex(each) for each in weeks], (2, len(after), -1)).sum(1), axis=0)[
                0
            ]
        )

    known = chances.assign(fit=change(infections, [-2], [-1]), admitted=change(admissions, [-2, -1], [1, 2]))
    return known.dropna()


def _calls(known: pd.DataFrame) -> Iterator[tuple[str, int, pd.DataFrame]]:
    yield "rising", 1, known[known["chance"] >= LIKELY]
    yield "falling", -1, known[known["chance"] <= 1 - LIKELY]


def trend_record(known: pd.DataFrame) -> Iterator[record.Row]:
    """The rival, ``always``, makes the same call in every state and week."""
    for period, own in _periods(known):
        for call, sign, called in _calls(own):
            for method, rows in (("joint", called), ("always", own)):
                counts = {"count": len(rows), "right": (rows["admitted"] == sign).sum()}
                yield {
                    "rounds": period,
                    "split": "call",
                    "group": call,
                    "method": method,
                    **counts,
                    **_span(own),
                }


def trend_table(known: pd.DataFrame) -> str:
    rows = []
    for period, own in _periods(known):
        for call, sign, called in _calls(own):
            right = (f"{(called[name] == sign).mean():.0%}" for name in ("fit", "admitted"))
            rows.append([_named(period, own), call.capitalize(), f"{len(called):,} of {len(own):,}", *right])
    header = ["Rounds", "Called", "State-weeks", "Right by the latest fit", "Right by admissions"]
    return markdown("joint_trend", header, rows)


def tables(inputs: Inputs) -> dict[str, str]:
    loaded = Loaded(Settings(sources={name: inputs.folder / "data" / name for name in SOURCES}))
    final = loaded.rows(
        """
        select region, week_ending, value from staging.stg_hub_releases__reports
        where stream = 'admissions' qualify as_of = max(as_of) over ()
        """
    ).set_index(["region", "week_ending"])["value"]
    ours, chances = (pd.concat(each, ignore_index=True) for each in zip(*replayed(loaded), strict=True))
    models = {"joint": ours, **hub_forecasts(inputs.folder / "reference/covidhub_forecasts.parquet", loaded)}
    with read_only(inputs.warehouse("us")) as connection:
        weeks = connection.sql(
            "select region, week_ending, infections from marts.answers where level = 'state'"
        ).df()
    scored = side_by_side({name: scores(rows, final) for name, rows in models.items()})
    known = with_hindsight(chances, weeks.set_index(["region", "week_ending"])["infections"], final)
    names = loaded.rows("select region, name from seeds.us_regions").set_index("region")["name"]
    record.store("forecasts", forecast_record(scored, names))
    record.store("trend", trend_record(known))
    return {
        "joint_replay": forecast_table(scored),
        "joint_trend": trend_table(known),
        "how_close": how_close.table(),
    }
