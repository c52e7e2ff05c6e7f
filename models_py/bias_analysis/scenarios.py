"""Sensitivity scenarios: named changes to the priors."""

from dataclasses import dataclass, field

from models_py.bias_analysis.priors import PriorChange


@dataclass(frozen=True)
class Scenario:
    """``correlation`` is that of a Gaussian copula joining the two positivity ratios, alpha and beta."""

    name: str
    priors: dict[str, PriorChange] = field(default_factory=dict)
    correlation: float = 0.0

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise ValueError("name is empty; give the scenario one")
        if not -1 < self.correlation < 1:
            raise ValueError(f"correlation is {self.correlation:g}; it must lie between -1 and 1")

    @property
    def changes(self) -> str | None:
        """What it changes, in words."""
        parts = [
            f"{name}: {', '.join(f'{part} {value:g}' for part, value in change.given.items())}"
            for name, change in self.priors.items()
            if change.given
        ]
        if self.correlation:
            parts.append(f"correlation of the positivity ratios: {self.correlation:g}")
        return "; ".join(parts) or None


BASE = Scenario("base")
PUBLISHED_SCENARIOS = (
    Scenario("lower_symptomatic_positivity", {"symptomatic_positivity_ratio": PriorChange(0.85, lower=0.5)}),
    Scenario(
        "lowest_symptomatic_positivity", {"symptomatic_positivity_ratio": PriorChange(0.75, lower=0.25)}
    ),
    Scenario("fewer_tested_symptomatic", {"symptomatic_share_tested": PriorChange(0.8)}),
    Scenario("more_untested_symptomatic", {"symptomatic_share_untested": PriorChange(upper=0.25)}),
    Scenario("higher_mild_positivity", {"mild_positivity_ratio": PriorChange(0.25, upper=0.6)}),
    Scenario("weak_correlation", correlation=0.2),
    Scenario("strong_correlation", correlation=0.8),
)
