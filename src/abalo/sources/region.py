"""The region's land and great earthquakes."""

import json
from functools import cache

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from abalo.datasets import data_path, read_data
from abalo.errors import check_range
from abalo.units import Floats

# Degrees of longitude are this much shorter than degrees of latitude in mid Portugal (39.5 N).
_EAST_SCALE = 0.7716


def read_features(name: str) -> pd.DataFrame:
    """A shipped GeoJSON file as a table of its properties and `geometry`, indexed by name."""
    features = json.loads(data_path(name).read_text(encoding="utf-8"))["features"]
    rows = [{**item["properties"], "geometry": shape(item["geometry"])} for item in features]
    return pd.DataFrame(rows).set_index("name")


def countries() -> dict[str, BaseGeometry]:
    """Portugal, and Spain and Morocco west of 3 W, in degrees."""
    return dict(read_features("places/countries.geojson").geometry.items())


@cache
def mainland() -> shapely.Polygon:
    """The outline of mainland Portugal, in degrees."""
    return max(shapely.get_parts(countries()["Portugal"]), key=lambda part: part.area)


def seat_cells(lon: ArrayLike, lat: ArrayLike) -> list[BaseGeometry]:
    """The part of mainland Portugal nearest each point, in the order given.

    These Voronoi cells stand in for municipal boundaries on maps. They have no legal meaning.

    >>> south, north = seat_cells([-8.0, -8.0], [38.0, 41.0])
    >>> round(south.bounds[3], 6), round(north.bounds[1], 6)
    (39.5, 39.5)
    """
    scale = np.array([_EAST_SCALE, 1.0])
    seats = shapely.multipoints(np.column_stack([np.asarray(lon), np.asarray(lat)]) * scale)
    land = shapely.transform(mainland(), lambda xy: xy * scale)
    cells = shapely.get_parts(shapely.voronoi_polygons(seats, extend_to=land, ordered=True))
    return list(shapely.transform(shapely.intersection(cells, land), lambda xy: xy / scale))


def mainland_grid(step_deg: float = 0.1) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """Longitudes, latitudes, and which nodes [lat, lon] a map of the mainland needs.

    They reach past the border by a cell's diagonal, so that contours fill the land.
    """
    check_range("grid step", step_deg, 0.01, 0.5, "degrees")
    west, south, east, north = np.array(mainland().bounds) / step_deg
    lon = np.arange(np.floor(west), np.ceil(east) + 1) * step_deg
    lat = np.arange(np.floor(south), np.ceil(north) + 1) * step_deg
    return lon, lat, shapely.contains_xy(mainland().buffer(1.42 * step_deg), *np.meshgrid(lon, lat))


def great_earthquakes() -> pd.DataFrame:
    """Twelve earthquakes that shaped the region's hazard, each with its source."""
    table = read_data("sources/great_earthquakes.csv")
    table.insert(1, "year", table["date"].str[:4].astype(int))
    return table
