"""Which earthquakes exceed a level at a site: by zone, magnitude, distance, epsilon and azimuth."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from abalo.errors import InputError, unknown_name
from abalo.hazard.batches import planned
from abalo.hazard.exceedance import MAGNITUDE_STEP, Scatter
from abalo.hazard.floating import places_km
from abalo.hazard.gather import Group, Member, Term, gather, grid_rates, measurer, stretch_of
from abalo.hazard.integral import MEANS, Integral
from abalo.hazard.model import Alternatives, HazardModel
from abalo.hazard.parts import Part, by_conditions
from abalo.hazard.projection import (
    by_sector,
    chord_km,
    outline,
    project,
    stretched,
)
from abalo.hazard.request import Request
from abalo.hazard.rings import ring_moments
from abalo.hazard.sites import site_table
from abalo.hazard.stored import Cells, gather_stored, stored_places
from abalo.units import Floats

STEPS = {"magnitude": MAGNITUDE_STEP, "distance_km": 10.0, "epsilon": 1.0, "azimuth_deg": 10.0}
# The outermost bins of epsilon also hold everything beyond them.
_EPSILON_LIMIT = 10.0


@dataclass(frozen=True)
class Disaggregation:
    """The annual rate of exceeding `level_g`, divided among `cells` that sum to it.

    `cells` has the columns zone, region (if sources have one), magnitude, distance_km, epsilon,
    azimuth_deg (from the site to the epicentre, clockwise from north) and annual_rate. The distance
    is the one that the model limits: to the nearest point above a rupture or, with
    `limits_to_rupture`, on it. The numbers are the centres of bins whose widths or edges are in
    `steps`. Between edges, as in OpenQuake, a magnitude on one goes to the bin below; the outer
    bins hold all that is beyond them. The means come from the integral, not the bins.
    """

    site: str
    period_s: float
    level_g: float
    annual_rate: float
    mean_magnitude: float
    mean_epicentral_km: float
    mean_focal_km: float
    mean_epsilon: float
    extrapolated_share: float
    cells: pd.DataFrame
    steps: dict[str, Any]

    def by(self, *columns: str) -> pd.DataFrame:
        """The annual rate and its share, summed over every column but these."""
        for name in columns or ("",):
            if name not in self.cells.columns[:-1]:
                raise unknown_name("column", name, self.cells.columns[:-1])
        if "azimuth_deg" in columns and self.cells["azimuth_deg"].isna().any():
            raise InputError("eshm20 stores no directions; run the model itself with --job")
        table = self.cells.groupby(list(columns), sort=columns != ("zone",))[["annual_rate"]].sum()
        return table.assign(share=table["annual_rate"] / self.annual_rate).reset_index()

    def mode(self, *columns: str) -> pd.Series:
        """The largest row of `by`: over magnitude and distance unless columns are named."""
        table = self.by(*(columns or ("magnitude", "distance_km")))
        return table.iloc[int(table["share"].argmax())]

    def _resultant(self) -> complex:
        turns = np.exp(1j * np.radians(self.cells["azimuth_deg"].to_numpy()))
        return turns @ self.cells["annual_rate"].to_numpy() / self.annual_rate

    @property
    def mean_azimuth_deg(self) -> float:
        """The circular mean of the sectors' centres, from 0 to 360; NaN if there are none."""
        return float(np.degrees(np.angle(self._resultant())) % 360)

    @property
    def azimuth_concentration(self) -> float:
        """1 if the hazard comes from one direction; near 0 the mean azimuth says nothing."""
        return float(abs(self._resultant()))


def checked_steps(given: Mapping[str, Any]) -> dict[str, Any]:
    """The width or the edges of the bins: `STEPS`, but for those given."""
    for name in set(given) - set(STEPS):
        raise unknown_name("bin", name, STEPS)
    edges = {name: _checked_edges(name, one) for name, one in given.items() if np.ndim(one)}
    steps = STEPS | {name: float(step) for name, step in given.items() if name not in edges}

    def is_whole(ratio: float) -> bool:
        return 1 <= ratio < np.inf and abs(ratio - round(ratio)) < 1e-9

    azimuth = steps["azimuth_deg"]
    rules = {
        "magnitude": (
            is_whole(steps["magnitude"] / MAGNITUDE_STEP),
            f"a multiple of {MAGNITUDE_STEP:g}",
        ),
        "distance_km": (0.5 <= steps["distance_km"] < np.inf, "0.5 km or more"),
        "epsilon": (0.1 <= steps["epsilon"] <= _EPSILON_LIMIT, f"0.1 to {_EPSILON_LIMIT:g}"),
        "azimuth_deg": (azimuth >= 1 and is_whole(360 / azimuth), "a divisor of 360, from 1 up"),
    }
    for name, (holds, wanted) in rules.items():
        if not holds:
            raise InputError(f"the step of {name} is {steps[name]:g}; give {wanted}")
    return steps | edges


def _checked_edges(name: str, given: Any) -> Floats:
    """The edges of the bins of magnitude, distance or epsilon."""
    edges = np.asarray(given)
    is_list = edges.dtype.kind in "if" and edges.ndim == 1 and name != "azimuth_deg"
    if not (is_list and len(edges) > 1 and all(np.diff(edges) > 0)):
        raise InputError(f"the bins of {name} cannot be used; give two or more rising edges")
    return edges


def _centres(values: Floats, step: Any) -> Floats:
    """The middle of each value's bin."""
    if not np.ndim(step):
        return (values // step + 0.5) * step
    return ((step[:-1] + step[1:]) / 2).round(9)[np.digitize(values, step[1:-1])]


def _edges(step: Any, low: float, high: float) -> Floats:
    return step if np.ndim(step) else step * np.arange(low // step, high / step + 1)


class _Places(NamedTuple):
    """Ruptures by their indices in a group's table, with their distance, azimuth and annual rate.

    Each is at the same circles as in the whole integral, so that the parts sum to its rate.
    """

    magnitude: np.ndarray
    radius: np.ndarray
    distance_km: Floats
    azimuth_deg: Floats
    rate: Floats


def _on_circles(position: Floats, shares: Floats, *labels: Any) -> tuple[Any, ...]:
    """Shares divided between the circles on both sides: the circles, the shares, and the labels."""
    inner = np.floor(position)
    halves = np.append(shares * (inner + 1 - position), shares * (position - inner))
    circles = np.append(inner, np.ceil(position)).astype(int)
    return circles, halves, *(np.tile(label, 2) for label in labels)


def _zone_places(
    group: Group, term: Term, lat: Floats, lon: Floats, steps: dict[str, Any]
) -> _Places:
    """Rings are cut again at the edges of the distance bins, and into sectors."""
    radii = group.ruptures.radii_km[term.span]
    if len(radii) == 1:  # a point exactly on a circle
        radii = np.array([radii[0] * (1 - 1e-9), radii[0] + 1e-9])
    depth = group.ruptures.depth_km * group.rules.limits_to_rupture
    bins = _edges(steps["distance_km"], 0, radii[-1] + depth)
    cuts = np.union1d(radii, np.sqrt(np.maximum(bins**2 - depth**2, 0)).clip(radii[0], radii[-1]))
    shape, sectors = outline(term.zone.geometry), round(360 / steps["azimuth_deg"])
    edges = by_sector(project(shape, lat, lon), shape.dimension, sectors)
    edges = stretched(edges, stretch_of(group.ruptures.motion))
    shares, outward = ring_moments(edges, shape.dimension, sectors, cuts)

    sector, part = np.nonzero(shares)
    share = shares[sector, part]
    squares = chord_km(cuts) ** 2
    mean_square = squares[part] + np.diff(squares)[part] * outward[sector, part] / share
    position = np.interp(mean_square, chord_km(radii) ** 2, np.arange(len(radii)))
    middles = (
        np.hypot((cuts[part] + cuts[part + 1]) / 2, depth),
        (sector + 0.5) * steps["azimuth_deg"],
    )
    radius, share, distance, azimuth = _on_circles(position, share, *middles)
    radius = np.minimum(term.span.start + radius, term.span.stop - 1)
    magnitude = np.flatnonzero(term.rates)[:, None]
    return _Places(magnitude, radius, distance, azimuth, term.rates[magnitude] * share)


def _listed_places(group: Group, member: Member, lat: Floats, lon: Floats) -> _Places:
    """The points of a grid, or finite ruptures."""
    table, rules = group.ruptures, group.rules
    if group.kind != "grid":
        magnitude, rate, limited, square, east, north, _ = measurer(group, member)(*lat, *lon).T
        distance, centre, squares = np.sqrt(limited), east + 1j * north, table.radii_km**2
    else:
        points = places_km(member.zone.geometry, lat, lon)[0]
        counts = (np.abs(points) >= rules.min_distance_km) & (np.abs(points) < rules.reach_km)
        rates = grid_rates(group, member) * counts[:, None]
        point, magnitude = np.nonzero(rates)
        rate, centre, distance = rates[point, magnitude], points[point], np.abs(points[point])
        square, squares = chord_km(distance) ** 2, chord_km(table.radii_km) ** 2
        distance = np.hypot(distance, table.depth_km * rules.limits_to_rupture)
    position = np.interp(square, squares, np.arange(len(squares)))
    azimuth = np.degrees(np.arctan2(centre.real, centre.imag)) % 360 % 360
    radius, rate, *labels = _on_circles(position, rate, magnitude.astype(int), distance, azimuth)
    return _Places(labels[0], radius, labels[1], labels[2], rate)


def _sources(
    group: Group | Cells, lat: Floats, lon: Floats, steps: dict[str, Any]
) -> Iterator[tuple[str, str, Floats, tuple]]:
    """Each source of a group: its name and region, and its ruptures' magnitudes and `_Places`."""
    if isinstance(group, Cells):
        yield from ((name, "", m, places) for name, m, places in stored_places(group))
        return
    sources = [(term.zone, _zone_places(group, term, lat, lon, steps)) for term in group.terms]
    if group.blocks:
        sources = [(one.zone, _listed_places(group, one, lat, lon)) for one in group.members]
    for zone, places in sources:
        yield zone.name, zone.region or "", group.ruptures.magnitudes[places.magnitude], places


def _by_epsilon(
    scatter: Scatter, level_g: float, step: Any, is_star: bool
) -> list[tuple[Floats, Floats]]:
    """Parts of the probability of exceeding the level, with their epsilon: [magnitude, radius]."""
    probability, epsilon = (a[..., 0] for a in scatter.exceedance(np.log([level_g])))
    if is_star:
        return [(probability, np.clip(epsilon, -_EPSILON_LIMIT, _EPSILON_LIMIT - 1e-9))]
    edges = _edges(step, -_EPSILON_LIMIT, _EPSILON_LIMIT)
    standard = Scatter(np.zeros((1, 1)), np.ones((1, 1)), scatter.truncation, None)
    tails = [1, *standard.exceedance(edges[1:-1])[0].flat, 0]
    return [
        (np.clip(probability, low, high) - low, np.full_like(epsilon, edge + 1e-10))
        for edge, high, low in zip(edges, tails, tails[1:], strict=False)
    ]


def _cells(
    integral: Integral, lat: Floats, lon: Floats, level_g: float, steps: dict[str, Any], star: bool
) -> Iterator[pd.DataFrame]:
    """The annual rate in each bin, a source at a time."""
    nudge = -1e-9 if np.ndim(steps["magnitude"]) else 1e-9
    for group, scatter in integral.parts:
        bands = _by_epsilon(scatter, level_g, steps["epsilon"], star)
        for source, (probability, epsilon) in product(_sources(group, lat, lon, steps), bands):
            name, region, magnitude, (m, radius, distance, azimuth, rate) = source
            rates = rate * probability[m, radius]
            # Each quantity is binned before it is spread over the ruptures, which are many more.
            values = (magnitude + nudge, distance, epsilon, azimuth)
            found = map(_centres, values, steps.values())
            centres, index = zip(
                *(np.unique(one, return_inverse=True) for one in found), strict=True
            )
            shape = tuple(map(len, centres))
            codes = np.ravel_multi_index((*index[:2], index[2][m, radius], index[3]), shape)
            # Left to itself, pandas makes room for a bin a rupture, which is slow to search.
            bins, filled = pd.factorize(codes[rates > 0], size_hint=1000)
            columns = map(np.take, centres, np.unravel_index(filled, shape))
            sums = np.bincount(bins, rates[rates > 0])
            table = pd.DataFrame(dict(zip(STEPS, columns, strict=True), annual_rate=sums))
            yield table.assign(zone=name, region=region)


def disaggregations(
    parts: list[Part],
    sites: pd.DataFrame,
    request: Request,
    levels_g: Floats,
    steps: dict[str, Any],
) -> np.ndarray:
    """A `Disaggregation` at each of the levels, [site, period, level]; None where that is NaN."""
    found, periods = np.full(levels_g.shape, None), request.periods_s
    for rows, local in by_conditions(parts, sites):
        plans, stored = planned(local, by_name=True)
        for row in rows:
            lat, lon = sites[["lat", "lon"]].to_numpy()[row, :, None]
            groups = [*gather(plans, lat, lon), *gather_stored(stored, lat, lon)]
            name = sites["site"].iloc[row]
            for at, column in np.argwhere(~np.isnan(levels_g[row])):
                level, integral = float(levels_g[row, at, column]), Integral(groups, 1, periods[at])
                rate, *means = integral.evaluate(np.log([level or 1.0]), True).ravel().tolist()
                if level == 0 or np.isnan(means[0]):
                    raise InputError(
                        f"no earthquake within the distance limits shakes {name!r} "
                        f"{f'to {level:g} g' if level else 'that often'}, so there is nothing to "
                        "disaggregate; give a longer return period, a lower level or wider limits"
                    )
                cells = pd.concat(_cells(integral, lat, lon, level, steps, request.epsilon_star))
                columns = ["zone", *["region"] * bool(cells["region"].any()), *STEPS]
                found[row, at, column] = Disaggregation(
                    name,
                    float(periods[at]),
                    level,
                    rate,
                    **dict(zip(MEANS, means, strict=True)),
                    cells=cells.groupby(columns, sort=False, dropna=False)["annual_rate"]
                    .sum()
                    .reset_index(),
                    steps=steps,
                )
    return found


def disaggregate(
    model: HazardModel | Alternatives,
    site: Any,
    period_s: float,
    return_period_yr: float | None = None,
    *,
    level_g: float | None = None,
    magnitude_step: float = MAGNITUDE_STEP,
    distance_step_km: float = 10.0,
    epsilon_step: float = 1.0,
    azimuth_step_deg: float = 10.0,
) -> Disaggregation:
    """Divide the hazard at one site and period, at a return period or at `level_g`.

    The level of a return period is that of `uniform_spectra`. Epsilon is the number of standard
    deviations from an earthquake's median to the level. Bins begin at multiples of their step.
    Alternatives are disaggregated as their mean, with zones of the same name taken together.
    """
    from abalo.hazard.compute import compute_hazard  # which is built on this module

    given = [value for value in (return_period_yr, level_g) if value is not None]
    if not len(site_table(site)) == np.size(period_s) == len(given) == np.size(given) == 1:
        raise InputError(
            "disaggregation takes one site, one period, and one return period or level"
        )
    widths = (magnitude_step, distance_step_km, epsilon_step, azimuth_step_deg)
    request = Request(
        period_s, level_g, return_period_yr, bins=dict(zip(STEPS, widths, strict=True))
    )
    return compute_hazard(model, site, request)["disaggregation"].item()
