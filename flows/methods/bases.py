"""Say what each week's level rests on, where its method does not, and add its checks' doubts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from flows.catalogue.method import Method
from models_py.basis import Surveyed
from models_py.results import Fit

# The input that holds the results which a method fits. One that fits no survey has none.
SURVEYS = "level_surveys"
_NONE = pd.DataFrame(columns=["region", "kind", "survey_date", "is_random_sample"]).astype(
    {"survey_date": "datetime64[s]"}
)


def with_bases(method: Method, fits: Sequence[Fit], inputs: Mapping[str, pd.DataFrame]) -> Iterator[Fit]:
    for fit in fits:
        if "weekly" not in fit.tables or fit.tables["weekly"].empty:
            yield fit
            continue
        rows = fit.tables["bases"] if "bases" in fit.tables else _from_surveys(method, fit, inputs)
        for check in fit.checks:
            for since, sentence in check.doubts:
                rows = _doubted(rows, pd.offsets.Week(weekday=5).rollforward(pd.Timestamp(since)), sentence)
        yield replace(fit, tables={**fit.tables, "bases": rows})


def _from_surveys(method: Method, fit: Fit, inputs: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Only surveys up to the fit's last week count, and the method's own caveat follows the basis."""
    results, people = inputs.get(SURVEYS, _NONE), inputs["regions"].set_index("region")["population"]
    weeks = pd.DatetimeIndex(fit.tables["weekly"]["week_ending"].unique()).sort_values()
    surveyed = Surveyed(results[results["survey_date"] <= weeks[-1]], weeks, "the method's assumptions")
    rows = surveyed.grounds(people[list(fit.diagnostics.members)].to_dict() or {fit.region: 1}).table()
    return rows.assign(caveat=(rows["caveat"] + f" {method.about.caveat or ''}").str.strip())


def _doubted(rows: pd.DataFrame, week: pd.Timestamp, sentence: str) -> pd.DataFrame:
    before, after = rows[rows["first_week"] < week], rows[rows["last_week"] >= week]
    return pd.concat(
        [
            before.assign(last_week=before["last_week"].clip(upper=week - pd.Timedelta(weeks=1))),
            after.assign(
                first_week=after["first_week"].clip(lower=week), caveat=f"{sentence} " + after["caveat"]
            ),
        ],
        ignore_index=True,
    )
