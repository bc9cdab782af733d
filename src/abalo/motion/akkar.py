"""The point-source models of Akkar, Sandıkkaya and Bommer (2014) for Europe and the Middle East."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from abalo.errors import unknown_name
from abalo.motion.tabulated import Columns, TabulatedModel, check_vs30, coefficients, mechanism_of
from abalo.units import Floats

_SUFFIXES = {"epicentral": "repi", "hypocentral": "rhyp"}
_MECHANISM_TERMS = {"strike-slip": None, "normal": "a8", "reverse": "a9"}


@dataclass(frozen=True)
class Akkar2014(TabulatedModel):
    """Geometric mean of the horizontal components, for Mw 4 to 8 within 200 km, from 0 to 4 s.

    ln Yref = a1 + a (M - c1) + a3 (8.5 - M)^2 + [a4 + a5 (M - c1)] ln sqrt(R^2 + a6^2), where a is
    a2 up to M = c1 and a7 above. The site term is nonlinear below a Vs30 of 750 m/s.

    >>> Akkar2014().predict(6.0, 20.0, [0.0]).median_g.round(3)
    array([0.088])
    """

    distance_metric: Literal["epicentral", "hypocentral"] = "epicentral"
    vs30_m_s: float = 800.0
    damping_percent: float = 5.0
    mechanism: str = "strike-slip"
    name: str = field(init=False)

    citation = "Akkar, Sandıkkaya and Bommer (2014)"
    component = "geometric mean"
    magnitude_scale = "Mw"
    magnitude_range = (4.0, 8.0)
    distance_range_km = (0.0, 200.0)
    period_range_s = (0.0, 4.0)
    site_parameters = frozenset({"vs30_m_s"})
    rupture_parameters = frozenset({"rake_deg"})

    def __post_init__(self) -> None:
        if self.distance_metric not in _SUFFIXES:
            raise unknown_name("distance metric", self.distance_metric, _SUFFIXES)
        if self.mechanism not in _MECHANISM_TERMS:
            raise unknown_name("mechanism", self.mechanism, _MECHANISM_TERMS)
        object.__setattr__(self, "name", f"akkar2014-{_SUFFIXES[self.distance_metric]}")
        check_vs30(self.name, self.vs30_m_s, 150, 1200)

    def for_rupture(
        self, rake_deg: float | None = None, depth_km: float | None = None
    ) -> "Akkar2014":
        """Strike-slip within 45 degrees of horizontal."""
        return self if rake_deg is None else replace(self, mechanism=mechanism_of(rake_deg, 45))

    def for_site(
        self,
        vs30_m_s: float | None = None,
        region: int | None = None,
        vs30_measured: bool | None = None,
    ) -> "Akkar2014":
        if vs30_m_s is None:
            return self
        check_vs30(self.name, vs30_m_s, 150, 1200)
        return replace(self, vs30_m_s=min(float(vs30_m_s), float(self._table()["v_con"].max())))

    def _table(self) -> Columns:
        return coefficients(f"akkar_2014_{_SUFFIXES[self.distance_metric]}.csv")

    def _ln_reference(self, magnitude: Floats, distance_km: Floats, row: int) -> Floats:
        c = self._row(row)
        past_hinge = magnitude - c["c1"]
        mechanism = _MECHANISM_TERMS[self.mechanism]
        source = (
            c["a1"]
            + np.where(past_hinge <= 0, c["a2"], c["a7"]) * past_hinge
            + c["a3"] * (8.5 - magnitude) ** 2
            + (c[mechanism] if mechanism else 0.0)
        )
        return source + (c["a4"] + c["a5"] * past_hinge) * np.log(np.hypot(distance_km, c["a6"]))

    def _at_row(self, magnitude: Floats, distance_km: Floats, row: int) -> tuple[Floats, float]:
        c = self._row(row)
        ratio = min(self.vs30_m_s, c["v_con"]) / c["v_ref"]
        ln_median = self._ln_reference(magnitude, distance_km, row) + c["b1"] * np.log(ratio)
        if ratio < 1:
            rock_pga = np.exp(self._ln_reference(magnitude, distance_km, 0))
            softness = ratio ** c["n"]
            nonlinear = (rock_pga + c["c"] * softness) / ((rock_pga + c["c"]) * softness)
            ln_median = ln_median + c["b2"] * np.log(nonlinear)
        return ln_median, c["sigma"]
