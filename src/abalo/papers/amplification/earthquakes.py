"""Random earthquakes in the paper's numbers, over its ranges of magnitude and distance."""

import numpy as np
import pandas as pd

from abalo.errors import InputError, check_seed
from abalo.motion.rodrigues import MAGNITUDE_RANGE
from abalo.motion.stochastic import FITTED_RANGE_KM, StochasticModel, fitted_model

SCENARIO_COUNTS = {1: 13_280, 2: 4_843}


def sample_scenarios(action_type: int, count: int | None = None, seed: int = 0) -> pd.DataFrame:
    """Random earthquakes over the paper's ranges, as the arguments of `StochasticModel.fourier`.

    `count` defaults to the paper's 13,280 or 4,843. The paper does not say how its scenarios were
    spread: here magnitude and log distance are uniform.

    >>> scenarios = sample_scenarios(2, count=5)
    >>> fitted_model(2).fourier([1.0, 10.0], **scenarios).amplitude_g_s.shape
    (5, 2)
    """
    model = fitted_model(action_type)
    return draw_scenarios(model, SCENARIO_COUNTS[action_type] if count is None else count, seed)


def draw_scenarios(model: StochasticModel, count: int, seed: int) -> pd.DataFrame:
    """Random earthquakes with a model's own scatter from source to source."""
    if count < 1:
        raise InputError(f"count: {count} must be 1 or more")
    check_seed(seed)
    random = np.random.default_rng([model.action_type, seed])
    log_range = np.log(FITTED_RANGE_KM[model.action_type])
    return pd.DataFrame(
        {
            "magnitude": random.uniform(*MAGNITUDE_RANGE[model.action_type], count),
            "distance_km": np.exp(random.uniform(log_range[0], log_range[1], count)),
            "stress_factor": 10 ** (model.stress_sigma * random.standard_normal(count)),
            "level_factor": 10 ** (model.level_sigma * random.standard_normal(count)),
            "angle_deg": random.uniform(30, 90, count),
            "hypocentre": random.uniform(0, 1, count),
        }
    )
