"""What a user can change about the bias analysis."""

import datetime
from dataclasses import dataclass, field
from typing import Literal

from models_py.bias_analysis.priors import PUBLISHED_PRIORS, Prior, PriorChange, changed
from models_py.bias_analysis.scenarios import BASE, PUBLISHED_SCENARIOS, Scenario
from models_py.validation import require_between

# The last day that the published priors describe.
PRIORS_THROUGH = datetime.date(2020, 4, 18)

Totals = Literal["per_draw", "from_regions"]


@dataclass(frozen=True)
class BiasAnalysisSettings:
    """The ``[bias_analysis]`` table of the settings file. `PAPER` has the values of ``--preset paper``.

    Attributes
    ----------
    as_of
        The last day. Earlier days are lowered so that the total never falls, so they depend on it too.
    count_pending_tests
        Count tests that await a result.
    totals
        Add regions within each draw, or add their medians and bounds as the paper does.
    extra_members
        Further regions to add to a total.
    prior_draws, draws
        The draws before and after melding.
    priors
        Changes to `priors.PUBLISHED_PRIORS`: a Beta's ``mean`` and ``sd``, cut to ``lower`` and ``upper``.
    published_scenarios, scenarios
        Whether to run the paper's scenarios; and the user's, each a ``name`` with ``priors`` or with a
        ``correlation`` of the two positivity ratios.
    """

    as_of: datetime.date = PRIORS_THROUGH
    count_pending_tests: bool = False
    totals: Totals = "per_draw"
    extra_members: dict[str, tuple[str, ...]] = field(default_factory=dict)
    prior_draws: int = 100_000
    draws: int = 10_000
    priors: dict[str, PriorChange] = field(default_factory=dict)
    published_scenarios: bool = True
    scenarios: tuple[Scenario, ...] = ()

    def __post_init__(self) -> None:
        require_between(self, prior_draws=(1000, 5e6), draws=(1000, 1e5))
        base = self.priors_of(BASE)
        names = [scenario.name for scenario in self.all_scenarios]
        for scenario in self.all_scenarios[1:]:
            if names.count(scenario.name) > 1:
                raise ValueError(f"two scenarios are named {scenario.name!r}; rename yours")
            if scenario.changes is None:
                raise ValueError(
                    f"the scenario {scenario.name!r} changes nothing; give it priors or a correlation"
                )
            try:
                changed(base, scenario.priors)
            except ValueError as error:
                remedy = "" if scenario in self.scenarios else ", or set published_scenarios = false"
                raise ValueError(f"in the scenario {scenario.name!r}, {error}{remedy}") from None

    @property
    def all_scenarios(self) -> tuple[Scenario, ...]:
        """The base case first."""
        return (BASE, *(PUBLISHED_SCENARIOS if self.published_scenarios else ()), *self.scenarios)

    def priors_of(self, scenario: Scenario) -> dict[str, Prior]:
        """The published priors, then the user's changes, then the scenario's."""
        return changed(changed(PUBLISHED_PRIORS, self.priors), scenario.priors)


PAPER = {"count_pending_tests": True, "totals": "from_regions", "extra_members": {"US": ("PR",)}}
