"""What tests a place's answer: the surveys that were predicted for it, and the checks on its fit."""

import pandas as pd

from app import data, record
from app.data import query
from app.parts.surveys import NATIONAL, POOLED
from undercount._answers.places import Place


def surveyed_place(place: Place) -> Place:
    """Surveys are of states, so a county is judged by its state's."""
    return data.places()[place.parent] if place.level == "county" and place.parent else place


def predictions(method: str, region: str) -> pd.DataFrame:
    """Each survey result of a region, or else of its members, beside what the method made of it."""
    if method == "joint":
        # The US is judged by its states' surveys where it is their sum, and the world by its countries'.
        rows = f"""
            select series, kind, region, site, survey_date, positive_share, columns('^predicted_share'),
                interval_level, is_held_out
            from marts.survey_predictions where method = $1
                and (series = '{NATIONAL}') = {region in data.fitted_countries()}
        """
    else:
        rows = f"""
            select yardstick as series, 'antibody' as kind, region, survey_date, positive_share,
                interval_level, is_held_out,
                ever_infected_share as predicted_share, ever_infected_share_lower as predicted_share_lower,
                ever_infected_share_upper as predicted_share_upper
            from marts.scorecard_pairs where method = $1 and yardstick in {POOLED}
        """
    return query(
        f"""
        select
            results.*,
            positive_share between predicted_share_lower and predicted_share_upper as is_covered
        from ({rows}) as results
        inner join marts.regions using (region)
        where $2 in (region, parent) and predicted_share is not null and positive_share > 0
        qualify region = $2 or not bool_or(region = $2) over ()
        order by survey_date, series
        """,
        method,
        region,
    )


def checks(method: str, region: str) -> pd.DataFrame:
    if not data.has("fit_checks"):
        return pd.DataFrame({"passed": pd.Series(dtype=bool), "detail": pd.Series(dtype=str)})
    return query(
        "select passed, detail from marts.fit_checks where method = ? and region = ?", method, region
    )


def typical_factor(results: pd.DataFrame) -> float:
    """The median factor between prediction and result, either way. A low guess cannot flatter it."""
    return record.typical_factor(results["predicted_share"] / results["positive_share"])
