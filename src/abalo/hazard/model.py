"""What a hazard integral is taken over: sources, their ground motion, and weighted alternatives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from abalo.errors import InputError, check_range
from abalo.hazard.rings import FARTHEST_KM, ring_radii_km
from abalo.hazard.sites import check_covered
from abalo.motion.model import GroundMotionModel
from abalo.sources.zones import SourceModel, Zone, are_weights
from abalo.units import Floats


def check_truncation(truncation: float | None) -> None:
    """Refuse a truncation that is neither None nor a number of standard deviations."""
    if truncation is not None and not truncation >= 0:
        raise InputError(
            f"truncation is {truncation:g}; give standard deviations from 0 (no scatter) upward"
        )


class Rules(NamedTuple):
    """What a `HazardModel` says of its integral, apart from the sources and their motion."""

    truncation: float | None
    min_distance_km: float
    reach_km: float
    refinement: float
    limits_to_rupture: bool = False

    @property
    def ring_refinement(self) -> float:
        """With no scatter, exceedance is a step in distance and needs thinner rings."""
        return self.refinement * (4 if self.truncation == 0 else 1)

    def on_the_map(self, depth_km: float) -> "Rules":
        """The rules with limits on the epicentres of point ruptures at this depth."""
        if not (self.limits_to_rupture and 0 < depth_km < self.reach_km):
            return self
        low, high = np.sqrt(np.maximum(np.square(self[1:3]) - depth_km**2, 0))
        return self._replace(min_distance_km=low, reach_km=high)

    def radii_km(self) -> Floats:
        """The circles of the integral, which begin and end at the distance limits."""
        radii = ring_radii_km(self.reach_km, self.ring_refinement)
        return np.append(self.min_distance_km, radii[radii > self.min_distance_km])


@dataclass(frozen=True)
class HazardModel:
    """Sources with one ground-motion model for all, or one for each zone by its name.

    `truncation` cuts the scatter at that many standard deviations on both sides; 0 removes it.
    Only epicentres from `min_distance_km` up to `max_distance_km` count, and a finite rupture by
    its nearest point on the map. With `limits_to_rupture` they are distances to the rupture itself,
    at its depth, as in OpenQuake. `refinement` divides the widths of the rings, the magnitude steps
    and the spacing of ruptures: raise it to see that a result has converged.
    """

    sources: SourceModel
    motion: GroundMotionModel | Mapping[str, GroundMotionModel]
    truncation: float | None = None
    min_distance_km: float = 0.0
    max_distance_km: float | None = None
    refinement: float = 1
    limits_to_rupture: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.sources, SourceModel):
            raise InputError("sources is not a SourceModel; make one, or use read_sources(name)")
        for zone in self.sources.zones:
            is_missing = isinstance(self.motion, Mapping) and zone.name not in self.motion
            if is_missing or not isinstance(self.motion_of(zone), GroundMotionModel):
                raise InputError(
                    f"zone {zone.name!r} has no ground-motion model; give a GroundMotionModel, "
                    "such as ground_motion_model(name), or Mine() for a class of your own"
                )
        check_truncation(self.truncation)
        if not 0 <= self.min_distance_km < FARTHEST_KM:
            raise InputError(
                f"the minimum distance is {self.min_distance_km:g}; give kilometres from 0 to "
                f"{FARTHEST_KM:g}"
            )
        if self.max_distance_km is not None and not self.max_distance_km > self.min_distance_km:
            raise InputError(
                f"the maximum distance is {self.max_distance_km:g} km; give more than the minimum, "
                f"{self.min_distance_km:g} km"
            )
        check_range("refinement", self.refinement, 0.25, 16)

    def motion_of(self, zone: Zone) -> GroundMotionModel:
        """The ground-motion model of one zone."""
        return self.motion[zone.name] if isinstance(self.motion, Mapping) else self.motion

    @property
    def motions(self) -> list[GroundMotionModel]:
        """The distinct ground-motion models in use."""
        return list(
            {id(motion): motion for motion in map(self.motion_of, self.sources.zones)}.values()
        )

    @property
    def branches(self) -> list[tuple[float, "HazardModel"]]:
        """This model as the only one of a set of alternatives."""
        return [(1.0, self)]

    @property
    def rules(self) -> Rules:
        """The truncation, the distance limits and the refinement."""
        reach_km = min(self.max_distance_km or FARTHEST_KM, FARTHEST_KM)
        limits = (self.min_distance_km, reach_km)
        return Rules(self.truncation, *limits, self.refinement, self.limits_to_rupture)

    def radii_km(self) -> Floats:
        """The circles of the integral, which begin and end at the distance limits."""
        return self.rules.radii_km()

    def check_covers(self, sites: pd.DataFrame) -> None:
        """Refuse sites that the source model does not speak for."""
        check_covered(self.sources, sites)


@dataclass(frozen=True)
class Alternatives:
    """Hazard models of which one is true, with weights that sum to 1: a flattened logic tree.

    Used in place of a `HazardModel`, it gives the weighted mean of their annual rates.
    """

    models: tuple[HazardModel, ...]
    weights: tuple[float, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "models", tuple(self.models))
        object.__setattr__(self, "weights", tuple(map(float, self.weights)))
        if not self.models or not all(isinstance(model, HazardModel) for model in self.models):
            raise InputError("the alternatives are not hazard models; give one or more HazardModel")
        if not are_weights(self.weights, len(self.models)):
            raise InputError(
                f"the weights of {len(self.models)} alternatives are {list(self.weights)}; give "
                "one for each, summing to 1"
            )

    @property
    def branches(self) -> list[tuple[float, HazardModel]]:
        """Each model of non-zero weight, after its weight."""
        pairs, total = zip(self.weights, self.models, strict=True), sum(self.weights)
        return [(weight / total, model) for weight, model in pairs if weight > 0]
