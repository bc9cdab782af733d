"""Accelerograms of a scenario, adjusted until their response spectra follow a target."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, ndimage

from abalo.errors import InputError, check_seed, warn
from abalo.motion.random_vibration import FourierSpectrum
from abalo.motion.stochastic import StochasticModel
from abalo.motion.time_series import band_envelopes, bring_to_rest, shaped_noise, with_plateau
from abalo.records.fourier import band_taper
from abalo.records.record import Record
from abalo.records.response import response_spectrum
from abalo.records.stationary import running_rms, stationary_duration_s
from abalo.units import Floats

MOST_RECORDS = 100
LONGEST_PERIOD_S = 10.0
LONGEST_STATIONARY_S = 60.0
TIME_STEP_S = 0.005
_DAMPING = 0.05
_PERIOD_STEP = 0.045  # in ln T: under half the width of a 5 %-damped resonance
_RIGID_PERIOD_S = 0.01  # added to periods, so that 0 has a place on a logarithmic axis
_FILTER_ROUNDS = 4
_POOR = 0.25  # largest |ln misfit| at which to warn
_RIDGE = 0.07
# A plateau is made longer than asked, since a tenth of its energy is outside what is measured.
_PLATEAU_FACTOR, _PLATEAU_SPARE_S = 1.1, 3.0
_RAMP_S = 2.0
_DRAWS, _FAIR = 5, 0.1  # a stationary record is drawn again if short, or if it misses by more


def matched_accelerograms(
    model: StochasticModel,
    magnitude: float,
    distance_km: float,
    period_s: ArrayLike,
    target_g: ArrayLike,
    count: int = 3,
    seed: int = 0,
    stationary_s: float = 0.0,
) -> list[Record]:
    """Seeded records of one scenario that match a 5 %-damped spectrum and end at rest.

    Period 0 sets the peak acceleration. Between the periods given the scenario's own spectral
    shape is kept, so a few are enough. The distance is hypocentral. The step is 0.005 s.
    A larger `count` keeps the earlier records. Each has a stationary part of at least
    `stationary_s`, as `stationary_duration_s` measures it, and reaches the peak acceleration.
    With 0 it lasts as the scenario does, and keeps its falling frequency.

    The top of the envelope is levelled, and lengthened to 1.1 times `stationary_s` plus 3 s. After
    a rough filter, wavelets are added, one for each oscillator, until the spectrum is within 7 %
    (4 % with no stationary part). A record that is too short, or misses by over 10 %, is drawn
    again, four times at most. Its displacement is tapered to zero at both ends, so that plain
    integration ends at rest. It holds nothing beyond 10 s, or 2.5 times the longest period.
    """
    periods, target = _checked_target(period_s, target_g)
    check_count(count, seed)
    check_stationary(stationary_s)
    frequency_hz = np.geomspace(0.03, 100, 260)
    scenario = FourierSpectrum(frequency_hz, *model.fourier(frequency_hz, magnitude, distance_km))

    shortest = max(periods[0], 4 * TIME_STEP_S)
    steps = int(np.log(periods[-1] / shortest) / _PERIOD_STEP) + 1
    grid = np.geomspace(shortest, periods[-1], steps)
    grid = np.r_[0.0, grid] if periods[0] == 0 else grid
    log_ratio = np.log(target / scenario.response_spectrum(periods))
    wanted = scenario.response_spectrum(grid) * np.exp(
        np.interp(_log(grid), _log(periods), log_ratio)
    )

    envelopes = band_envelopes(model, magnitude, distance_km, TIME_STEP_S)
    if stationary_s:
        plateau_s = _PLATEAU_FACTOR * stationary_s + _PLATEAU_SPARE_S
        envelopes = with_plateau(envelopes, int(plateau_s / TIME_STEP_S))
        matcher: _Matcher = _StationaryMatcher(grid, wanted, envelopes, stationary_s)
    else:
        matcher = _Matcher(grid, wanted, envelopes[1])
    draw = partial(shaped_noise, model, magnitude, distance_km, envelopes, time_step_s=TIME_STEP_S)
    matches = [matcher.match(draw, MOST_RECORDS * seed + i) for i in range(count)]
    if (worst := max(misfit for _, misfit in matches)) > _POOR:
        warn(
            "an accelerogram misses its target by up to {misfit:.0%}; the target may be too "
            "uneven, or too unlike the scenario's own spectrum",
            misfit=np.expm1(worst),
        )
    return [record for record, _ in matches]


def check_count(count: int, seed: int) -> None:
    """Refuse a number of accelerograms, or a seed, that cannot be used."""
    if not 1 <= count <= MOST_RECORDS:
        raise InputError(f"{count} accelerograms were asked for; give 1 to {MOST_RECORDS}")
    check_seed(seed)


def check_stationary(stationary_s: float) -> None:
    """Refuse a length of the stationary part that cannot be used."""
    if not 0 <= stationary_s <= LONGEST_STATIONARY_S:
        raise InputError(
            f"stationary_s is {stationary_s:g}; give seconds up to {LONGEST_STATIONARY_S:g}, "
            "or 0 for motions as long as the scenario's"
        )


def _log(period_s: Floats) -> Floats:
    return np.log(period_s + _RIGID_PERIOD_S)


def _checked_target(period_s: ArrayLike, target_g: ArrayLike) -> tuple[Floats, Floats]:
    periods, target = np.asarray(period_s, dtype=float), np.asarray(target_g, dtype=float)
    if periods.ndim != 1 or periods.shape != target.shape or periods.size < 2:
        raise InputError("target spectrum: give two or more periods, and an acceleration at each")
    if not (periods[0] >= 0 and np.all(np.diff(periods) > 0)):
        raise InputError("target spectrum: periods must be rising and not negative")
    if not 0.1 <= periods[-1] <= LONGEST_PERIOD_S:
        raise InputError(f"target spectrum: ends at {periods[-1]:g} s; end it at 0.1 to 10 s")
    if not np.all((target > 0) & (target < 20)):
        raise InputError("target spectrum: accelerations must be above 0 and under 20; give g")
    return periods, target


class _Matcher:
    """A bank of oscillators, and the two ways of bringing their peaks to `wanted_g`."""

    rounds, good = 30, 0.04  # of wavelets, and the largest |ln misfit| at which to stop sooner

    def __init__(self, period_s: Floats, wanted_g: Floats, envelope: Floats):
        self.period_s, self.wanted_g = period_s, wanted_g
        # A short earthquake cannot carry a long period, so each wavelet may outlast it by a cycle.
        tail = max(int(3 * period_s[-1] / TIME_STEP_S) - envelope.size, 0)
        self.envelope = envelope = np.pad(envelope / envelope.max(), (0, tail))
        after_peak_s = (np.arange(envelope.size) - envelope.argmax()) * TIME_STEP_S
        rounded_s = period_s[:, None] + _RIGID_PERIOD_S
        fading = np.exp(-np.abs(after_peak_s) / rounded_s)
        self.windows = np.maximum(envelope, fading * (after_peak_s > 0)).astype(np.float32)
        # The padding lets the slowest oscillator ring down before it wraps round to the start.
        self.size = fft.next_fast_len(envelope.size + int(8 * period_s[-1] / TIME_STEP_S), True)
        self.frequency_hz = fft.rfftfreq(self.size, TIME_STEP_S)
        tuning = np.outer(period_s, self.frequency_hz)
        self.transfer = (1 / (1 - tuning**2 + 2j * _DAMPING * tuning)).astype(np.complex64)
        self.impulse = self._backwards(self.transfer)
        # Wavelets are smooth, and have no net area that would make the ground drift.
        shaping = np.exp(-((3 * TIME_STEP_S * self.frequency_hz) ** 2))
        shaping = shaping * -np.expm1(-((3 * self.frequency_hz * (rounded_s + 0.2)) ** 2))
        self.wavelet = self._backwards(self.transfer * shaping.astype(np.float32))
        lowest_hz = 0.4 / max(period_s[-1], 4)
        self.band = band_taper(self.frequency_hz, (lowest_hz, 1.6 * lowest_hz, 80, 100))

    def _backwards(self, transfer: np.ndarray) -> np.ndarray:
        """Impulse responses in reversed time: [i, size - 1 - t] weighs the ground for time t."""
        windows = np.lib.stride_tricks.sliding_window_view
        return windows(np.tile(fft.irfft(transfer, self.size)[:, ::-1], 2), self.envelope.size, 1)

    def match(self, draw: Callable[[int], Record], seed: int) -> tuple[Record, float]:
        """Filter a draw roughly to the target, add wavelets, and keep the closest round."""
        motion = draw(seed).acceleration_g
        for _ in range(_FILTER_ROUNDS):
            motion = self._filtered(motion)
        best, least = motion, np.inf
        for _ in range(self.rounds):
            ratio = self._shortfall(motion)
            misfit = np.abs(np.log(ratio)).max()
            if misfit < least:
                best, least = motion, misfit
            if least < self.good:
                break
            motion = self._with_wavelets(motion, ratio)
        return Record(best, TIME_STEP_S), least

    def _shortfall(self, motion: Floats) -> Floats:
        return self.wanted_g / response_spectrum(motion, TIME_STEP_S, self.period_s)

    def _filtered(self, motion: Floats) -> Floats:
        log_period = _log(1 / np.maximum(self.frequency_hz, 1e-6))
        gain = np.interp(log_period, _log(self.period_s), self._shortfall(motion))
        return self._settled(motion, gain)

    def _settled(self, motion: Floats, gain: Floats | float = 1.0) -> Floats:
        """Filter, dropping periods far past the target's, whose size nothing else controls."""
        filtered = fft.irfft(fft.rfft(motion, self.size) * gain * self.band, self.size)
        return bring_to_rest(filtered[: self.envelope.size], self.windows[-1], TIME_STEP_S)

    def _with_wavelets(self, motion: Floats, ratio: Floats) -> Floats:
        """One damped Newton step: a wavelet for each oscillator, ending at the time of its peak.

        With those times held the peaks are linear in the wavelets. Windows confine them to
        the strong motion.
        """
        spectrum = fft.rfft(motion.astype(np.float32), self.size)
        responses = fft.irfft(self.transfer * spectrum, self.size)
        rows, times = np.arange(ratio.size), np.abs(responses).argmax(axis=1)
        wavelets = self.wavelet[rows, self.size - 1 - times] * self.windows
        effect = self.impulse[rows, self.size - 1 - times] @ wavelets.T
        effect += np.diag(_RIDGE * np.diag(effect) + 1e-12)
        change = np.linalg.solve(effect, responses[rows, times] * (ratio - 1))
        return self._settled(motion + change @ wavelets)


class _StationaryMatcher(_Matcher):
    """A matcher that also evens out the chance swells of the plateau."""

    rounds, good = 20, 0.07

    def __init__(self, period_s: Floats, wanted_g: Floats, envelopes: Floats, stationary_s: float):
        # The code allows the spectrum 10 % less than its own, and the peak acceleration nothing.
        self.least_peak_g = (1 + 1e-6) * wanted_g[0] * (period_s[0] == 0)
        super().__init__(period_s, wanted_g * np.where(period_s == 0, 1.03, 1), envelopes[1])
        self.stationary_s = stationary_s
        middle = envelopes[len(envelopes) // 2]
        self.strength = np.pad(middle / middle.max(), (0, self.envelope.size - middle.size))

    def match(self, draw: Callable[[int], Record], seed: int) -> tuple[Record, float]:
        """The first draw that is stationary for long enough and fits, or else the nearest."""
        tried = []
        for attempt in range(_DRAWS):
            record, misfit = super().match(draw, seed + (attempt << 64))
            lacking_s = max(self.stationary_s - stationary_duration_s(record), 0)
            tried.append((lacking_s, misfit, attempt, record))
            if not lacking_s and misfit < _FAIR:
                break
        _, misfit, _, record = min(tried)
        lift = max(self.least_peak_g / record.pga_g, 1)
        return Record(lift * record.acceleration_g, TIME_STEP_S), misfit

    def _filtered(self, motion: Floats) -> Floats:
        strength = self.strength[: motion.size]
        level = running_rms(motion, TIME_STEP_S) + 1e-12
        gain = (np.sqrt(strength) * level[strength == 1].mean() / level) ** strength
        return super()._filtered(motion * ndimage.uniform_filter1d(gain, int(1 / TIME_STEP_S)))

    def _settled(self, motion: Floats, gain: Floats | float = 1.0) -> Floats:
        """Taper the displacement, not the acceleration, which would make a long record wander.

        Second differences of a series that is 0 at both ends integrate back to rest exactly.
        """
        second = -4 * np.sin(np.pi * TIME_STEP_S * np.maximum(self.frequency_hz, 1e-6)) ** 2
        moved = fft.irfft(fft.rfft(motion, self.size) * gain * self.band / second, self.size)
        index = np.arange(self.envelope.size) - 1
        ramp = np.clip(np.minimum(index, index[::-1]) * TIME_STEP_S / _RAMP_S, 0, 1)
        taper = ramp - np.sin(2 * np.pi * ramp) / (2 * np.pi)
        return np.diff(moved[: index.size] * taper, 2, prepend=0, append=0)
