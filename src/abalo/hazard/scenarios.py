"""The near and the far scenario at a site, and how much their spectra owe to the outlines."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from abalo.errors import AbaloWarning, InputError, check_range
from abalo.hazard.batches import Progress
from abalo.hazard.compute import warn_of_extrapolation
from abalo.hazard.curves import uniform_spectra
from abalo.hazard.model import HazardModel
from abalo.sources.perturb import perturb_sources

_SPLIT_RANGE_KM = (1.0, 1000.0)
_MAX_PERTURBATIONS = 1000


def split_by_distance(model: HazardModel, split_km: float) -> dict[str, HazardModel]:
    """The model as "all", and its epicentres within ("near") and beyond ("far") a distance."""
    check_range("split_km", split_km, *_SPLIT_RANGE_KM, "kilometres")
    return {
        "all": model,
        "near": replace(model, max_distance_km=split_km),
        "far": replace(model, min_distance_km=split_km),
    }


@contextmanager
def without_extrapolation_notes() -> Iterator[None]:
    """Silence the share extrapolated, for variants of a result that has already stated it."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* of the hazard is extrapolated", AbaloWarning)
        yield


def by_scenario(
    compute: Callable[[HazardModel], xr.Dataset], model: HazardModel, split_km: float
) -> xr.Dataset:
    """A result of each part of `split_by_distance`, along a new first dimension `scenario`."""
    parts = split_by_distance(model, split_km)
    with without_extrapolation_notes():
        results = [compute(part) for part in parts.values()]
    warn_of_extrapolation(model, results[0]["extrapolated_share"].to_numpy())
    return xr.concat(results, pd.Index(list(parts), name="scenario", dtype=object))


def scenario_spectra(
    model: HazardModel,
    site: Any,
    periods_s: ArrayLike,
    return_periods_yr: ArrayLike,
    split_km: float = 50.0,
) -> xr.Dataset:
    """One site's `uniform_spectra` over (scenario, period_s, return_period_yr).

    `ratio` is the spectrum of all earthquakes over the larger of the near and the far one. The two
    parts add their rates, not their ordinates, so it is at least 1 and peaks where they cross.
    """
    spectra = by_scenario(
        lambda part: uniform_spectra(part, site, periods_s, return_periods_yr), model, split_km
    ).squeeze("site", drop=True)
    larger = spectra["sa_g"].sel(scenario=["near", "far"]).max("scenario")
    return spectra.assign(ratio=spectra["sa_g"].sel(scenario="all", drop=True) / larger)


def crossings(near: xr.DataArray, far: xr.DataArray) -> list[float]:
    """Where two curves over one positive coordinate cross, interpolating in its logarithm.

    >>> period = {"period_s": [0.5, 2.0]}
    >>> crossings(xr.DataArray([2.0, 1.0], period), xr.DataArray([1.0, 2.0], period))
    [1.0]
    """
    x, gap = np.log(near[near.dims[0]].to_numpy()), (near - far).to_numpy()
    at = np.flatnonzero((gap[:-1] > 0) != (gap[1:] > 0))
    return np.exp(x[at] + np.diff(x)[at] * gap[at] / (gap[at] - gap[at + 1])).tolist()


def crossover_period_s(spectra: xr.Dataset) -> float:
    """The longest period at which the near and far `scenario_spectra` cross; NaN if they do not.

    The spectra are those of one return period. PGA has no period, and is left out.
    """
    periods = spectra["period_s"].to_numpy()
    ordinates = spectra["sd_cm"].isel(
        period_s=np.argsort(periods, kind="stable")[np.sum(periods == 0) :]
    )
    near, far = (ordinates.sel(scenario=name, drop=True).squeeze() for name in ("near", "far"))
    return max(crossings(near, far), default=np.nan) if near.size > 1 else np.nan


def over_outlines(
    compute: Callable[[HazardModel], xr.Dataset],
    model: HazardModel,
    count: int,
    sigma_km: float,
    progress: Progress = None,
) -> xr.Dataset:
    """A result for `count` perturbed copies of the model's outlines, along a dimension `seed`."""
    if not 1 <= count <= _MAX_PERTURBATIONS:
        raise InputError(f"{count} perturbations were asked for; give 1 to {_MAX_PERTURBATIONS}")
    results = []
    with without_extrapolation_notes():
        for seed in range(count):
            moved = perturb_sources(model.sources, seed, sigma_km)
            results.append(compute(replace(model, sources=moved)))
            if progress:
                progress(1)
    return xr.concat(results, pd.RangeIndex(count, name="seed"))
