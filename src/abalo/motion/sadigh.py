"""The Californian rock model of Sadigh et al. (1997), which the PEER verification cases use."""

from dataclasses import dataclass, replace

import numpy as np

from abalo.errors import unknown_name
from abalo.motion.tabulated import Columns, RockModel, coefficients, mechanism_of
from abalo.units import Floats

_MECHANISM_FACTORS = {"strike-slip": 1.0, "normal": 1.0, "reverse": 1.2}
_HINGE_MAGNITUDE = 6.5
_CONSTANT_SIGMA_MAGNITUDE = 7.21


def _table(magnitudes: str) -> Columns:
    return coefficients("sadigh_1997_rock.csv", f"mag_range == '{magnitudes}'")


@dataclass(frozen=True)
class Sadigh1997(RockModel):
    """Geometric mean of the horizontal components on rock, for Mw 4 to 8 within 100 km.

    ln y = c1 + c2 M + c3 (8.5 - M)^2.5 + c4 ln(R + exp(c5 + c6 M)) + c7 ln(R + 2), with one set of
    coefficients up to M 6.5 and another above. R is the distance to the rupture, which for a point
    is hypocentral.

    >>> Sadigh1997().predict(6.0, 20.0, [0.0]).median_g.round(3)
    array([0.114])
    """

    damping_percent: float = 5.0
    mechanism: str = "strike-slip"

    name = "sadigh1997"
    citation = "Sadigh et al. (1997)"
    component = "geometric mean"
    magnitude_scale = "Mw"
    distance_metric = "hypocentral"
    finite_distance_metric = "rupture"
    magnitude_range = (4.0, 8.0)
    distance_range_km = (0.0, 100.0)
    period_range_s = (0.0, 4.0)
    rupture_parameters = frozenset({"rake_deg"})

    def __post_init__(self) -> None:
        if self.mechanism not in _MECHANISM_FACTORS:
            raise unknown_name("mechanism", self.mechanism, _MECHANISM_FACTORS)

    def for_rupture(
        self, rake_deg: float | None = None, depth_km: float | None = None
    ) -> "Sadigh1997":
        """Reverse for a rake from 45 to 135 degrees, both included. Normal is as strike-slip."""
        if rake_deg is None:
            return self
        is_reverse = mechanism_of(rake_deg, 45) == "reverse" or rake_deg in (45, 135)
        return replace(self, mechanism="reverse" if is_reverse else "strike-slip")

    def _table(self) -> Columns:
        return _table("M<=6.5")

    def _at_row(self, magnitude: Floats, distance_km: Floats, row: int) -> tuple[Floats, Floats]:
        small, large = _table("M<=6.5"), _table("M>6.5")
        is_small = magnitude <= _HINGE_MAGNITUDE
        c = {name: np.where(is_small, small[name][row], large[name][row]) for name in small}
        ln_median = (
            c["c1"]
            + c["c2"] * magnitude
            + c["c3"] * np.maximum(8.5 - magnitude, 0) ** 2.5
            + np.log(_MECHANISM_FACTORS[self.mechanism])
            + c["c4"] * np.log(distance_km + np.exp(c["c5"] + c["c6"] * magnitude))
            + c["c7"] * np.log(distance_km + 2)
        )
        sigma = np.where(
            magnitude < _CONSTANT_SIGMA_MAGNITUDE,
            c["sigma0"] + c["sigma_m"] * magnitude,
            c["sigma_large_m"],
        )
        return ln_median, sigma
