"""The joint model against swab surveys, which the scorecard leaves out."""

import pandas as pd

from app import data
from app.data import query
from app.parts.evidence import typical_factor
from app.trust.verdict import FEWEST_RESULTS


def finding() -> str:
    """Sentences on the results that were withheld, or nothing if they are too few to judge."""
    results = pd.DataFrame()
    if data.has("survey_predictions", "kind"):
        results = query(
            """
            select *, positive_share between predicted_share_lower and predicted_share_upper as is_covered
            from marts.survey_predictions
            where method = 'joint' and kind = 'viral' and is_held_out and positive_share > 0
                and predicted_share is not null and fit_status <> 'failed'
            """
        )
    if len(results) < FEWEST_RESULTS:
        return ""
    return (
        f"Predicting each region without its own surveys, the joint model typically missed {len(results):,} "
        f"swab results by a factor of {typical_factor(results):.2f}. Its "
        f"{results['interval_level'].max():.0%} intervals held {results['is_covered'].sum():,} of them. They "
        f"end in {results['survey_date'].max():%B %Y}, and no simple rule is scored beside them."
    )
