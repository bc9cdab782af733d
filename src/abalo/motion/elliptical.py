"""Attenuation that is slower along one direction than across it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from abalo.errors import InputError, check_range
from abalo.motion.model import DistanceMetric, GroundMotionModel, Prediction
from abalo.units import Floats


@dataclass(frozen=True)
class Elliptical(GroundMotionModel):
    """A model whose circles of equal motion become ellipses of the same area.

    The long axis points `strike_deg` clockwise from north and is `axis_ratio` times the short one.
    Distances given to this model, and reported from it, are equivalent ones: the radius of the
    circle that the ellipse replaces. Multiply by `reach` for the distance on the ground.

    >>> from abalo import Akkar2014
    >>> Elliptical(Akkar2014(), axis_ratio=4, strike_deg=90).reach([90, 0]).round(9).tolist()
    [2.0, 0.5]
    """

    model: GroundMotionModel
    axis_ratio: float
    strike_deg: float

    def __post_init__(self) -> None:
        check_range("axis_ratio", self.axis_ratio, 1, 10, "long over short,")
        if not abs(self.strike_deg) <= 360:
            raise InputError(f"strike_deg is {self.strike_deg:g}; give degrees from 0 to 360")
        for name in GroundMotionModel.__annotations__:
            if hasattr(self.model, name):
                object.__setattr__(self, name, getattr(self.model, name))

    @property
    def finite_distance_metric(self) -> DistanceMetric:
        return self.model.finite_distance_metric

    def for_rupture(
        self, rake_deg: float | None = None, depth_km: float | None = None
    ) -> "Elliptical":
        return replace(self, model=self.model.for_rupture(rake_deg, depth_km))

    def for_site(
        self,
        vs30_m_s: float | None = None,
        region: int | None = None,
        vs30_measured: bool | None = None,
        **basin: float,
    ) -> "Elliptical":
        return replace(self, model=self.model.for_site(vs30_m_s, region, vs30_measured, **basin))

    @property
    def stretch(self) -> Floats:
        """The matrix that takes (east, north) to coordinates in which the ellipses are circles."""
        strike, root = np.radians(self.strike_deg), np.sqrt(self.axis_ratio)
        along = np.array([np.sin(strike), np.cos(strike)])
        return root * np.eye(2) + (1 / root - root) * np.outer(along, along)

    def reach(self, azimuth_deg: ArrayLike) -> Floats:
        """Distance on the ground for each kilometre of equivalent distance, in this direction."""
        azimuth = np.radians(azimuth_deg)
        direction = np.stack([np.sin(azimuth), np.cos(azimuth)], axis=-1)
        return 1 / np.linalg.norm(direction @ self.stretch, axis=-1)

    def predict(
        self, magnitude: ArrayLike, distance_km: ArrayLike, period_s: ArrayLike
    ) -> Prediction:
        return self.model.predict(magnitude, distance_km, period_s)
