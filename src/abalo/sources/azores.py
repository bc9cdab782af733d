"""An exploratory logic tree for the Azores: model-drawn zones, with rates from 26 earthquakes.

Nothing in it is fitted to the code's zoning or to a published hazard map.
"""

from dataclasses import replace
from itertools import product

import numpy as np
import shapely

from abalo.datasets import read_data
from abalo.errors import check_range, unknown_name
from abalo.sources.recurrence import GutenbergRichter
from abalo.sources.region import read_features
from abalo.sources.zones import SourceModel, Zone

AZORES = shapely.box(-31.6, 36.6, -24.6, 40.0)
AZORES_FILES = ("sources/azores.geojson", "sources/azores_rates.csv")

# Equal weights, since we have no Azorean records to rank them by, and each has one merit and one
# fault. Ji's is the only model of these islands, but is fitted to simulations over a narrow range.
# Boore's has the most records and the widest range, but measures distance to a rupture that is a
# point here. Akkar's epicentral form is made for points, but from Mediterranean records.
AZORES_MOTIONS = ((1 / 3, "ji2025"), (1 / 3, "boore2014"), (1 / 3, "akkar2014-repi"))

# Three points that keep a normal distribution's mean and variance, in standard errors.
_STEPS = np.sqrt(3) * np.array([-1, 0, 1])
_WEIGHTS = np.array([1, 4, 1]) / 6
_LARGEST_STEP = 0.3


def azores_sources(
    completeness: str = "from 1935", min_magnitude: float = 4.5
) -> list[tuple[float, SourceModel]]:
    """27 weighted source models: low, middle and high rate, b-value and largest magnitude.

    All zones move together. Each law turns about the magnitude from which its earthquakes were
    counted, and is carried down to `min_magnitude`, which is that of the mainland's model of today.
    The Gloria fault has its great earthquakes alone. Foci are at 10 km, and are strike-slip or
    normal in equal shares. `completeness` names one of the stored fits.

    >>> weight, middle = azores_sources()[13]
    >>> round(weight, 3), middle.name, middle["Terceira rift"].recurrence.max_magnitude
    (0.296, 'azores', 7.4)
    """
    fits = read_data(AZORES_FILES[1], index_col="completeness")
    if completeness not in fits.index:
        raise unknown_name("completeness", completeness, fits.index.unique())
    check_range("min_magnitude", min_magnitude, 4, 5.5)
    rows = fits.loc[[completeness]].join(read_features(AZORES_FILES[0]), on="zone")
    tree = []
    for rate, slope, largest in product(range(3), repeat=3):
        zones = []
        for row in rows.itertuples():
            is_fault = row.zone == "Gloria fault"
            factors = np.exp(_STEPS * row.rate_error / row.annual_rate)
            counted = row.annual_rate * factors[rate] / (factors @ _WEIGHTS)  # keeps the mean
            law = GutenbergRichter(
                1,
                row.b + _STEPS[slope] * row.b_error,
                row.min_magnitude if is_fault else min_magnitude,
                round(row.max_magnitude + _LARGEST_STEP * (largest - 1), 1),
            )
            law = replace(law, annual_rate=float(counted / law.rate_above(row.min_magnitude)))
            rakes = (180,) if is_fault else (180, -90)
            zones.append(
                Zone(row.zone, row.geometry, law, action_type=2, rakes_deg=rakes, region="Azores")
            )
        weight = float(_WEIGHTS[[rate, slope, largest]].prod())
        tree.append((weight, SourceModel("azores", tuple(zones), AZORES)))
    return tree
