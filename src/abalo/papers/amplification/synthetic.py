"""Synthetic boreholes from Toro's (1995) model, in place of the paper's lost ones.

Toro gives the layering, and the scatter and correlation of velocity. Everything else here is an
assumed typical value, chosen before any result was compared with the paper's.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from abalo.datasets import read_data
from abalo.errors import check_seed
from abalo.eurocode.ground_types import ground_type
from abalo.soil.profile import Layer, Profile, typical_unit_weight_kn_m3
from abalo.units import Floats

BEDROCK = Layer(thickness_m=0, vs_m_s=1000, unit_weight_kn_m3=22)
_WATER_TABLE_M = (1.0, 10.0)
_MOST_DEVIATIONS = 2.0


class Recipe(NamedTuple):
    """What is assumed for a ground type. Median velocity grows as the fourth root of depth."""

    boreholes: int
    toro_class: str
    median_vs_at_10_m: float
    rock_depth_m: tuple[float, float]
    plasticity_indices: tuple[float, ...]
    ocr: float


# The paper says only that few of its boreholes are of type A.
RECIPES = {
    "A": Recipe(12, "USGS A", 600, (1, 5), (0, 15), 3),
    "B": Recipe(45, "USGS B", 470, (10, 60), (0, 15, 30), 3),
    "C": Recipe(50, "USGS C", 250, (20, 80), (0, 15, 30), 1.5),
    "D": Recipe(30, "USGS D", 145, (20, 60), (0, 30, 50), 1),
    "E": Recipe(35, "USGS C", 250, (5, 20), (0, 15, 30), 1.5),
}


@cache
def _toro() -> pd.DataFrame:
    return read_data("soil/toro_1995_velocity.csv", index_col="site_class")


def toro_boundaries_m(depth_m: float, random: np.random.Generator) -> Floats:
    """Layer boundaries from 0 to `depth_m`: a Poisson process of 1.98 (z + 10.86)^-0.89 a metre."""
    top, bottom = (np.array([0, depth_m]) + 10.86) ** 0.11
    inner = random.uniform(top, bottom, random.poisson(1.98 / 0.11 * (bottom - top)))
    return np.r_[0, np.sort(inner) ** (1 / 0.11) - 10.86, depth_m]


def toro_deviations(middle_m: Floats, toro_class: str, random: np.random.Generator) -> Floats:
    """Standard normal deviations of ln Vs in layers at these depths, each tied to the one above."""
    model = _toro().loc[toro_class]
    between_m = np.minimum((middle_m[1:] + middle_m[:-1]) / 2, 200)
    by_depth = model.rho_200 * ((between_m + model.h_0) / (200 + model.h_0)) ** model.b
    by_distance = model.rho_0 * np.exp(-np.diff(middle_m) / model.delta)
    deviations = random.standard_normal(middle_m.size)
    for index, rho in enumerate((1 - by_depth) * by_distance + by_depth, 1):
        deviations[index] = rho * deviations[index - 1] + np.sqrt(1 - rho**2) * deviations[index]
    return deviations


def _draw(recipe: Recipe, name: str, random: np.random.Generator) -> Profile:
    boundaries = toro_boundaries_m(random.uniform(*recipe.rock_depth_m), random)
    boundaries = np.unique(boundaries.round(1))
    middle = (boundaries[1:] + boundaries[:-1]) / 2
    deviations = toro_deviations(middle, recipe.toro_class, random)
    spread = _toro().ln_std[recipe.toro_class] * deviations.clip(
        -_MOST_DEVIATIONS, _MOST_DEVIATIONS
    )
    velocity = recipe.median_vs_at_10_m * (middle / 10) ** 0.25 * np.exp(spread)
    layers = [
        Layer(
            thickness_m=thickness,
            vs_m_s=vs,
            unit_weight_kn_m3=round(typical_unit_weight_kn_m3(vs), 1),
            plasticity_index=float(random.choice(recipe.plasticity_indices)),
            ocr=recipe.ocr,
        )
        for thickness, vs in zip(
            np.diff(boundaries).round(1).tolist(),
            np.minimum(velocity, BEDROCK.vs_m_s).round().tolist(),
            strict=True,
        )
    ]
    return Profile((*layers, BEDROCK), round(random.uniform(*_WATER_TABLE_M), 1), name)


def synthetic_profiles(seed: int = 0) -> list[Profile]:
    """172 synthetic boreholes. A draw that is not of its recipe's ground type is drawn again.

    >>> profiles = synthetic_profiles()
    >>> len(profiles), profiles[12].name, ground_type(profiles[12])
    (172, 'B01', 'B')
    """
    check_seed(seed)
    random = np.random.default_rng(seed)
    profiles = []
    for ground, recipe in RECIPES.items():
        for number in range(1, recipe.boreholes + 1):
            profile = _draw(recipe, f"{ground}{number:02d}", random)
            while ground_type(profile) != ground:
                profile = _draw(recipe, profile.name, random)
            profiles.append(profile)
    return profiles
