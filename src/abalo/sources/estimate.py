"""Estimate the Gutenberg-Richter law from main shocks observed over unequal intervals."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import optimize, stats

from abalo.errors import InputError, check_range
from abalo.sources.catalogue import (
    TOLERANCE,
    Completeness,
    check_catalogue,
    complete_since,
    decimal_years,
    is_complete,
)
from abalo.sources.recurrence import MAGNITUDE_LIMITS
from abalo.units import Floats

_B_RANGE = (0.05, 5.0)
_LN10 = float(np.log(10))


@dataclass(frozen=True)
class Bins:
    """Earthquakes counted between magnitude `edges`, each bin over its own number of `years`."""

    edges: Floats
    counts: np.ndarray
    years: Floats

    def rates_above(self) -> tuple[Floats, Floats, Floats]:
        """The lower edge of each bin in use, the yearly rate above it, and its standard error."""
        rates = np.cumsum((self.counts / self.years)[::-1])[::-1]
        variances = np.cumsum((self.counts / self.years**2)[::-1])[::-1]
        used = self.counts > 0
        return self.edges[:-1][used], rates[used], np.sqrt(variances[used])


@dataclass(frozen=True)
class Estimate:
    """The slope b and the yearly rate above `min_magnitude`, with their standard errors."""

    b: float
    b_error: float
    annual_rate: float
    rate_error: float
    min_magnitude: float
    events: int
    bins: Bins = field(repr=False)

    @property
    def fits(self) -> bool:
        """Whether the counted magnitudes follow this slope."""
        survival = 10 ** (-self.b * (self.bins.edges - self.min_magnitude))
        return follows(self.bins.counts, -np.diff(survival) * self.bins.years)


def follows(counts: np.ndarray, expected: Floats) -> bool:
    """Whether counts have the shape of `expected`, an exponential law fitted to them.

    This is Lilliefors's test at about the 1 % level. A gap of under 0.03 between the cumulative
    shares is let pass, since a very large catalogue rejects any simple law.
    """
    gap = np.abs(np.cumsum(counts / counts.sum() - expected / expected.sum())).max()
    return bool(gap < max(1.3 / np.sqrt(counts.sum()), 0.03))


def count_bins(
    catalogue: pd.DataFrame,
    completeness: Completeness,
    end_year: float,
    bin_width: float = 0.1,
    max_magnitude: float | None = None,
) -> Bins:
    """Count the earthquakes of the complete intervals, from the lowest threshold upward.

    Where magnitudes were rounded to `bin_width`, 4.0 stands for 3.95 to 4.05, and the bins are
    centred on the rounded values. Empty bins up to `max_magnitude` are observations too.
    """
    check_catalogue(catalogue)
    check_range("bin_width", bin_width, 0.01, 1, "magnitude units")
    magnitudes = catalogue["magnitude"].to_numpy(float)
    complete = is_complete(catalogue, completeness, end_year)
    if not complete.any():
        raise InputError("no earthquake lies in the complete intervals; lower the magnitudes")
    top = MAGNITUDE_LIMITS[1] if max_magnitude is None else max_magnitude
    if not magnitudes[complete].max() <= top <= MAGNITUDE_LIMITS[1]:
        raise InputError(
            f"max_magnitude is {top:g}; give one from the largest observed, "
            f"{magnitudes[complete].max():g}, to {MAGNITUDE_LIMITS[1]:g}"
        )
    steps, lowest = magnitudes / bin_width, min(completeness)
    rounded = np.mean(np.abs(steps - steps.round()) < TOLERANCE) > 0.5
    if rounded:
        lowest = bin_width * (np.ceil(lowest / bin_width - TOLERANCE) - 0.5)
    edges = np.append(np.arange(lowest, top - TOLERANCE, bin_width), top).round(9)
    if len(edges) < 2:
        raise InputError(f"max_magnitude {top:g} is not above the lowest magnitude; raise it")
    since = complete_since(completeness, edges[:-1] + rounded * bin_width / 2)
    # A bin that a threshold cuts in two is counted over the shorter of the two intervals.
    bin_of = np.searchsorted(edges[:-1], magnitudes + TOLERANCE) - 1
    counted = complete & (decimal_years(catalogue["time"]) >= since[bin_of])
    return Bins(edges, np.bincount(bin_of[counted], minlength=len(since)), end_year - since)


def weichert(
    catalogue: pd.DataFrame,
    completeness: Completeness,
    end_year: float,
    bin_width: float = 0.1,
    max_magnitude: float | None = None,
    slope_of: Estimate | None = None,
) -> Estimate:
    """The maximum-likelihood estimate of Weichert (1980).

    With n_i earthquakes of mean magnitude m_i in t_i years, and p_i the law's share of bin i, the
    slope solves sum(t p m) / sum(t p) = sum(n m) / N, and the rate is N / sum(t p). The rate's
    error includes that of the slope. `slope_of` lends its slope to a sample too small for its own.
    """
    bins = count_bins(catalogue, completeness, end_year, bin_width, max_magnitude)
    events, widths = int(bins.counts.sum()), np.diff(bins.edges)
    excess = bins.edges[:-1] - bins.edges[0]

    def law(b: float) -> tuple[Floats, Floats]:
        """Each bin's share and mean magnitude, exact also for a last bin that is cut short."""
        beta = _LN10 * b
        shares = -np.exp(-beta * excess) * np.expm1(-beta * widths)
        return shares / shares.sum(), excess - widths / np.expm1(beta * widths)

    def score(b: float) -> float:
        shares, means = law(b)
        return np.average(means, weights=shares * bins.years) - bins.counts @ means / events

    if not events or (slope_of is None and not score(_B_RANGE[0]) > 0 > score(_B_RANGE[1])):
        raise InputError(
            f"no slope between {_B_RANGE[0]:g} and {_B_RANGE[1]:g} fits these {events} "
            "earthquakes; check the completeness, or give more earthquakes"
        )
    b = slope_of.b if slope_of else float(optimize.brentq(score, *_B_RANGE))
    shares, means = law(b)
    exposure = shares * bins.years
    observed_mean = np.average(means, weights=exposure)
    spread = np.average((means - observed_mean) ** 2, weights=exposure)
    b_error = slope_of.b_error if slope_of else float(1 / (_LN10 * np.sqrt(events * spread)))
    rate = events / float(exposure.sum())
    from_slope = _LN10 * b_error * (observed_mean - shares @ means)
    rate_error = rate * float(np.hypot(events**-0.5, from_slope))
    return Estimate(b, b_error, rate, rate_error, float(bins.edges[0]), events, bins)


def least_squares(
    catalogue: pd.DataFrame, completeness: Completeness, end_year: float, bin_width: float = 0.1
) -> Estimate:
    """The straight line through the logarithm of the cumulative rates.

    It is the older practice, given for comparison. The points are not independent, so the errors
    of the regression are too small, and the few largest earthquakes weigh too much.
    """
    bins = count_bins(catalogue, completeness, end_year, bin_width)
    magnitudes, rates, _ = bins.rates_above()
    if len(magnitudes) < 3:
        raise InputError("a line needs three distinct magnitudes; give more earthquakes")
    line = stats.linregress(magnitudes - bins.edges[0], np.log10(rates))
    rate = float(10**line.intercept)
    return Estimate(
        b=float(-line.slope),
        b_error=float(line.stderr),
        annual_rate=rate,
        rate_error=rate * _LN10 * float(line.intercept_stderr),
        min_magnitude=float(bins.edges[0]),
        events=int(bins.counts.sum()),
        bins=bins,
    )
