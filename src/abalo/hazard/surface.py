"""Hazard at the surface, from hazard on rock and an amplification that depends on the rock motion.

The rate of exceeding z at the surface is the integral, over rock levels x, of
P[amplification > z / x, given x] times the rate at which x occurs.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtr

from abalo.errors import InputError
from abalo.hazard.levels import read_levels
from abalo.units import Floats

_LOG_STEP = 0.005
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class Amplification:
    """Lognormal ratios of surface to rock motion; the arrays are shaped (periods, levels).

    `median` and `sigma_ln` hold at the rising rock levels `rock_g`. They are interpolated between
    those levels on logarithmic axes, and held beyond them.
    """

    period_s: Floats
    rock_g: Floats
    median: Floats
    sigma_ln: Floats

    def __post_init__(self) -> None:
        tables = (self.rock_g, self.median, self.sigma_ln)
        shape = (len(self.period_s), np.shape(self.rock_g)[-1])
        if any(np.shape(table) != shape for table in tables) or not np.isfinite(tables).all():
            raise InputError("amplification: give finite tables, each with a row for each period")
        rising = np.all(np.diff(self.rock_g, prepend=0) > 0)
        if not (rising and np.min(self.median) > 0 and np.min(self.sigma_ln) >= 0):
            raise InputError(
                "amplification: rock levels must rise from above 0, medians be above 0 and sigmas "
                "not negative"
            )


def _refined(levels_g: Floats, rates: Floats) -> tuple[Floats, Floats]:
    """ln level, and ln rate of hazard curves with levels on their last axis, in fine steps."""
    known = np.log(levels_g)
    ln_level = np.linspace(known[0], known[-1], int(np.ptp(known) / _LOG_STEP) + 1)
    ln_rate = np.log(np.maximum(rates, _TINY))
    return ln_level, PchipInterpolator(known, ln_rate, axis=-1)(ln_level)


def surface_curves(rock: xr.DataArray, amplification: Amplification) -> xr.DataArray:
    """Annual rates at the surface from those on rock, both over (period_s, ..., sa_g).

    The rock levels must rise, and reach well beyond those of interest on both sides.
    """
    if not np.array_equal(rock["period_s"], amplification.period_s):
        raise InputError("amplification: its periods must be those of the hazard curves")
    rock, levels_g = rock.transpose("period_s", ..., "sa_g"), rock["sa_g"].to_numpy()
    ln_surface = np.log(levels_g)[:, None]
    rates = []
    ln_rock, ln_rates = _refined(levels_g, rock.to_numpy())
    ln_rock += (ln_rock[1] - ln_rock[0]) / 2
    for row, occurrence in enumerate(-np.diff(np.exp(ln_rates), append=0)):
        ln_median, sigma = (
            np.interp(ln_rock, np.log(amplification.rock_g[row]), values)
            for values in (np.log(amplification.median[row]), amplification.sigma_ln[row])
        )
        # A sigma of one step stands for none, and keeps the sum smooth.
        chance = ndtr((ln_rock + ln_median - ln_surface) / np.maximum(sigma, _LOG_STEP))
        rates.append(occurrence @ chance.T)
    return rock.copy(data=rates)


def levels_at(curves: xr.DataArray, return_period_yr: float) -> xr.DataArray:
    """The uniform spectrum in g, over period_s, read from annual rates over (period_s, sa_g)."""
    periods, rates = curves["period_s"].to_numpy(), curves.transpose("period_s", "sa_g").to_numpy()
    for period, curve in zip(periods, rates, strict=True):
        if not curve[-1] * return_period_yr < 1 < curve[0] * return_period_yr:
            raise InputError(
                f"the hazard curve at {period:g} s does not reach a return "
                f"period of {return_period_yr:g} years; choose another, or widen its levels"
            )
    ln_level, ln_rates = _refined(curves["sa_g"].to_numpy(), rates)
    levels = read_levels(np.exp(ln_level), np.exp(ln_rates), 1 / return_period_yr)
    return xr.DataArray(levels[:, 0], {"period_s": periods}, name="sa_g")
