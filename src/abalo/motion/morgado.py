"""The models of Morgado et al. (2026) for rock in mainland Portugal, inland and offshore."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from abalo.errors import unknown_name
from abalo.motion.tabulated import Columns, RockModel, coefficients
from abalo.units import Floats


class _Form(NamedTuple):
    hinges: dict[str, tuple[float, float]]  # a slope's first magnitude, and its origin
    reference_magnitude: float
    saturation_magnitude: float
    spreading_depth_km: float
    anelastic_depth_km: float
    magnitude_range: tuple[float, float]
    distance_range_km: tuple[float, float]


_HINGES = {"a2": (5.5, 5.5), "a3": (6.5, 6.5)}
# The last slope starts at 8.5 but is measured from 8.0. It is -1e-6, so the step is harmless.
_GREAT_HINGES = {"a33": (7.5, 7.5), "a333": (8.5, 8.0)}
_FORMS = {
    "inland": _Form(_HINGES, 5.0, np.inf, 10.0, 10.0, (4.0, 7.5), (0.0, 300.0)),
    "offshore": _Form(_HINGES | _GREAT_HINGES, 4.0, 7.3, 3.0, 1.5, (4.0, 9.0), (0.0, 700.0)),
}


@dataclass(frozen=True)
class Morgado2026(RockModel):
    """Geometric mean of the horizontal components on rock, from 0 to 2 s.

    ln Y = f(M) + [a4 + a5 (M - Mref)] ln sqrt(Rjb^2 + h^2) + a6 sqrt(Rjb^2 + d^2), in g, where f is
    a line that bends at each hinge. Offshore, M is held at 7.3 in the distance term. Form and
    coefficients are second-hand, from a source that gives no range, so the ranges are our own
    assumption: Mw 4 to 7.5 within 300 km inland, and Mw 4 to 9 within 700 km offshore.

    >>> Morgado2026("inland").predict(6.0, 20.0, [0.0]).median_g.round(3)
    array([0.107])
    """

    setting: str = "inland"
    damping_percent: float = 5.0

    name = "morgado2026"
    citation = "Morgado et al. (2026)"
    component = "geometric mean"
    magnitude_scale = "Mw"
    distance_metric = "joyner-boore"
    period_range_s = (0.0, 2.0)

    def __post_init__(self) -> None:
        if self.setting not in _FORMS:
            raise unknown_name("setting", self.setting, _FORMS)
        form = _FORMS[self.setting]
        vars(self).update(
            magnitude_range=form.magnitude_range, distance_range_km=form.distance_range_km
        )

    def _table(self) -> Columns:
        return coefficients(f"morgado_2026_{self.setting}.csv")

    def _at_row(self, magnitude: Floats, distance_km: Floats, row: int) -> tuple[Floats, float]:
        form, c = _FORMS[self.setting], self._row(row)
        source = c["a0"] + c["a1"] * magnitude
        for slope, (start, origin) in form.hinges.items():
            source = source + c[slope] * np.where(magnitude >= start, magnitude - origin, 0)
        size = np.minimum(magnitude, form.saturation_magnitude) - form.reference_magnitude
        ln_distance = np.log(np.hypot(distance_km, form.spreading_depth_km))
        anelastic = c["a6"] * np.hypot(distance_km, form.anelastic_depth_km)
        ln_median = source + (c["a4"] + c["a5"] * size) * ln_distance + anelastic
        return ln_median, np.hypot(c["phi"], c["tau"])
