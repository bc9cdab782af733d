"""What the published models share: a row of coefficients a period, and interpolation between."""

from abc import abstractmethod
from functools import cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from abalo.datasets import read_data
from abalo.errors import InputError, check_range, warn
from abalo.eurocode.spectra import damping_correction
from abalo.motion.model import GroundMotionModel, Prediction
from abalo.units import Floats

Columns = dict[str, Floats]

# An oscillator of 50 Hz moves with the ground, so peak acceleration stands at this period.
_RIGID_PERIOD_S = 0.02


@cache
def coefficients(name: str, query: str = "period_s >= 0") -> Columns:
    """The numeric columns of a table in data/models, from period 0 upward if it has periods."""
    table = read_data(f"models/{name}")
    numbers = (table.query(query) if "period_s" in table else table).select_dtypes("number")
    return {str(column): values.to_numpy(float) for column, values in numbers.items()}


def check_vs30(name: str, vs30_m_s: float, low: float = 0, high: float = np.inf) -> None:
    """Refuse a Vs30 that no ground has, and warn of one outside the model's range."""
    check_range("Vs30", vs30_m_s, 50, 5000, "metres a second,")
    if not low <= vs30_m_s <= high:
        message = "{model} was fitted to Vs30 of {low:g} to {high:g} m/s, not {vs30:g}"
        warn(message, model=name, low=low, high=high, vs30=vs30_m_s)


def check_depth(name: str, depth_km: float) -> None:
    """Refuse a focal depth that no earthquake has."""
    check_range(f"{name}: depth", depth_km, 0, 700, "kilometres")


def mechanism_of(rake_deg: float, margin_deg: float) -> str:
    """Strike-slip for a rake within `margin_deg` of horizontal, and otherwise normal or reverse.

    >>> [mechanism_of(rake, 30) for rake in (30, 31, -90, 180)]
    ['strike-slip', 'reverse', 'normal', 'strike-slip']
    """
    if not abs(rake_deg) <= 180:
        raise InputError(f"rake is {rake_deg:g}; give degrees from -180 to 180")
    if not margin_deg < abs(rake_deg) < 180 - margin_deg:
        return "strike-slip"
    return "reverse" if rake_deg > 0 else "normal"


class TabulatedModel(GroundMotionModel):
    """A model of 5 % damped spectra, tabulated at period 0 and a list of other periods.

    Between rows, ln median and sigma are linear in ln period. Other damping scales the median by
    the factor eta of EN 1998-1, which does not apply to peak ground acceleration.
    """

    damping_percent: float

    @abstractmethod
    def _table(self) -> Columns:
        """The coefficients, with the period of each row."""

    def _row(self, row: int) -> dict[str, float]:
        return {name: column[row] for name, column in self._table().items()}

    @abstractmethod
    def _at_row(self, magnitude: Floats, distance_km: Floats, row: int) -> tuple[Floats, ArrayLike]:
        """ln of the median in g, and its standard deviation, at one row's period."""

    def _position(self, period_s: float) -> float:
        """The row of this period, with a fraction if it lies between two."""
        periods = self._table()["period_s"].copy()
        periods[0] = min(_RIGID_PERIOD_S, periods[1] / 2)
        ln_period = np.log(max(period_s, periods[0]))
        return float(np.interp(ln_period, np.log(periods), range(len(periods))))

    def _at_period(
        self, magnitude: Floats, distance_km: Floats, period_s: float
    ) -> tuple[Floats, ArrayLike]:
        position = self._position(period_s)
        row, part = int(position), position % 1
        ln_median, sigma = self._at_row(magnitude, distance_km, row)
        if part == 0:
            return ln_median, sigma
        ln_next, sigma_next = self._at_row(magnitude, distance_km, row + 1)
        return (
            ln_median + part * (ln_next - ln_median),
            np.add(sigma, part * np.subtract(sigma_next, sigma)),
        )

    def _check_periods(self, periods: Floats) -> None:
        low, high = self.period_range_s
        outside = periods[~((periods >= low) & (periods <= high))]
        if outside.size:
            raise InputError(
                f"period {outside[0]:g} s is outside the range of {self.name}; "
                f"give {low:g} to {high:g} s"
            )
        first = self._table()["period_s"][1]
        if np.any((periods > 0) & (periods < first)):
            warn(
                "{model} has no period below {first:g} s: shorter ones are interpolated towards "
                "its peak ground acceleration",
                model=self.name,
                first=first,
            )

    def predict(
        self, magnitude: ArrayLike, distance_km: ArrayLike, period_s: ArrayLike
    ) -> Prediction:
        magnitudes, distances = np.asarray(magnitude, float), np.asarray(distance_km, float)
        periods = np.atleast_1d(np.asarray(period_s, float))
        self._check_periods(periods)
        if not np.all((magnitudes >= 0) & (magnitudes <= 10.5)):
            raise InputError(f"{self.name}: a magnitude is not a number from 0 to 10")
        if not np.all((distances >= 0) & np.isfinite(distances)):
            raise InputError(f"{self.name}: a distance is not a number of kilometres from 0 upward")
        shape = (*np.broadcast_shapes(magnitudes.shape, distances.shape), len(periods))
        ln_median, sigma = np.empty(shape), np.empty(shape)
        for index, period in enumerate(periods):
            ln_median[..., index], sigma[..., index] = self._at_period(
                magnitudes, distances, period
            )
        eta = np.where(periods > 0, damping_correction(self.damping_percent), 1.0)
        return Prediction(np.exp(ln_median) * eta, sigma)


class RockModel(TabulatedModel):
    """A model with no site term."""

    site_parameters = frozenset({"vs30_m_s"})

    def for_site(
        self,
        vs30_m_s: float | None = None,
        region: int | None = None,
        vs30_measured: bool | None = None,
    ) -> Self:
        """The model itself on rock; softer ground is refused."""
        if vs30_m_s is not None:
            check_vs30(self.name, vs30_m_s)
            if vs30_m_s < 750:
                raise InputError(
                    f"{self.name} is for rock alone; give bedrock, ground A or a Vs30 of 750 m/s "
                    "or more, or choose another model"
                )
        return self
