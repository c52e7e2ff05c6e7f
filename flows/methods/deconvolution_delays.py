"""What the deconvolution reads to fit its delay distributions, and the table in which it stores them."""

import pandas as pd

from flows.methods.base import Run

QUERIES = {
    "regional_delays": "from intermediate.int_delay_windows where not is_national",
    "national_delays": "from intermediate.int_delay_windows where is_national",
    "fallback_delays": "from intermediate.int_delay_fallbacks",
}

DELAYS_TABLE = {
    "date": "date",
    "delay": "varchar",
    "basis": "varchar",
    "line_list_weight": "double",
    "region_rows": "bigint",
    "national_rows": "bigint",
    "region_weight": "double",
    "mean_days": "double",
    "sd_days": "double",
    "gamma_shape": "double",
    "gamma_scale": "double",
    "first_delay_days": "integer",
    "probabilities": "float[]",
}


def delay_inputs(run: Run, region: str) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The ``own``, ``national`` and ``published`` arguments of `delay_distributions`."""
    return run.rows("regional_delays", region), run.inputs["national_delays"], run.inputs["fallback_delays"]
