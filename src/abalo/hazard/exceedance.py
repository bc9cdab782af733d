"""The chance that an earthquake of a given magnitude and distance exceeds a level of motion."""

import threading
import warnings
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from abalo.errors import AbaloWarning, InputError, unknown_name
from abalo.hazard.model import check_truncation
from abalo.motion.model import METRICS, GroundMotionModel
from abalo.sources.recurrence import Tabulated
from abalo.sources.zones import Zone
from abalo.units import Floats

# Its multiples include the models' hinges (6.5, 6.75) and the ends of their ranges.
MAGNITUDE_STEP = 0.25
# Some models take the logarithm of distance, and a focus may be at the site itself.
_NEAREST_KM = 1e-3
_TINY = 1e-300
_CHORDS_A_SIGMA = 2048
_NO_CHANCE_SIGMAS = 38
# So many numbers at a time stay in the processor's cache, and need no fresh memory.
_CACHED = 16_000
# The filters of `warnings` are shared by all threads.
_FILTERS = threading.RLock()


def number_list(values: ArrayLike, name: str, positive: bool = True) -> Floats:
    """One or more finite numbers, positive or else at least 0, as a flat array."""
    try:
        numbers = np.asarray(values, float).ravel()
    except (TypeError, ValueError):
        numbers = np.empty(0)
    if not numbers.size:
        raise InputError(f"{name}: {values!r} is not a list of numbers; give at least one")
    for bad in numbers[~(np.isfinite(numbers) & ((numbers > 0) if positive else (numbers >= 0)))]:
        least = "above 0" if positive else "from 0 upward"
        raise InputError(f"{name}: {bad:g} cannot be used; give finite numbers {least}")
    return numbers


def magnitude_step(truncation: float | None, refinement: float = 1) -> float:
    """The step of the magnitude integral: finer for the kinks that truncation brings."""
    kinks = 1 if truncation is None else 4 if truncation < 1 else 2
    return MAGNITUDE_STEP / max(refinement * kinks, 1)


def is_focal(motion: GroundMotionModel) -> bool:
    """Whether the model's distance to a point rupture includes its depth."""
    if motion.distance_metric not in METRICS:
        raise unknown_name(f"distance_metric of {motion.name}", motion.distance_metric, METRICS)
    return motion.distance_metric in ("hypocentral", "rupture")


@lru_cache(8)
def _chords(truncation: float) -> tuple[Floats, Floats]:
    """The chance of exceedance as straight lines: their heights and slopes, over equal steps."""
    tail = ndtr(-truncation)
    steps = int(_CHORDS_A_SIGMA * max(truncation, 1))
    heights = (ndtr(np.linspace(truncation, -truncation, 2 * steps + 1)) - tail) / (1 - 2 * tail)
    return heights, np.diff(heights, append=0)


def _chance(epsilon: Floats, truncation: float | None) -> Floats:
    """The chance of exceedance, three times quicker than `ndtr`.

    Its relative error is 3e-8 epsilon squared: a part in a million at six standard deviations.
    """
    truncation = min(truncation or _NO_CHANCE_SIGMAS, _NO_CHANCE_SIGMAS)
    heights, slopes = _chords(truncation)
    last = len(heights) - 1
    chances = epsilon.ravel() * (last / 2 / truncation)
    for first in range(0, len(chances), _CACHED):
        position = chances[first : first + _CACHED]
        position += last / 2
        chord = position.clip(0, last, out=position).astype(np.intp)
        position -= chord
        position *= slopes.take(chord, mode="clip")
        position += heights.take(chord, mode="clip")
    return chances.reshape(epsilon.shape)


@dataclass(frozen=True, eq=False)
class Scatter:
    """Lognormal motion at one period, over [magnitude, radius].

    Where there is no scatter, exceedance is a step. Each magnitude then stands for a slice of its
    recurrence law, over which ln median rises by `rise`, and the step becomes a ramp that wide.
    """

    ln_median: Floats
    sigma: Floats
    truncation: float | None
    rise: Floats | None

    def exceedance(self, ln_levels: Floats) -> tuple[Floats, Floats]:
        """The probability of exceeding each level, and its epsilon: [magnitude, radius, level].

        Epsilon is the number of standard deviations from the median to the level.
        """
        # Made with the level first in memory, which is the quickest to fill and to sum over.
        excess = ln_levels[:, None, None] - self.ln_median.T.copy()
        if self.rise is not None:
            return np.clip(0.5 - excess / self.rise.T, 0, 1).T, np.zeros_like(excess).T
        epsilon = np.multiply(excess, 1 / self.sigma.T.copy(), out=excess)
        return _chance(epsilon, self.truncation).T, epsilon.T


@dataclass(frozen=True)
class Ruptures:
    """Point ruptures at one depth, over magnitudes and epicentral radii, under one model.

    A fault's ruptures are tabulated at depth 0, with the model's own distances for radii.
    `slice_width` is the range of magnitude that each one stands for; 0 for tabulated magnitudes.
    """

    motion: GroundMotionModel
    magnitudes: Floats
    radii_km: Floats
    depth_km: float
    truncation: float | None
    slice_width: float

    @property
    def distances_km(self) -> Floats:
        """The radii in the model's own metric."""
        depth_km = self.depth_km if is_focal(self.motion) else 0
        return np.maximum(np.hypot(self.radii_km, depth_km), _NEAREST_KM)

    def _predict(self, shift: float, period_s: float) -> tuple[Floats, Floats]:
        # The model's notes on the periods are given once, by the caller, not for every table.
        with _FILTERS, warnings.catch_warnings(), np.errstate(over="ignore"):
            warnings.simplefilter("ignore", AbaloWarning)
            answer = self.motion.predict(
                np.abs(self.magnitudes[:, None] + shift), self.distances_km, np.array([period_s])
            )
        shape = np.broadcast_shapes((len(self.magnitudes), 1), self.radii_km.shape)
        try:
            shape += (1,) * (np.shape(answer[0]) != shape)
            median, sigma = (np.broadcast_to(one, shape).reshape(shape[:2]) for one in answer)
        except (TypeError, ValueError):
            raise InputError(
                f"{self.motion.name}: predict must return the median in g, shaped like magnitude + "
                "distance_km, and then sigma, the standard deviation of its logarithm"
            ) from None
        if not (np.all(median >= 0) and np.all((sigma >= 0) & np.isfinite(sigma))):
            raise InputError(
                f"{self.motion.name} gives a median or sigma that is negative or not a number at "
                f"{period_s:g} s; check its coefficients"
            )
        return np.log(np.clip(median, _TINY, 1 / _TINY)), sigma

    def scatter(self, period_s: float) -> Scatter:
        """The motion of these ruptures at one period."""
        ln_median, sigma = self._predict(0, period_s)
        rise = None
        if (self.truncation is not None and self.truncation < 1e-6) or not sigma.any():
            low, high = (
                self._predict(side * self.slice_width / 2, period_s)[0] for side in (-1, 1)
            )
            rise = np.maximum(np.abs(high - low), 1e-12)
        return Scatter(ln_median, np.maximum(sigma, 1e-12), self.truncation, rise)


def slice_width(zone: Zone, step: float) -> float:
    """The range of magnitude that each point of a zone's quadrature stands for."""
    return 0.0 if isinstance(zone.recurrence, Tabulated) else step / 2


def exceedance_table(
    zone: Zone,
    motion: GroundMotionModel,
    radii_km: Floats,
    periods_s: ArrayLike,
    levels_g: ArrayLike,
    truncation: float | None = None,
) -> Floats:
    """Annual rates of exceedance, [radius, period, level], were the whole zone at each radius.

    The table does not depend on the zone's outline or on the site. Its product with `ring_shares`,
    `numpy.tensordot(shares, table, 1)`, is the zone's hazard as [site, period, level].
    """
    check_truncation(truncation)
    if zone.has_planes:
        raise InputError(
            f"zone {zone.name!r}: its finite ruptures have no table; use hazard_curves"
        )
    periods = number_list(periods_s, "periods", positive=False)
    ln_levels = np.log(number_list(levels_g, "levels"))
    step = magnitude_step(truncation)
    magnitudes, rates = zone.recurrence.quadrature(step)
    table = np.zeros((len(radii_km), len(periods), len(ln_levels)))
    for (rake, share), (depth, weight) in product(zone.rakes, zone.depths):
        model = motion.for_rupture(rake, depth)
        ruptures = Ruptures(model, magnitudes, radii_km, depth, truncation, slice_width(zone, step))
        for index, period in enumerate(periods):
            probability, _ = ruptures.scatter(period).exceedance(ln_levels)
            table[:, index] += np.tensordot(share * weight * rates, probability, 1)
    return table
