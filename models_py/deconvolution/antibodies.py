"""The weekly state-space model that ties deconvolved cases to antibody surveys.

The state is (s_m, a_m, a_m-1, a_m-2): seroprevalence, then the inverse reporting ratio and two lags of it.

    observed_m,i = s_m + N(0, w_m,i sigma_o^2)
    s_m+1 = phi s_m + g_m a_m + N(0, sigma_s^2)
    a_m+1 = 3 a_m - 3 a_m-1 + a_m-2 + N(0, kappa sigma_s^2)

The ratio starts from the early detection of Unwin et al. (2020), where they give one. Parameters are
posterior modes, and a Kalman smoother gives the state.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, minimize
from scipy.special import expit, logit
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from models_py.deconvolution.surveys import WeeklySurveys

RATIO_STEP = np.array([[3.0, -3, 1], [1, 0, 0], [0, 1, 0]])
# The variance of 1 / X for X ~ Beta(12, 5), which the authors give every state.
FIRST_RATIO_VARIANCE = 80 / 1210
# Without a published ascertainment the ratio's level is left to the surveys.
DIFFUSE_RATIO_MEAN, DIFFUSE_RATIO_SD = 3.0, 5.0

# In the order of the optimiser's scale: logit phi, log sigma_s^2, log kappa, log sigma_o^2.
PRIOR_MEAN = np.array([logit(0.995), np.log(1e-4), np.log(300), 0])
PRIOR_SD = np.array([2, 1, 0.5, np.inf])
MIN_OBSERVATION_VARIANCE = 1e-10
MAX_EVALUATIONS = 2000


@dataclass(frozen=True)
class Pooled:
    """What regions share: phi and sigma_s^2. ``regions`` is None for the published values."""

    retention: float
    seroprevalence_variance: float
    regions: int | None = None


# The means over the 50 states, given the deconvolved cases of Lobay et al. (2024).
PUBLISHED = Pooled(retention=0.98845, seroprevalence_variance=1.945e-5)


@dataclass(frozen=True)
class Parameters:
    """phi (the share still seropositive a week later), sigma_s^2, kappa and sigma_o^2."""

    retention: float
    seroprevalence_variance: float
    ratio_variance_factor: float
    observation_variance: float
    has_converged: bool = True

    @property
    def ratio_variance(self) -> float:
        return self.ratio_variance_factor * self.seroprevalence_variance


@dataclass(frozen=True)
class Smoothed:
    """The state given all surveys: ``mean + loadings @ e`` with standard normal ``e``, one row a Monday."""

    mean: np.ndarray
    loadings: np.ndarray


class AntibodyModel:
    """One region's model.

    Parameters
    ----------
    first_case_share
        g_m: deconvolved first infections in the 7 days to each of the surveys' Mondays, per person.
    ascertainment
        The share of infections reported at the start, or NaN for a diffuse start.
    """

    def __init__(self, surveys: WeeklySurveys, first_case_share: np.ndarray, ascertainment: float) -> None:
        self._surveys = surveys
        self._noise = np.eye(2)[:, :, None] * surveys.variance_factor.to_numpy().T
        self._transition = np.zeros((4, 4, len(first_case_share)))
        self._transition[0, 1] = first_case_share
        self._transition[1:, 1:] = RATIO_STEP[:, :, None]

        self._kalman = KalmanSmoother(k_endog=2, k_states=4, k_posdef=2)
        self._kalman.bind(np.array(surveys.positive_share, order="C"))
        self._kalman["design"] = np.array([[1.0, 0, 0, 0], [1, 0, 0, 0]])
        self._kalman["selection"] = np.eye(4, 2)
        ratio, covariance = 1 / ascertainment, np.diag([surveys.first_variance, *[FIRST_RATIO_VARIANCE] * 3])
        if np.isnan(ascertainment):
            ratio = DIFFUSE_RATIO_MEAN
            covariance[1:, 1:] += DIFFUSE_RATIO_SD**2
        self._kalman.initialize_known(np.array([surveys.first_share, *[ratio] * 3]), covariance)

    def log_likelihood(self, parameters: Parameters) -> float:
        self._use(parameters)
        return float(self._kalman.loglike())

    def estimate(self, pooled: Pooled | None = None) -> Parameters:
        """The posterior mode of all four parameters, or of the two that ``pooled`` leaves free."""
        retention, variance = (pooled.retention, pooled.seroprevalence_variance) if pooled else (0.99, 3e-6)
        scatter = max(self._surveys.scatter, MIN_OBSERVATION_VARIANCE)
        start = np.array([logit(retention), *np.log([variance, 100, scatter])])
        fixed, free = np.split(start, [2 if pooled else 0])

        def cost(values: np.ndarray) -> float:
            point = np.concatenate([fixed, values])
            penalty = 0.5 * np.sum(((point - PRIOR_MEAN) / PRIOR_SD) ** 2)
            return float(penalty - self.log_likelihood(_parameters_at(point)))

        best = minimize(
            cost,
            free,
            method="Nelder-Mead",
            bounds=Bounds([*[-np.inf] * (len(free) - 1), np.log(MIN_OBSERVATION_VARIANCE)], np.inf),
            options={
                "initial_simplex": np.vstack([free, free + np.eye(len(free))]),
                "xatol": 1e-3,
                "fatol": 1e-6,
                "maxfev": MAX_EVALUATIONS,
            },
        )
        return _parameters_at(np.concatenate([fixed, best.x]), bool(best.success))

    def smooth(self, parameters: Parameters) -> Smoothed:
        """Run the Kalman smoother, and keep the covariance between weeks that a sum over weeks needs."""
        self._use(parameters)
        result = self._kalman.smooth()
        covariances = result.filtered_state_cov, result.predicted_state_cov, result.smoothed_state_cov
        filtered, predicted, smoothed = (np.moveaxis(each, -1, 0) for each in covariances)
        weeks = len(smoothed)
        loadings = np.zeros((weeks, 4, 4 * weeks))
        loadings[-1, :, -4:] = _square_root(smoothed[-1])
        # Given the surveys, each state is the smoother's gain times the next, plus noise of its own.
        for week in reversed(range(weeks - 1)):
            gain = np.linalg.solve(predicted[week + 1], self._transition[:, :, week] @ filtered[week]).T
            loadings[week] = gain @ loadings[week + 1]
            own = smoothed[week] - gain @ smoothed[week + 1] @ gain.T
            loadings[week, :, 4 * week : 4 * week + 4] = _square_root(own)
        return Smoothed(result.smoothed_state.T.copy(), loadings)

    def _use(self, parameters: Parameters) -> None:
        self._transition[0, 0] = parameters.retention
        self._kalman["transition"] = self._transition
        self._kalman["state_cov"] = np.diag([parameters.seroprevalence_variance, parameters.ratio_variance])
        self._kalman["obs_cov"] = parameters.observation_variance * self._noise


def pool(estimates: Sequence[Parameters]) -> Pooled:
    """The plain means over the regions whose optimiser converged; the published values if none did."""
    kept = [(each.retention, each.seroprevalence_variance) for each in estimates if each.has_converged]
    if not kept:
        return PUBLISHED
    retention, variance = np.mean(kept, axis=0)
    return Pooled(float(retention), float(variance), len(kept))


def _parameters_at(point: np.ndarray, has_converged: bool = True) -> Parameters:
    seroprevalence, factor, observation = np.exp(point[1:]).tolist()
    return Parameters(float(expit(point[0])), seroprevalence, factor, observation, has_converged)


def _square_root(covariance: np.ndarray) -> np.ndarray:
    """Not Cholesky's: the lags make these matrices singular."""
    values, vectors = np.linalg.eigh(covariance)
    return vectors * np.sqrt(values.clip(min=0))
