"""The European model of Ambraseys, Simpson and Bommer (1996), continued past its last period."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from abalo.errors import warn
from abalo.motion.akkar import Akkar2014
from abalo.motion.tabulated import Columns, TabulatedModel, check_vs30, coefficients
from abalo.units import Floats

MAX_FITTED_PERIOD_S = 2.0

# Each class's coefficient, and the Vs30 (m/s) at which Akkar's spectral shape is taken for it.
_SITE_CLASSES = {"rock": (None, 800.0), "stiff": ("ca", 580.0), "soft": ("cs", 270.0)}


@dataclass(frozen=True)
class Ambraseys1996(TabulatedModel):
    """The larger horizontal component, for Ms 4 to 7.5 within 200 km.

    log10 y = c1 + c2 Ms + c4 log10 sqrt(d^2 + h0^2) + ca (stiff soil) + cs (soft soil). For a point
    rupture the Joyner-Boore distance d is epicentral. The published model ends at 2 s; from there
    to 4 s the median follows the spectral shape of Akkar et al. (2014) and sigma is held.

    >>> Ambraseys1996().predict(6.0, 20.0, [0.0]).median_g.round(3)
    array([0.081])
    """

    vs30_m_s: float = 800.0
    damping_percent: float = 5.0

    name = "ambraseys1996"
    citation = "Ambraseys, Simpson and Bommer (1996)"
    component = "larger horizontal"
    magnitude_scale = "Ms"
    distance_metric = "epicentral"
    finite_distance_metric = "joyner-boore"
    magnitude_range = (4.0, 7.5)
    distance_range_km = (0.0, 200.0)
    period_range_s = (0.0, 4.0)
    site_parameters = frozenset({"vs30_m_s"})

    def __post_init__(self) -> None:
        check_vs30(self.name, self.vs30_m_s)

    @property
    def site_class(self) -> str:
        """Rock above a Vs30 of 750 m/s, stiff from 360 to 750, and soft below."""
        return "rock" if self.vs30_m_s > 750 else "stiff" if self.vs30_m_s >= 360 else "soft"

    def for_site(
        self,
        vs30_m_s: float | None = None,
        region: int | None = None,
        vs30_measured: bool | None = None,
    ) -> "Ambraseys1996":
        """The model at the one Vs30 that stands for this site's class."""
        if vs30_m_s is None:
            return self
        site_class = replace(self, vs30_m_s=vs30_m_s).site_class
        return replace(self, vs30_m_s=_SITE_CLASSES[site_class][1])

    def _table(self) -> Columns:
        return coefficients("ambraseys_1996.csv")

    def _at_row(self, magnitude: Floats, distance_km: Floats, row: int) -> tuple[Floats, float]:
        c = self._row(row)
        site_term = _SITE_CLASSES[self.site_class][0]
        source = c["c1"] + c["c2"] * magnitude + (c[site_term] if site_term else 0.0)
        log10_median = source + c["c4"] * np.log10(np.hypot(distance_km, c["h0_km"]))
        return np.log(10) * log10_median, np.log(10) * c["sigma_log10"]

    def _at_period(
        self, magnitude: Floats, distance_km: Floats, period_s: float
    ) -> tuple[Floats, ArrayLike]:
        if period_s <= MAX_FITTED_PERIOD_S:
            return super()._at_period(magnitude, distance_km, period_s)
        ln_median, sigma = super()._at_period(magnitude, distance_km, MAX_FITTED_PERIOD_S)
        akkar = Akkar2014(vs30_m_s=_SITE_CLASSES[self.site_class][1])
        shape = akkar.predict(magnitude, distance_km, [MAX_FITTED_PERIOD_S, period_s]).median_g
        return ln_median + np.log(shape[..., 1] / shape[..., 0]), sigma

    def _check_periods(self, periods: Floats) -> None:
        super()._check_periods(periods)
        if np.any(periods > MAX_FITTED_PERIOD_S):
            warn(
                "{model} ends at {last:g} s; longer periods follow the spectral shape of {other}",
                model=self.name,
                last=MAX_FITTED_PERIOD_S,
                other=Akkar2014.citation,
            )
