"""Earthquakes that were gathered about fixed places beforehand, as a source of the integral.

The store has the annual rate of each cell (a kind of rupture, a magnitude and a distance) at the
municipal seats and on a grid, between whose nodes it is interpolated. Nothing in it depends on
ground motion, so any model, ground, damping, truncation and shorter limit can be put on it.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy import sparse
from shapely.geometry.base import BaseGeometry

from abalo.datasets import data_path
from abalo.errors import InputError
from abalo.hazard.exceedance import Ruptures, Scatter
from abalo.hazard.model import Alternatives, HazardModel
from abalo.hazard.parts import Part, identity, motions_of
from abalo.sources.zones import Zone
from abalo.units import Floats

FILE = "eshm20/rates.npz"
# A rate is kept as one byte, on this scale of steps of 8 %. Places are packed in runs.
RATES = np.append(0, np.exp(np.linspace(-22.3, -2, 255)))
RUN = 32
MAGNITUDE_BIN = 0.1
STUDY_LIMIT_KM, FARTHEST_KM = 300.0, 600.0
_SEAT_TOLERANCE_DEG = 1e-4


class StoredZone(Zone):
    """The stored earthquakes of one action type. Its geometry is where they are stored for."""


def is_stored(model: HazardModel | Alternatives) -> bool:
    """Whether a model has stored earthquakes."""
    return any(isinstance(one.sources.zones[0], StoredZone) for _, one in model.branches)


def check_served(model: HazardModel | Alternatives, periods_s: Floats) -> None:
    """Refuse a distance that is not stored, or a period that a branch lacks, with a way round."""
    if any(one.rules.reach_km > FARTHEST_KM for _, one in model.branches):
        raise InputError(
            f"eshm20 holds earthquakes to {FARTHEST_KM:g} km; give a maximum distance up to that, "
            "or run the model itself with --job"
        )
    shortest = min(motions_of(model), key=lambda motion: motion.period_range_s[1])
    if periods_s.max() > (longest_s := shortest.period_range_s[1]):
        raise InputError(
            f"period {periods_s.max():g} s is outside the range of {shortest.name}; give 0 to "
            f"{longest_s:g} s, or one model that reaches farther, as boore2014 does to 10 s"
        )


@cache
def stored(name: str) -> Any:
    """One array of the store."""
    with np.load(data_path(FILE)) as arrays:
        return arrays[name]


@lru_cache(32)
def _run(number: int) -> np.ndarray:
    """The codes of a run of places, [place, cell]; each is kept as its step from the last."""
    return stored.__wrapped__(f"run{number}").T.copy().cumsum(axis=0, dtype=np.uint8)


def _neighbours(lat: Floats, lon: Floats) -> tuple[np.ndarray, Floats]:
    """The four stored places about each site, and their bilinear weights; for a seat, itself."""
    north, east = stored("lat"), stored("lon")
    y, x = (np.interp(at, axis, range(len(axis))) for at, axis in ((lat, north), (lon, east)))
    j, i = np.minimum(y, len(north) - 2).astype(int), np.minimum(x, len(east) - 2).astype(int)
    rows = np.stack([stored("row")[j + up, i + right] for up in (0, 1) for right in (0, 1)], 1)
    weights = np.stack([a * b for a in (1 - y + j, y - j) for b in (1 - x + i, x - i)], 1)
    gaps = np.abs((lat + 1j * lon)[:, None] - stored("seats"))
    is_seat = gaps.min(axis=1) < _SEAT_TOLERANCE_DEG
    rows[is_seat], weights[is_seat] = gaps.argmin(axis=1)[is_seat, None], (1, 0, 0, 0)
    return rows, weights * (rows >= 0)


def stored_area(name: str) -> BaseGeometry:
    """One outline of the store."""
    return shapely.from_wkb(stored(name).tobytes())


def attenuation_regions(sites: pd.DataFrame) -> pd.Series:
    """Kotha's attenuation region where the study takes 0, in the south-east, and otherwise NaN."""
    is_inside = shapely.intersects_xy(stored_area("region_0"), sites["lon"], sites["lat"])
    return pd.Series(np.where(is_inside, 0, np.nan))


def _rates(lat: Floats, lon: Floats) -> Floats:
    """The annual rates about each site, [site, cell]."""
    rows, weights = _neighbours(lat, lon)
    rates = np.zeros((len(lat), len(stored("cells"))))
    for site, corner in sorted(np.argwhere(weights), key=lambda at: rows[tuple(at)]):
        run, place = divmod(int(rows[site, corner]), RUN)
        rates[site] += weights[site, corner] * RATES.take(_run(run)[place])
    return rates


@dataclass(frozen=True)
class Cells:
    """The stored earthquakes about a batch of sites, under parts that share a truncation.

    `rates` are [site, cell], and `cells` describes them. The `tables` list, one after another, the
    distinct ruptures of each ground-motion model, and `weights` adds those up as [cell, rupture].
    """

    parts: list[Part]
    cells: pd.DataFrame
    rates: Floats
    tables: list[Ruptures]
    weights: sparse.csr_array

    def scatter(self, period_s: float) -> Scatter:
        """The motion of every rupture at one period, as one column."""
        each = [table.scatter(period_s) for table in self.tables]
        ln_median, sigma, _, rise = zip(*(vars(one).values() for one in each), strict=True)
        rises = None if rise[0] is None else np.vstack(rise)
        return Scatter(np.vstack(ln_median), np.vstack(sigma), each[0].truncation, rises)


def _distances_km(cells: pd.DataFrame, metric: str) -> Floats:
    if metric == "rupture":
        return np.hypot(cells["radius_km"], cells["top_km"]).to_numpy()
    column = {"epicentral": "epicentral_km", "hypocentral": "focal_km"}.get(metric, "radius_km")
    return cells[column].to_numpy()


def _within(cells: pd.DataFrame, part: Part) -> Floats:
    """How much of each cell belongs to a part: to its zone, and inside its distance limits."""
    inner, outer = cells["inner_km"].to_numpy(), cells["outer_km"].to_numpy()
    inside = np.minimum(outer, part.rules.reach_km) - np.maximum(inner, part.rules.min_distance_km)
    return (inside / (outer - inner)).clip(0) * (cells["action_type"] == part.zone.action_type)


def gather_stored(parts: list[Part], lat: Floats, lon: Floats) -> Iterator[Cells]:
    """The cells that stored parts have about these sites."""
    by_truncation = defaultdict(list)
    for part in parts:
        by_truncation[part.rules.truncation].append(part)
    for truncation, same in by_truncation.items():
        cells, rates = pd.DataFrame(stored("cells")).astype(float).round(4), _rates(lat, lon)
        shares = np.array([part.weight * _within(cells, part) for part in same])
        used = rates.any(axis=0) & shares.any(axis=0)
        cells, shares, found = (
            cells[used].reset_index(drop=True),
            shares[:, used],
            defaultdict(list),
        )
        kinds = cells.groupby(["is_fault", "rake_deg", "depth_km", "top_km"]).indices
        for (is_fault, rake, depth, top), rows in kinds.items():
            for part, share in zip(same, shares[:, rows], strict=True):
                if share.any():
                    tops = [top] * ("top_km" in part.motion.rupture_parameters)
                    model = part.motion.for_rupture(rake, depth, *tops)
                    metric = model.finite_distance_metric if is_fault else model.distance_metric
                    found[identity(model), metric].append(
                        (model, rows[share > 0], share[share > 0])
                    )
        tables, blocks = [], []
        for (_, metric), entries in found.items():
            models, *columns = zip(*entries, strict=True)
            rows, share = map(np.concatenate, columns)
            pairs = (cells["magnitude"].to_numpy() + 1j * _distances_km(cells, metric))[rows]
            pairs, column = np.unique(pairs, return_inverse=True)
            tables.append(
                Ruptures(models[0], pairs.real, pairs.imag[:, None], 0, truncation, MAGNITUDE_BIN)
            )
            blocks.append(sparse.csr_array((share, (rows, column)), (len(cells), len(pairs))))
        if tables:
            yield Cells(same, cells, rates.compress(used, 1), tables, sparse.hstack(blocks, "csr"))


def stored_places(group: Cells) -> Iterator[tuple[str, Floats, tuple]]:
    """For a disaggregation, each zone's cells spread over their widths, with no azimuth."""
    # Halves of a bin of magnitude, at each of five distances.
    half, step = np.mgrid[-1:2:2, 0.1:1:0.2].reshape(2, -1, 1)
    least_km = min(part.rules.min_distance_km for part in group.parts)
    most_km = max(part.rules.reach_km for part in group.parts)
    for kind, name in {part.zone.action_type: part.zone.name for part in group.parts}.items():
        rates = group.rates[0] * (group.cells["action_type"] == kind).to_numpy()
        pairs = sparse.coo_array(group.weights * rates[:, None] / len(step))
        cells = group.cells.iloc[pairs.row]
        inner, outer = cells[["inner_km", "outer_km"]].to_numpy().T.clip(least_km, most_km)
        distance = inner + step * (outer - inner)
        places = pairs.col, 0, distance, np.nan, np.broadcast_to(pairs.data, distance.shape)
        yield name, cells["magnitude"].to_numpy() + half * MAGNITUDE_BIN / 4, places
