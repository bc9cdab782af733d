"""The model of Ji et al. (2025) for bedrock in the Azores, fitted to simulated records."""

from dataclasses import dataclass, replace

import numpy as np

from abalo.motion.tabulated import Columns, RockModel, check_depth, coefficients
from abalo.units import Floats


@dataclass(frozen=True)
class Ji2025(RockModel):
    """Geometric mean of the horizontal components, for Mw 5 to 6.8 within 150 km, from 0 to 4 s.

    ln Y = f(M) + [c5 + c6 (M - 4.5)] ln sqrt(Rjb^2 + 3^2) + c7 sqrt(Rjb^2 + depth^2), in g, where f
    is a line that bends at 5.5 and 6.5. Its scatter is that of the simulations, about half that of
    models fitted to records.

    >>> Ji2025().predict(6.0, 20.0, [0.0]).median_g.round(3)
    array([0.024])
    """

    damping_percent: float = 5.0
    depth_km: float = 10.0

    name = "ji2025"
    citation = "Ji et al. (2025)"
    component = "geometric mean"
    magnitude_scale = "Mw"
    distance_metric = "joyner-boore"
    magnitude_range = (5.0, 6.8)
    distance_range_km = (0.0, 150.0)
    period_range_s = (0.0, 4.0)
    rupture_parameters = frozenset({"depth_km"})

    def __post_init__(self) -> None:
        check_depth(self.name, self.depth_km)

    def for_rupture(self, rake_deg: float | None = None, depth_km: float | None = None) -> "Ji2025":
        return self if depth_km is None else replace(self, depth_km=depth_km)

    def _table(self) -> Columns:
        return coefficients("ji_2025.csv")

    def _at_row(self, magnitude: Floats, distance_km: Floats, row: int) -> tuple[Floats, float]:
        c = self._row(row)
        bends = c["c3"] * np.maximum(magnitude - 5.5, 0) + c["c4"] * np.maximum(magnitude - 6.5, 0)
        spreading = (c["c5"] + c["c6"] * (magnitude - 4.5)) * np.log(np.hypot(distance_km, 3))
        path = spreading + c["c7"] * np.hypot(distance_km, self.depth_km)
        return c["c1"] + c["c2"] * magnitude + bends + path, np.hypot(c["tau"], c["phi"])
