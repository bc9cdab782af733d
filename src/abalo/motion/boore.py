"""The model of Boore, Stewart, Seyhan and Atkinson (2014) for shallow earthquakes worldwide."""

from dataclasses import dataclass, replace

import numpy as np

from abalo.errors import unknown_name
from abalo.motion.tabulated import Columns, TabulatedModel, check_vs30, coefficients, mechanism_of
from abalo.units import Floats

_MECHANISM_TERMS = {"unspecified": "e0", "strike-slip": "e1", "normal": "e2", "reverse": "e3"}
_REFERENCE_VS30_M_S = 760.0


@dataclass(frozen=True)
class Boore2014(TabulatedModel):
    """The median horizontal direction (RotD50), for Mw 3 to 8.5 within 400 km, from 0 to 10 s.

    ln Y = F_E(M, mechanism) + [c1 + c2 (M - 4.5)] ln R + c3 (R - 1) + F_S(Vs30, rock PGA), where
    R^2 = Rjb^2 + h^2. This is the global form, with no basin term. The site term is nonlinear below
    a Vs30 of 760 m/s, and the scatter depends on magnitude, distance and Vs30.

    >>> Boore2014().predict(6.0, 20.0, [0.0]).median_g.round(3)
    array([0.096])
    """

    vs30_m_s: float = 800.0
    damping_percent: float = 5.0
    mechanism: str = "strike-slip"

    name = "boore2014"
    citation = "Boore, Stewart, Seyhan and Atkinson (2014)"
    component = "RotD50"
    magnitude_scale = "Mw"
    distance_metric = "joyner-boore"
    magnitude_range = (3.0, 8.5)
    distance_range_km = (0.0, 400.0)
    period_range_s = (0.0, 10.0)
    site_parameters = frozenset({"vs30_m_s"})
    rupture_parameters = frozenset({"rake_deg"})

    def __post_init__(self) -> None:
        if self.mechanism not in _MECHANISM_TERMS:
            raise unknown_name("mechanism", self.mechanism, _MECHANISM_TERMS)
        check_vs30(self.name, self.vs30_m_s, 150, 1500)

    def for_rupture(
        self, rake_deg: float | None = None, depth_km: float | None = None
    ) -> "Boore2014":
        """Strike-slip within 30 degrees of horizontal. An unspecified mechanism stays so."""
        if rake_deg is None or self.mechanism == "unspecified":
            return self
        return replace(self, mechanism=mechanism_of(rake_deg, 30))

    def for_site(
        self,
        vs30_m_s: float | None = None,
        region: int | None = None,
        vs30_measured: bool | None = None,
    ) -> "Boore2014":
        return self if vs30_m_s is None else replace(self, vs30_m_s=float(vs30_m_s))

    def _table(self) -> Columns:
        return coefficients("boore_2014.csv")

    def _ln_reference(self, magnitude: Floats, distance_km: Floats, c: dict[str, float]) -> Floats:
        """The source and path terms, equations 2 to 4."""
        below, above = np.minimum(magnitude - c["m_h"], 0), np.maximum(magnitude - c["m_h"], 0)
        scaling = c["e4"] * below + c["e5"] * below**2 + c["e6"] * above
        r = np.hypot(distance_km, c["h_km"])
        path = (c["c1"] + c["c2"] * (magnitude - 4.5)) * np.log(r) + c["c3"] * (r - 1)
        return c[_MECHANISM_TERMS[self.mechanism]] + scaling + path

    def _sigma(self, magnitude: Floats, distance_km: Floats, c: dict[str, float]) -> Floats:
        """Equations 13 to 17."""
        tau = np.interp(magnitude, [4.5, 5.5], [c["tau1"], c["tau2"]])
        phi = np.interp(magnitude, [4.5, 5.5], [c["phi1"], c["phi2"]])
        far = np.log(np.clip(distance_km, c["r1_km"], c["r2_km"]) / c["r1_km"])
        far /= np.log(c["r2_km"] / c["r1_km"])
        soft = np.interp(np.log(self.vs30_m_s), np.log([225, 300]), [1, 0])
        return np.sqrt(tau**2 + (phi + c["dphi_r"] * far - c["dphi_v"] * soft) ** 2)

    def ln_site(self, rock_pga_g: Floats, period_s: float) -> Floats:
        """The site term, equations 5 to 8, where 760 m/s rock has this peak acceleration."""
        c = self._table()
        linear = c["c"] * np.log(np.minimum(self.vs30_m_s, c["v_c"]) / _REFERENCE_VS30_M_S)
        here, rock = (
            np.exp(c["f5"] * (min(vs30, _REFERENCE_VS30_M_S) - 360))
            for vs30 in (self.vs30_m_s, _REFERENCE_VS30_M_S)
        )
        wanted, known = (np.log(np.maximum(one, 0.005)) for one in (period_s, c["period_s"]))
        linear, slope = (np.interp(wanted, known, one) for one in (linear, c["f4"] * (here - rock)))
        return linear + slope * np.log1p(rock_pga_g / 0.1)

    def _at_row(self, magnitude: Floats, distance_km: Floats, row: int) -> tuple[Floats, Floats]:
        c, at_pga = self._row(row), self._row(0)
        site = self.ln_site(
            np.exp(self._ln_reference(magnitude, distance_km, at_pga)), c["period_s"]
        )
        ln_median = self._ln_reference(magnitude, distance_km, c) + site
        return ln_median, self._sigma(magnitude, distance_km, c)
