"""What survives of Corchete's study at station EJON, and synthetic records in place of the rest."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pyproj import Geod

from abalo.datasets import read_data
from abalo.errors import AbaloWarning, check_seed, warn
from abalo.motion.stochastic import fitted_model
from abalo.motion.time_series import simulate
from abalo.units import G_CM_S2, Floats

LAT, LON = 42.4487, 2.8886
SLOPE, INTERCEPT = 0.814, -1.744  # of log10 PGA in cm/s2 against mb, printed in Figure 3


def ejon_events() -> pd.DataFrame:
    """The paper's Table 1, with each event's distance from the station."""
    events = read_data("scaling/ejon_events.csv")
    station = np.full(len(events), LON), np.full(len(events), LAT)
    metres = Geod(ellps="WGS84").inv(*station, events.lon, events.lat)[2]
    return events.assign(distance_km=np.divide(metres, 1000))


def published_pga_cm_s2(magnitude: ArrayLike) -> Floats:
    """The paper's fit of peak acceleration.

    >>> round(float(published_pga_cm_s2(6.1)))
    1665
    """
    return 10 ** (SLOPE * np.asarray(magnitude, dtype=float) + INTERCEPT)


def times_above(magnitude: ArrayLike, pga_g: ArrayLike) -> Floats:
    """The paper's fit over the peak accelerations of events of these magnitudes."""
    return published_pga_cm_s2(magnitude) / G_CM_S2 / np.asarray(pga_g, dtype=float)


def published_critical_magnitude(critical_g: float) -> float:
    """The magnitude at which the paper's fit reaches an acceleration."""
    return float((np.log10(critical_g * G_CM_S2) - INTERCEPT) / SLOPE)


def synthetic_events(seed: int = 0) -> pd.DataFrame:
    """Table 1 with a synthetic horizontal bedrock record for each event, in the column `records`.

    The model is that of distant earthquakes in Portugal, with mb taken as moment magnitude.
    """
    events, model = ejon_events(), fitted_model(1)
    check_seed(seed)
    seeds = seed * len(events) + events.index
    with warnings.catch_warnings(action="ignore", category=AbaloWarning):  # one will do for all
        records = [
            [replace(simulate(model, magnitude, distance_km, own_seed), file=f"synthetic {event}")]
            for event, magnitude, distance_km, own_seed in zip(
                events.event, events.magnitude, events.distance_km, seeds, strict=True
            )
        ]
    warn(
        "the synthetic records extrapolate the stochastic model: all these events but one are "
        "smaller than those it was fitted to"
    )
    return events.assign(records=records)
