"""The model of Abrahamson, Silva and Kamai (2014) for shallow earthquakes in active regions."""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from abalo.errors import InputError
from abalo.motion.tabulated import (
    Columns,
    TabulatedModel,
    check_depth,
    check_vs30,
    coefficients,
    mechanism_of,
)
from abalo.units import Floats

_TABLE = "abrahamson_2014.csv"


def hanging_wall(dip_deg: float, width_km: float, rx_km: float, ry0_km: float) -> float:
    """How far a site is on a rupture's hanging wall, from 0 to 4/3: the tapers T1, T3 and T5.

    `rx_km` is from the rupture's top edge across its strike, positive down the dip, and `ry0_km` is
    along the strike beyond its ends. The value is 1 above the lower edge of a dip of 45 degrees:

    >>> round(hanging_wall(45, 10, 7.07, 0), 2), hanging_wall(45, 10, -1, 0)
    (1.0, 0.0)
    """
    x = rx_km / (width_km * math.cos(math.radians(dip_deg)))
    if not 0 < x < 3:
        return 0.0
    across = 0.25 + 1.5 * x - 0.75 * x**2 if x < 1 else (3 - x) / 2
    along = 1 - (ry0_km - rx_km * math.tan(math.radians(20))) / 5
    return min(90 - dip_deg, 60) / 45 * across * min(max(along, 0), 1)


@cache
def _between_rows(position: float) -> dict[str, float]:
    table = coefficients(_TABLE)
    return {name: np.interp(position, range(len(one)), one) for name, one in table.items()}


@dataclass(frozen=True)
class Abrahamson2014(TabulatedModel):
    """The median horizontal direction (RotD50), for Mw 3 to 8.5 within 300 km, from 0 to 10 s.

    ln Y = f1(M, Rrup) + normal faulting + f4(hanging wall) + f6(depth to top) + f5(Vs30, rock
    motion) + f10(basin), for main shocks in the form for California. `top_km` is the depth of the
    rupture's top edge, and `hanging_wall` what the function of that name gives. `z1_m` is the depth
    to a velocity of 1 km/s; None takes the usual one for the Vs30.

    >>> Abrahamson2014().for_rupture(top_km=5).predict(6.0, 20.0, [0.0]).median_g.round(3)
    array([0.091])
    """

    vs30_m_s: float = 800.0
    damping_percent: float = 5.0
    normal_faulting: bool = False
    top_km: float = 10.0
    hanging_wall: float = 0.0
    vs30_measured: bool = True
    z1_m: float | None = None

    name = "abrahamson2014"
    citation = "Abrahamson, Silva and Kamai (2014)"
    component = "RotD50"
    distance_metric = "hypocentral"
    finite_distance_metric = "rupture"
    magnitude_range = (3.0, 8.5)
    distance_range_km = (0.0, 300.0)
    site_parameters = frozenset({"vs30_m_s", "vs30_measured", "z1_m"})
    rupture_parameters = frozenset({"rake_deg", "depth_km", "top_km", "hanging_wall"})

    def __post_init__(self) -> None:
        check_vs30(self.name, self.vs30_m_s, 180, 1500)
        check_depth(self.name, self.top_km)
        if not 0 <= self.hanging_wall <= 2:
            raise InputError(f"{self.name}: hanging_wall is {self.hanging_wall:g}; give 0 to 4/3")
        if not 0 <= (self.z1_m or 0) <= 10_000:
            raise InputError(f"{self.name}: z1_m is {self.z1_m:g}; give metres from 0 to 10,000")

    def for_rupture(
        self,
        rake_deg: float | None = None,
        depth_km: float | None = None,
        top_km: float | None = None,
        hanging_wall: float | None = None,
    ) -> "Abrahamson2014":
        """Without `top_km` the rupture is a point, whose top is its focus."""
        top = next(km for km in (top_km, depth_km, self.top_km) if km is not None)
        wall = self.hanging_wall if hanging_wall is None else hanging_wall
        normal = (
            self.normal_faulting if rake_deg is None else mechanism_of(rake_deg, 30) == "normal"
        )
        return replace(
            self, normal_faulting=normal, top_km=min(top, 20.0), hanging_wall=wall * (top < 10)
        )

    def for_site(
        self,
        vs30_m_s: float | None = None,
        region: int | None = None,
        vs30_measured: bool | None = None,
        z1_m: float | None = None,
    ) -> "Abrahamson2014":
        return replace(
            self,
            vs30_m_s=self.vs30_m_s if vs30_m_s is None else float(vs30_m_s),
            vs30_measured=self.vs30_measured if vs30_measured is None else bool(vs30_measured),
            z1_m=self.z1_m if z1_m is None else z1_m,
        )

    def _table(self) -> Columns:
        return coefficients(_TABLE)

    def _ln_reference(self, magnitude: Floats, distance_km: Floats, c: dict[str, float]) -> Floats:
        """Equations 2 to 6, 10 to 16: everything but the site."""
        m, past = np.maximum(magnitude, 5), magnitude - 6.5
        size = np.where(m < c["m1"], -0.1, -0.41) * (m - c["m1"]) + c["a8"] * (8.5 - m) ** 2
        size += c["a1"] + c["a6"] * (magnitude - m) + c["a15"] * min(self.top_km / 20, 1)
        size += self.normal_faulting * c["a12"] * np.clip(magnitude - 4, 0, 1)
        wall = c["a13"] * self.hanging_wall * max(1 - self.top_km**2 / 100, 0)
        size += wall * np.maximum(1 + 0.2 * past - 0.8 * np.minimum(past, 0) ** 2, 0)
        r = np.hypot(distance_km, np.interp(magnitude, [4, 5], [1, 4.5]))
        return size + (c["a2"] + 0.275 * (m - c["m1"])) * np.log(r) + c["a17"] * distance_km

    def _basin(self, c: dict[str, float]) -> float:
        """Equations 17 and 18, interpolated between the classes of Vs30."""
        if self.z1_m is None:
            return 0.0
        usual_m = ((self.vs30_m_s**4 + 610**4) / (1360**4 + 610**4)) ** (-7.67 / 4)
        slopes = [c[name] for name in ("a43", "a44", "a45", "a46")]
        slope = np.interp(self.vs30_m_s, [150, 250, 400, 700], slopes)
        return slope * np.log((self.z1_m + 10) / (usual_m + 10))

    def _at_row(self, magnitude: Floats, distance_km: Floats, row: int) -> tuple[Floats, Floats]:
        return self._at_period(magnitude, distance_km, self._table()["period_s"][row])

    def _at_period(
        self, magnitude: Floats, distance_km: Floats, period_s: float
    ) -> tuple[Floats, Floats]:
        """Between rows the coefficients are interpolated, as OpenQuake does it."""
        c = _between_rows(self._position(period_s))
        stiffest = 800 if period_s >= 3 else 1500 * max(2 * period_s, 1) ** -0.35
        here, rock = np.minimum([self.vs30_m_s, 1180], stiffest) / c["vlin"]
        linear = c["a10"] + 1.5 * c["b"]
        ln_reference = self._ln_reference(magnitude, distance_km, c)
        site, gain = linear * np.log(here), 1.0
        if self.vs30_m_s < c["vlin"]:  # equations 7 and 30
            rock_g = np.exp(ln_reference) * rock**linear
            soft, stiff = rock_g + 2.4 * here**1.5, rock_g + 2.4
            site = c["a10"] * np.log(here) + c["b"] * np.log(soft / stiff)
            gain += c["b"] * (rock_g / soft - rock_g / stiff)
        kind = "m" if self.vs30_measured else "e"
        phi = np.interp(magnitude, [4, 6], [c["s1" + kind], c["s2" + kind]])
        tau = np.interp(magnitude, [5, 7], [0.47, 0.36])
        of_site = np.where(phi < 0.4, 0.99 * phi, 0.4) ** 2
        sigma = np.sqrt((tau**2 + phi**2 - of_site) * gain**2 + of_site)
        return ln_reference + site + self._basin(c), sigma
