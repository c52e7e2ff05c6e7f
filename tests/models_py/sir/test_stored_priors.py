import numpy as np
import pytest

from benchmarks.sir_coverage import simulate
from models_py.sir.chain import first_chain
from models_py.sir.settings import SirSettings


@pytest.mark.parametrize(
    ("settings", "origin"),
    [(SirSettings(), "Indiana and Ohio"), (SirSettings(stored_phi_mean=1), "settings")],
)
def test_a_run_with_no_survey_uses_the_stored_priors_and_says_where_from(settings, origin):
    chain = first_chain(settings, has_surveys=False)
    assert (chain.priors.phi_mean, chain.priors.phi_sd) == (settings.stored_phi_mean, settings.stored_phi_sd)
    assert chain.priors.infectious_days_mean == settings.stored_infectious_days_mean
    (caveat,) = chain.caveats(simulate(1, 70).data, use_cases=True)
    assert "stored priors" in caveat and origin in caveat


@pytest.mark.parametrize(
    ("settings", "has_surveys"),
    [
        (SirSettings(), True),
        (SirSettings(use_stored_priors=False), False),
        (SirSettings(use_cases=False), False),
    ],
)
def test_a_survey_or_a_setting_keeps_the_vague_priors(settings, has_surveys):
    chain = first_chain(settings, has_surveys)
    assert (chain.priors.phi_sd, chain.stored_from) == (np.inf, None)
