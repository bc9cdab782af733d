"""How often a zone's earthquakes reach each magnitude."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from abalo.errors import InputError, check_range
from abalo.units import Floats

MAGNITUDE_LIMITS = (0.0, 10.0)
_MAX_B = 5.0
_MAX_ANNUAL_RATE = 1e9
# The two Gauss-Legendre points of the unit interval.
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


def _check_slope(name: str, value: float) -> None:
    if not 0 < value <= _MAX_B:
        raise InputError(
            f"{name} is {value:g}; give the slope without its minus sign, above 0 and at most "
            f"{_MAX_B:g} (it is usually near 1)"
        )


@dataclass(frozen=True)
class GutenbergRichter:
    """The truncated exponential law of Gutenberg and Richter.

    With S(m) = 10^(-b (m - min_magnitude)), the yearly number of earthquakes above m is
    annual_rate (S(m) - S(max_magnitude)) / (1 - S(max_magnitude)).

    >>> law = GutenbergRichter(annual_rate=0.0099, b=1, min_magnitude=5, max_magnitude=7)
    >>> law.rate_above([5, 6, 7]).round(6).tolist()
    [0.0099, 0.0009, 0.0]
    """

    annual_rate: float
    b: float
    min_magnitude: float
    max_magnitude: float

    def __post_init__(self) -> None:
        check_range("annual_rate", self.annual_rate, 0, _MAX_ANNUAL_RATE)
        _check_slope("b", self.b)
        check_range("min_magnitude", self.min_magnitude, *MAGNITUDE_LIMITS)
        check_range("max_magnitude", self.max_magnitude, *MAGNITUDE_LIMITS)
        if self.max_magnitude <= self.min_magnitude:
            raise InputError(
                f"max_magnitude {self.max_magnitude:g} is not above min_magnitude "
                f"{self.min_magnitude:g}; raise it, or tabulate a single magnitude"
            )

    def _decades(self, magnitude: Floats) -> Floats:
        """-log10 S(magnitude)."""
        return self.b * (magnitude - self.min_magnitude)

    def _breaks(self) -> list[float]:
        return [self.min_magnitude, self.max_magnitude]

    def rate_above(self, magnitude: ArrayLike) -> Floats:
        """Earthquakes a year of this magnitude or more."""
        clipped = np.clip(np.asarray(magnitude, float), self.min_magnitude, self.max_magnitude)
        fall = np.log(10) * self._decades(clipped)
        whole_fall = np.log(10) * self._decades(np.asarray(self.max_magnitude))
        share = np.exp(-fall) * np.expm1(fall - whole_fall) / np.expm1(-whole_fall)
        return self.annual_rate * np.abs(share)  # abs turns the -0.0 at max_magnitude into 0.0

    def _edges(self, step: float) -> Floats:
        low, high = self.min_magnitude, self.max_magnitude
        multiples = step * np.arange(np.ceil(low / step), high / step)
        inside = multiples[(multiples > low + 1e-9) & (multiples < high - 1e-9)]
        return np.union1d(inside, self._breaks())

    def bins(self, step: float) -> tuple[Floats, Floats]:
        """The middle and exact annual rate of each piece of the range, cut at multiples of `step`.

        >>> GutenbergRichter(0.11, 1, 5, 7).bins(1)
        (array([5.5, 6.5]), array([0.1 , 0.01]))
        """
        edges = self._edges(step)
        return np.round((edges[:-1] + edges[1:]) / 2, 9), -np.diff(self.rate_above(edges))

    def quadrature(self, step: float) -> tuple[Floats, Floats]:
        """Magnitudes and annual rates that stand for the law in an integral.

        The range is cut at multiples of `step`. Each piece has two Gauss points, which carry its
        exact rate and its mean magnitude: no limit is rounded, and the error falls as step^4.
        """
        edges = self._edges(step)
        magnitudes = edges[:-1, None] + np.diff(edges)[:, None] * _GAUSS
        above = self.rate_above(edges)
        rate = above[:-1] - above[1:]
        # By parts, rate x (mean position within the piece) is the mean of N(m) - N(upper edge).
        moment = self.rate_above(magnitudes).mean(axis=1) - above[1:]
        upper = np.clip((moment - _GAUSS[0] * rate) / (_GAUSS[1] - _GAUSS[0]), 0, rate)
        return magnitudes.ravel(), np.column_stack([rate - upper, upper]).ravel()


@dataclass(frozen=True)
class Bilinear(GutenbergRichter):
    """A truncated law whose log10 S has slope `b` up to `break_magnitude`, then `b_above`."""

    break_magnitude: float
    b_above: float

    def __post_init__(self) -> None:
        super().__post_init__()
        check_range("break_magnitude", self.break_magnitude, self.min_magnitude, self.max_magnitude)
        _check_slope("b_above", self.b_above)

    def _decades(self, magnitude: Floats) -> Floats:
        past_break = np.maximum(magnitude - self.break_magnitude, 0)
        return super()._decades(magnitude) + (self.b_above - self.b) * past_break

    def _breaks(self) -> list[float]:
        return [*super()._breaks(), self.break_magnitude]


@dataclass(frozen=True)
class Quadratic(GutenbergRichter):
    """Merz and Cornell's truncated law: log10 S = -b x - curvature x^2, x = m - min_magnitude."""

    curvature: float

    def __post_init__(self) -> None:
        super().__post_init__()
        # Any lower, and S would rise again before max_magnitude.
        lowest = -self.b / (2 * (self.max_magnitude - self.min_magnitude))
        check_range("curvature", self.curvature, lowest, _MAX_B)

    def _decades(self, magnitude: Floats) -> Floats:
        return super()._decades(magnitude) + self.curvature * (magnitude - self.min_magnitude) ** 2


@dataclass(frozen=True)
class Tabulated:
    """Earthquakes of exactly these magnitudes, each at its own (not cumulative) annual rate.

    >>> float(Tabulated((6.0, 7.0), (0.25, 0.125)).rate_above(6))
    0.375
    """

    magnitudes: tuple[float, ...]
    annual_rates: tuple[float, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "magnitudes", tuple(map(float, self.magnitudes)))
        object.__setattr__(self, "annual_rates", tuple(map(float, self.annual_rates)))
        if not self.magnitudes or len(self.magnitudes) != len(self.annual_rates):
            raise InputError(
                f"{len(self.magnitudes)} magnitudes have {len(self.annual_rates)} annual rates; "
                "give one or more magnitudes, and one rate for each"
            )
        for magnitude, rate in zip(self.magnitudes, self.annual_rates, strict=True):
            check_range("a magnitude", magnitude, *MAGNITUDE_LIMITS)
            check_range(f"the annual rate of magnitude {magnitude:g}", rate, 0, _MAX_ANNUAL_RATE)

    @property
    def annual_rate(self) -> float:
        return sum(self.annual_rates)

    @property
    def min_magnitude(self) -> float:
        return min(self.magnitudes)

    @property
    def max_magnitude(self) -> float:
        return max(self.magnitudes)

    def rate_above(self, magnitude: ArrayLike) -> Floats:
        """Earthquakes a year of this magnitude or more."""
        reached = np.array(self.magnitudes) >= np.asarray(magnitude, float)[..., None]
        return reached @ np.array(self.annual_rates)

    def quadrature(self, step: float) -> tuple[Floats, Floats]:
        """The table itself, whatever the step."""
        return np.array(self.magnitudes), np.array(self.annual_rates)

    bins = quadrature


Recurrence = GutenbergRichter | Tabulated
