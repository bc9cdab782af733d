"""The model of Kotha et al. (2020), as adapted for the 2020 European Seismic Hazard Model."""

from dataclasses import dataclass, replace

import numpy as np

from abalo.errors import InputError
from abalo.motion.tabulated import Columns, TabulatedModel, check_depth, check_vs30, coefficients
from abalo.units import G_CM_S2, Floats

_HINGE_MAGNITUDE = 5.7
_REFERENCE_KM = 30.0
_STIFFEST_M_S = 1100.0
# Al Atik's (2015) global scatter between events, against magnitude.
_TAU = ([4.5, 5.0, 5.5, 6.5], [0.4518, 0.4270, 0.3863, 0.3508])


@dataclass(frozen=True)
class Kotha2020(TabulatedModel):
    """The median horizontal direction (RotD50), for Mw 3 to 7.4 within 545 km, from 0 to 8 s.

    ln Y = e1 + f(M) + [c1 + c2 (M - 4.5)] ln(R / R30) + c3 (R - R30) / 100 + d0 + d1 ln Vs30, in
    cm/s2. R^2 = Rjb^2 + h^2, R30 is R at 30 km, and h is 4, 8 or 12 km for a focus down to 10 km,
    down to 20 km, or deeper. `region` (1 to 5, or 0 for none) chooses c3. The two epsilons move c3
    and the level of the source by that many standard deviations, as the branches of a logic tree
    do. Without `ergodic` the scatter leaves out the part that is between sites.

    >>> Kotha2020(region=5).predict(6.0, 20.0, [0.0]).median_g.round(3)
    array([0.072])
    """

    vs30_m_s: float = 800.0
    damping_percent: float = 5.0
    region: int = 0
    depth_km: float = 10.0
    c3_epsilon: float = 0.0
    sigma_mu_epsilon: float = 0.0
    vs30_measured: bool = True
    ergodic: bool = True

    name = "kotha2020"
    citation = "Kotha et al. (2020), as adapted by Weatherill, Kotha and Cotton (2020)"
    component = "RotD50"
    magnitude_scale = "Mw"
    distance_metric = "joyner-boore"
    magnitude_range = (3.0, 7.4)
    distance_range_km = (0.0, 545.0)
    period_range_s = (0.0, 8.0)
    site_parameters = frozenset({"vs30_m_s", "region", "vs30_measured"})
    rupture_parameters = frozenset({"depth_km"})

    def __post_init__(self) -> None:
        check_vs30(self.name, self.vs30_m_s, 90, 3000)
        if self.region not in range(6):
            raise InputError(
                f"{self.name} has no attenuation region {self.region!r}; give 1 to 5, or 0 for none"
            )
        check_depth(self.name, self.depth_km)
        for name in ("c3_epsilon", "sigma_mu_epsilon"):
            if not abs(value := getattr(self, name)) <= 5:
                raise InputError(f"{self.name}: {name} is {value:g}; give -5 to 5")

    def for_rupture(
        self, rake_deg: float | None = None, depth_km: float | None = None
    ) -> "Kotha2020":
        """The model at one depth that stands for the whole class of `depth_km`."""
        if depth_km is None:
            return self
        model = replace(self, depth_km=depth_km)
        # A focus at exactly 10 or 20 km is in the shallower class for h, the deeper for sigma_mu.
        if self.sigma_mu_epsilon and depth_km in (10, 20):
            return model
        if depth_km <= 10:
            return replace(self, depth_km=5.0 if self.sigma_mu_epsilon else 10.0)
        return replace(self, depth_km=15.0 if depth_km <= 20 else 25.0)

    def for_site(
        self,
        vs30_m_s: float | None = None,
        region: int | None = None,
        vs30_measured: bool | None = None,
    ) -> "Kotha2020":
        if vs30_m_s is not None:
            check_vs30(self.name, vs30_m_s, 90, 3000)
        return replace(
            self,
            vs30_m_s=self.vs30_m_s if vs30_m_s is None else min(float(vs30_m_s), _STIFFEST_M_S),
            region=self.region if region is None else region,
            vs30_measured=self.vs30_measured if vs30_measured is None else bool(vs30_measured),
        )

    def _table(self) -> Columns:
        return coefficients("kotha_2020.csv")

    def _source(self, magnitude: Floats, c: dict[str, float]) -> Floats:
        below = np.minimum(magnitude - _HINGE_MAGNITUDE, 0)
        above = np.maximum(magnitude - _HINGE_MAGNITUDE, 0)
        # The level's uncertainty is that between localities, or the fit's own where that is larger.
        depth = ("shallow", "intermediate", "deep")[np.digitize(self.depth_km, [10, 20])]
        of_fit = [c[f"sigma_mu_m7p4_{depth}"], c[f"sigma_mu_m8_{depth}"]]
        sigma_mu = np.maximum(np.interp(magnitude, [7.4, 8.0], of_fit, left=0), c["tau_l2l"])
        scaling = c["b1"] * below + c["b2"] * below**2 + c["b3"] * above
        return c["e1"] + scaling + self.sigma_mu_epsilon * sigma_mu

    def _path(self, magnitude: Floats, distance_km: Floats, c: dict[str, float]) -> Floats:
        h_km = 4.0 if self.depth_km <= 10 else 8.0 if self.depth_km <= 20 else 12.0
        r, reference = np.hypot(distance_km, h_km), np.hypot(_REFERENCE_KM, h_km)
        region = int(self.region)
        c3 = c[f"c3_{region}"] + self.c3_epsilon * c[f"tau_c3_{region}"]
        spreading = (c["c1"] + c["c2"] * (magnitude - 4.5)) * np.log(r / reference)
        return spreading + c3 * (r - reference) / 100

    def _at_row(self, magnitude: Floats, distance_km: Floats, row: int) -> tuple[Floats, Floats]:
        c = self._row(row)
        kind = "measured" if self.vs30_measured else "inferred"
        site = c[f"d0_{kind}"] + c[f"d1_{kind}"] * np.log(min(self.vs30_m_s, _STIFFEST_M_S))
        source_g = self._source(magnitude, c) + site - np.log(G_CM_S2)
        phi = np.interp(magnitude, [5.0, 6.5], [c["phi_small"], c["phi_large"]])
        between_sites = c[f"phi_s2s_{kind}"] if self.ergodic else 0.0
        sigma = np.sqrt(np.interp(magnitude, *_TAU) ** 2 + phi**2 + between_sites**2)
        return source_g + self._path(magnitude, distance_km, c), sigma
