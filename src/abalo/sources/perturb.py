"""Other outlines that might have been drawn: the same zones on a warped map, or on none."""

from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from abalo.errors import InputError, check_range, check_seed
from abalo.sources.zones import SourceModel
from abalo.units import Floats

CORRELATION_KM = 100.0
_KM_PER_DEG = 111.195
_WAVES = 64
_STEPS = 8
_EDGE_DEG = 0.25


def perturb_sources(sources: SourceModel, seed: int, sigma_km: float = 25.0) -> SourceModel:
    """Move every outline along one smooth random field, keeping each zone's rates.

    Eastward and northward shifts each have a standard deviation of about `sigma_km`, and a
    Gaussian correlation over 100 km. Points flow along the field in small steps, which cannot
    fold the map: zones stay valid, shared borders stay shared, and nothing comes to overlap.

    >>> from abalo.sources.builtin import builtin_sources
    >>> drawn = builtin_sources("sousa1996")
    >>> perturb_sources(drawn, seed=1)["5A"].recurrence == drawn["5A"].recurrence
    True
    """
    check_range("sigma_km", sigma_km, 0, CORRELATION_KM / 2, "kilometres")
    check_seed(seed)
    random = np.random.default_rng(seed)
    wavenumbers = random.normal(0, 1 / CORRELATION_KM, (2, _WAVES))
    amplitudes_km = random.normal(0, sigma_km / np.sqrt(_WAVES), (2, _WAVES, 2))
    _, south, _, north = shapely.total_bounds([zone.geometry for zone in sources.zones])
    km_per_deg = _KM_PER_DEG * np.array([np.cos(np.radians((south + north) / 2)), 1.0])

    def flow(degrees: Floats) -> Floats:
        # Each corner moves once, so that rounding cannot part the two ends of a ring.
        position_km, corners = np.unique(degrees * km_per_deg, axis=0, return_inverse=True)
        for _ in range(_STEPS):
            phase = position_km @ wavenumbers
            shift_km = np.cos(phase) @ amplitudes_km[0] + np.sin(phase) @ amplitudes_km[1]
            position_km = position_km + shift_km / _STEPS
        return position_km[corners.ravel()] / km_per_deg

    def warp(geometry: BaseGeometry) -> BaseGeometry:
        moved = shapely.transform(shapely.segmentize(geometry, _EDGE_DEG), flow)
        # The straight edges of a sliver can still cross between its moved corners.
        return moved if moved.is_valid else moved.buffer(0)

    zones = tuple(replace(zone, geometry=warp(zone.geometry)) for zone in sources.zones)
    return replace(sources, zones=zones)


def without_map(sources: SourceModel) -> SourceModel:
    """Spread every zone's earthquakes evenly over all the zones' area, keeping its rates.

    It is the trivial model: a result that it also gives says nothing for the outlines.
    """
    region = shapely.union_all([zone.geometry for zone in sources.zones])
    if region.area == 0 or region.geom_type == "GeometryCollection":
        raise InputError(f"{sources.name} has point or line sources; give area zones only")
    return replace(sources, zones=tuple(replace(zone, geometry=region) for zone in sources.zones))
