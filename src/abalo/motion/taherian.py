"""The neural network of Taherian, Silva, Kalakonas and Vicente (2024) for southwest Iberia."""

from dataclasses import dataclass, replace

import numpy as np

from abalo.errors import unknown_name
from abalo.motion.tabulated import Columns, RockModel, check_depth, coefficients
from abalo.units import Floats

_SETTINGS = ("inland", "offshore")
_G_CM_S2 = 981.0  # as the authors round it
_PGA_PERIOD_S = 0.01


@dataclass(frozen=True)
class Taherian2024(RockModel):
    """The median horizontal component on rock (Vs30 760 m/s), from 0 to 4 s.

    ln Y = b + sum of w / (1 + exp(-z)) over six units, in cm/s2. Each z is linear in the setting,
    magnitude, Rjb, focal depth and a switch for normal faulting. The network was trained on
    simulations. The ranges are those that its inputs are scaled to: Mw 3 to 8.5, 0 to 600 km and
    depths of 2 to 30 km. Each setting may have been trained on less.

    >>> Taherian2024("inland").predict(6.0, 20.0, [0.0]).median_g.round(3)
    array([0.06])
    """

    setting: str = "inland"
    damping_percent: float = 5.0
    depth_km: float = 10.0
    normal_faulting: bool = False

    name = "taherian2024"
    citation = "Taherian, Silva, Kalakonas and Vicente (2024)"
    component = "median horizontal"
    magnitude_scale = "Mw"
    distance_metric = "joyner-boore"
    magnitude_range = (3.0, 8.5)
    distance_range_km = (0.0, 600.0)
    period_range_s = (0.0, 4.0)
    rupture_parameters = frozenset({"rake_deg", "depth_km"})

    def __post_init__(self) -> None:
        if self.setting not in _SETTINGS:
            raise unknown_name("setting", self.setting, _SETTINGS)
        check_depth(self.name, self.depth_km)

    def for_rupture(
        self, rake_deg: float | None = None, depth_km: float | None = None
    ) -> "Taherian2024":
        """Normal faulting is a rake of -120 to -60 degrees; all other rakes are alike."""
        return replace(
            self,
            depth_km=self.depth_km if depth_km is None else depth_km,
            normal_faulting=self.normal_faulting if rake_deg is None else abs(rake_deg + 90) <= 30,
        )

    def _table(self) -> Columns:
        return coefficients("taherian_2024_outputs.csv")

    def _position(self, period_s: float) -> float:
        """The authors interpolate in the period itself, not its logarithm."""
        periods = np.maximum(self._table()["period_s"], _PGA_PERIOD_S)
        return float(np.interp(period_s, periods, range(len(periods))))

    def _at_row(self, magnitude: Floats, distance_km: Floats, row: int) -> tuple[Floats, float]:
        w, out = coefficients("taherian_2024_units.csv"), self._row(row)
        fixed = (
            w["bias"]
            + w["offshore"] * (self.setting == "offshore")
            + w["depth"] * (self.depth_km - 2.0242) / 27.9268
            + w["normal"] * self.normal_faulting
        )
        ln_median = out["bias"] - np.log(_G_CM_S2)
        for unit, (z, by_size, by_distance) in enumerate(
            zip(fixed, w["magnitude"], w["distance"], strict=True), 1
        ):
            z = z + by_size * (magnitude - 3) / 5.5 + by_distance * distance_km / 600
            ln_median = ln_median + out[f"unit_{unit}"] * (1 + np.tanh(z / 2)) / 2
        return ln_median, out["sigma"]
