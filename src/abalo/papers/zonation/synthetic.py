"""Synthetic catalogues, on which the estimators can be seen to recover known rates."""

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from abalo.errors import InputError, check_seed
from abalo.sources.catalogue import Completeness, check_completeness, complete_since
from abalo.sources.zones import SourceModel, Zone
from abalo.units import Floats

# Invented for the synthetic catalogue: a plausible history of recording, not Portugal's own.
EXAMPLE_COMPLETENESS = {3.5: 1960.0, 4.5: 1910.0, 5.5: 1750.0, 6.5: 1300.0}
EXAMPLE_END_YEAR = 2025.0

_MOST_EVENTS = 5_000_000
_KM_PER_DEGREE = 111.195
# Round values of the usual laws of aftershocks. None is fitted to Portugal.
_BATH_GAP = 1.2  # on average one aftershock comes this close to the main shock's magnitude
_OMORI_P, _OMORI_C_DAYS, _SEQUENCE_DAYS = 1.2, 0.05, 365.0


def simulate_catalogue(
    model: SourceModel,
    completeness: Completeness = EXAMPLE_COMPLETENESS,
    end_year: float = EXAMPLE_END_YEAR,
    seed: int = 0,
    aftershocks: bool = True,
) -> pd.DataFrame:
    """A synthetic catalogue, with the true `zone` and `is_aftershock` of each earthquake.

    Main shocks are a Poisson process, even over each zone. Aftershocks follow the laws of Bath,
    Omori, and Gutenberg and Richter with b = 1. Every earthquake is recorded from the year that
    `completeness` gives for its magnitude; before it half are, and ever fewer further back.
    """
    check_completeness(completeness, end_year)
    check_seed(seed)
    start, lowest = min(completeness.values()), min(completeness)
    expected = (end_year - start) * sum(zone.recurrence.annual_rate for zone in model.zones)
    _check_count(expected)
    random = np.random.default_rng(seed)
    events = pd.concat([_main_shocks(zone, start, end_year, random) for zone in model.zones])
    if aftershocks:
        events = pd.concat([events, _aftershocks(events, lowest, random)])
    events = events[(events["magnitude"] >= lowest) & (events["year"] < end_year)]

    since = complete_since(completeness, events["magnitude"])
    too_early = (since - events["year"].to_numpy()) / (end_year - since)
    chance = np.where(too_early > 0, 0.5 * np.exp(-4 * too_early), 1)
    events = events[random.random(len(events)) < chance]
    events = events.sort_values("year", kind="stable", ignore_index=True)
    whole, fraction = np.divmod(events.pop("year").to_numpy(), 1)
    years = (whole - 1970).astype(int).astype("datetime64[Y]")
    first, following = years.astype("datetime64[us]"), (years + 1).astype("datetime64[us]")
    events.insert(0, "time", first + (following - first) * fraction)
    return events


def _check_count(expected: float) -> None:
    if expected > _MOST_EVENTS:
        raise InputError(
            f"about {expected:.2g} earthquakes would be simulated, past the limit of "
            f"{_MOST_EVENTS:,}; give fewer years or a higher lowest magnitude"
        )


def _main_shocks(zone: Zone, start: float, end: float, random: np.random.Generator) -> pd.DataFrame:
    magnitudes, rates = zone.recurrence.quadrature(0.01)
    magnitude = np.repeat(magnitudes, random.poisson(rates * (end - start)))
    lon, lat = _epicentres(zone.geometry, len(magnitude), random)
    depths, shares = zip(*zone.depths, strict=True)
    columns = {"year": random.uniform(start, end, len(lon)), "lat": lat, "lon": lon}
    columns |= {"depth_km": random.choice(depths, len(lon), p=shares), "magnitude": magnitude}
    return pd.DataFrame(columns).assign(zone=zone.name, is_aftershock=False)


def _epicentres(geometry: BaseGeometry, count: int, random: np.random.Generator) -> Floats:
    """Longitudes and latitudes spread evenly over a zone on the sphere."""
    if not geometry.area:
        raise InputError("a catalogue is simulated over areas; give zones that are polygons")
    west, south, east, north = geometry.bounds
    shapely.prepare(geometry)
    low, high = np.sin(np.radians([south, north]))
    points = np.empty((2, 0))
    while points.shape[1] < count:
        lon = random.uniform(west, east, count + 1000)
        lat = np.degrees(np.arcsin(random.uniform(low, high, len(lon))))
        inside = shapely.contains_xy(geometry, lon, lat)
        points = np.hstack([points, [lon[inside], lat[inside]]])
    return points[:, :count]


def _aftershocks(mains: pd.DataFrame, lowest: float, random: np.random.Generator) -> pd.DataFrame:
    smaller = 1 - 10.0 ** np.minimum(lowest - mains["magnitude"].to_numpy(), 0)
    expected = smaller * 10 ** (mains["magnitude"].to_numpy() - _BATH_GAP - lowest)
    _check_count(expected.sum())
    parent = np.repeat(np.arange(len(mains)), random.poisson(expected))
    events = mains.iloc[parent]
    count = len(events)
    left_at_end = (1 + _SEQUENCE_DAYS / _OMORI_C_DAYS) ** (1 - _OMORI_P)
    days = _OMORI_C_DAYS * (random.uniform(left_at_end, 1, count) ** (1 / (1 - _OMORI_P)) - 1)
    scatter_km = 10 ** (0.35 * events["magnitude"].to_numpy() - 1.3)  # 3 km at M 5, 30 km at M 8
    north, east = random.normal(0, scatter_km / _KM_PER_DEGREE, (2, count))
    return events.assign(
        year=events["year"] + days / 365.25,
        lat=np.clip(events["lat"] + north, -90, 90),
        lon=events["lon"] + east / np.cos(np.radians(events["lat"])),
        magnitude=lowest - np.log10(1 - smaller[parent] * random.random(count)),
        is_aftershock=True,
    )
