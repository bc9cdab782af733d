"""Choose and scale the recorded accelerograms that best stand for a spectrum."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from abalo.errors import InputError, check_range
from abalo.eurocode.record_sets import (
    LOWEST_SHARE,
    check_record_set,
    checked_spectrum,
    record_spectra,
)
from abalo.records.record import Record
from abalo.units import Floats

MAX_SCALE = 4.0
_LARGEST_MAX_SCALE = 100.0
_MOST_SETS = 5000  # with no more than this, every set is tried
_STARTS = 8
_SPARE = 1.001  # over the rules, so that rounding in an exported file cannot fail them
_SCATTER_WEIGHT = 0.25
_FAILING = 1000.0  # added to a cost, so that any set that passes comes before any that fails


class Selection(NamedTuple):
    """The chosen records after scaling, the factor on each, and `check_record_set`'s table.

    If a rule is not met, no set that passes was found, and this is the one that comes nearest.
    """

    records: list[Record]
    factors: Floats
    check: pd.DataFrame


def check_max_scale(max_scale: float) -> None:
    """Refuse a limit on the scale factor that cannot be used."""
    check_range("max_scale", max_scale, 1, _LARGEST_MAX_SCALE, "a factor")


def scaled(record: Record, factor: float) -> Record:
    """The record multiplied by a factor."""
    return replace(
        record,
        acceleration_g=factor * record.acceleration_g,
        initial_velocity_cm_s=factor * record.initial_velocity_cm_s,
        initial_displacement_cm=factor * record.initial_displacement_cm,
    )


def select_records(
    records: Sequence[Record],
    period_s: ArrayLike,
    target_g: ArrayLike,
    structure_period_s: float,
    count: int = 3,
    max_scale: float = MAX_SCALE,
) -> Selection:
    """The `count` records that pass `check_record_set` and fit the 5 %-damped target best.

    Each is scaled to the target from 0.2 to 2 times the structure's period, by least squares in
    ln Sa, and then all are raised together as far as the rules need. Factors stay from
    1 / `max_scale` to `max_scale`. The cost of a set is the mean square ln misfit of its mean
    spectrum, plus a quarter of that of its records. Past 5,000 sets the search is by exchange,
    and may miss the very best.
    """
    check_max_scale(max_scale)
    if not 1 <= count <= len(records):
        raise InputError(
            f"{count} records were asked for and {len(records)} can be used; "
            "give more records, or ask for fewer"
        )
    checked_s, wanted_g = checked_spectrum(period_s, target_g, structure_period_s)
    shares = record_spectra(records, checked_s) / wanted_g
    if not (moving := shares.all(axis=1)).all():
        raise InputError(f"{records[int(moving.argmin())].name}: every sample is 0; leave it out")

    judge = partial(_judge, shares, max_scale)
    chosen = _cheapest(lambda sets: judge(sets)[0], len(records), count)
    factors = judge(chosen[None])[1][0]
    kept = [scaled(records[index], factor) for index, factor in zip(chosen, factors, strict=True)]
    return Selection(kept, factors, check_record_set(kept, period_s, target_g, structure_period_s))


def _judge(shares: Floats, max_scale: float, sets: np.ndarray) -> tuple[Floats, Floats]:
    """The cost and the factors of each row of `sets`. `shares` are spectra over the target."""
    members, count = shares[sets], sets.shape[1]
    logs = np.log(shares[:, 1:])
    level, spread = logs.mean(axis=1)[sets], logs.var(axis=1)[sets]
    floor = count * np.r_[1.0, np.full(logs.shape[1], LOWEST_SHARE)]

    def total(weights: Floats) -> Floats:
        return (weights[:, None] @ members)[:, 0]

    factors = np.clip(np.exp(-level), 1 / max_scale, max_scale)
    for _ in range(count):  # each pass either meets the rules or brings a record to the limit
        free = factors < max_scale
        lacking = _SPARE * floor - total(factors * ~free)
        lift = (lacking / np.maximum(total(factors * free), 1e-30)).max(axis=1)
        factors = np.minimum(factors * np.maximum(lift, 1)[:, None], max_scale)

    sums = total(factors)
    misfit = np.mean(np.log(sums[:, 1:] / count) ** 2, axis=1)
    scatter = np.mean(spread + (level + np.log(factors)) ** 2, axis=1)
    shortfall = (floor / sums).max(axis=1)
    return np.where(
        shortfall > 1, _FAILING + shortfall, misfit + _SCATTER_WEIGHT * scatter
    ), factors


def _cheapest(cost: Callable[[np.ndarray], Floats], size: int, count: int) -> np.ndarray:
    """The `count` of `size` indices that cost least: of all sets, or by single exchanges."""
    if comb(size, count) <= _MOST_SETS:
        sets = np.array(list(combinations(range(size), count)))
        return sets[cost(sets).argmin()]
    ranked, ends = cost(np.arange(size)[:, None]).argsort(kind="stable"), []
    for start in range(_STARTS):
        chosen, least, before = np.roll(ranked, -start * count)[:count], np.finfo(float).max, np.inf
        while least < before:
            before = least
            for place in range(count):
                others = np.setdiff1d(ranked, np.delete(chosen, place))
                sets = np.tile(chosen, (others.size, 1))
                sets[:, place] = others
                costs = cost(sets)
                chosen, least = sets[costs.argmin()], costs.min()
        ends.append((least, sorted(chosen)))
    return np.array(min(ends)[1])
