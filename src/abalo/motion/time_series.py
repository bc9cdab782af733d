"""Seeded accelerograms of the stochastic model, non-stationary in amplitude and frequency."""

import numpy as np
from scipy import fft, ndimage, special

from abalo.errors import check_range, check_seed
from abalo.motion.stochastic import StochasticModel
from abalo.records.fourier import differentiate
from abalo.records.record import Record
from abalo.units import Floats

_BANDS_HZ = np.geomspace(0.25, 16, 7)
# Assumed: a pulse lasts the model's duration at 2 Hz, and longer at lower frequencies.
_STRETCH = (_BANDS_HZ / 2) ** -0.2
# The power of a pulse is a gamma density in time, the square of Saragoni and Hart's envelope.
_SHAPE = 3.5
_MARGIN_S = 1.0
_FILTER_HZ = np.geomspace(1e-4, 500, 600)
_PLATEAU_POWER = 0.7  # of the peak: what is stronger is levelled, and counts towards a plateau


def band_envelopes(
    model: StochasticModel, magnitude: float, distance_km: float, time_step_s: float
) -> Floats:
    """Expected power against time in each octave band, shaped (bands, samples); rows sum to 1."""
    rupture = model.rupture(magnitude, distance_km)
    weight = model.subfault_power(rupture, _BANDS_HZ).T
    onset_s = rupture.arrival_s - rupture.arrival_s.min() + _MARGIN_S
    scale_s = np.outer(_STRETCH, rupture.pulse_s) / np.sqrt(12 * _SHAPE)
    end_s = np.max(onset_s + special.gammaincinv(_SHAPE, 0.999) * scale_s) + _MARGIN_S
    samples = int(np.ceil(end_s) / time_step_s) + 1

    coarse_s = np.linspace(0, end_s, 1000)
    age = np.maximum(coarse_s - onset_s[:, None], 0) / scale_s[..., None]
    power = np.einsum("bs,bst->bt", weight / scale_s, age ** (_SHAPE - 1) * np.exp(-age))
    time_s = np.arange(samples) * time_step_s
    envelopes = np.array([np.interp(time_s, coarse_s, band, right=0) for band in power])
    return envelopes / envelopes.sum(axis=1, keepdims=True)


def with_plateau(envelopes: Floats, samples: int) -> Floats:
    """The envelopes with level tops, all lengthened alike until the shortest top has `samples`.

    The rise and the decay stay the scenario's, and so does the length if it is long enough.
    """
    levelled = np.minimum(envelopes, _PLATEAU_POWER * envelopes.max(axis=1, keepdims=True))
    tops = (levelled == levelled.max(axis=1, keepdims=True)).sum(axis=1)
    extra = max(samples - tops.min(), 0)
    held = np.array([np.insert(row, row.argmax(), np.full(extra, row.max())) for row in levelled])
    return held / held.sum(axis=1, keepdims=True)


def simulate(
    model: StochasticModel,
    magnitude: float,
    distance_km: float,
    seed: int = 0,
    time_step_s: float = 0.01,
) -> Record:
    """One random bedrock accelerogram whose expected Fourier power is the model's.

    Each octave of white noise is given its own envelope, the sum of the subfaults' pulses, in the
    shape of Saragoni and Hart (1974). They are assumed to lengthen as f^-0.2, so that high
    frequencies die away first. The distance is hypocentral.

    >>> from abalo import fitted_model
    >>> motion = simulate(fitted_model(2), 6.0, 20, seed=1)
    >>> bool(abs(motion.displacement_cm[-1]) < 1e-3)
    True
    """
    check_range("time_step_s", time_step_s, 0.001, 0.1, "seconds")
    check_seed(seed)
    envelopes = band_envelopes(model, magnitude, distance_km, time_step_s)
    return shaped_noise(model, magnitude, distance_km, envelopes, seed, time_step_s)


def shaped_noise(
    model: StochasticModel,
    magnitude: float,
    distance_km: float,
    envelopes: Floats,
    seed: int,
    time_step_s: float,
) -> Record:
    """Noise with the scenario's Fourier power, spread over time as `envelopes` say."""
    amplitude_g_s = model.fourier(_FILTER_HZ, magnitude, distance_km).amplitude_g_s
    samples = envelopes.shape[1]
    size = fft.next_fast_len(2 * samples, real=True)
    frequency = fft.rfftfreq(size, time_step_s)

    log_frequency = np.log(np.maximum(frequency, _FILTER_HZ[0]))
    shares = [np.interp(log_frequency, np.log(_BANDS_HZ), hat) for hat in np.eye(_BANDS_HZ.size)]
    white = np.random.default_rng(seed).standard_normal((_BANDS_HZ.size, size))
    bands = fft.irfft(fft.rfft(white) * np.sqrt(shares), size)[:, :samples]
    noise = np.sum(bands * np.sqrt(envelopes), axis=0)

    amplitude = np.exp(np.interp(log_frequency, np.log(_FILTER_HZ), np.log(amplitude_g_s)))
    # The phase of Brune's pulse keeps the long periods from arriving before the first wave.
    phase = np.pi - 2 * np.arctan(frequency / model.rupture(magnitude, distance_km).corner_hz)
    spectrum = fft.rfft(noise, size) * amplitude * np.exp(1j * phase) / time_step_s
    acceleration = fft.irfft(spectrum, size)[:samples]
    return Record(bring_to_rest(acceleration, envelopes[0], time_step_s), time_step_s)


def bring_to_rest(acceleration: Floats, envelope: Floats, time_step_s: float) -> Floats:
    """Taper both ends, and cancel the final velocity and displacement.

    The correction is `envelope` times a straight line, so it acts only while the ground shakes.
    """
    index = np.arange(acceleration.size)
    ramp = np.minimum(np.minimum(index, index[::-1]) * time_step_s / _MARGIN_S, 1)
    taper = np.sin(np.pi / 2 * ramp) ** 2
    moments = np.stack([np.ones(index.size), index / index.size])
    shapes = moments * envelope * taper
    tapered = acceleration * taper
    return tapered - np.linalg.solve(moments @ shapes.T, moments @ tapered) @ shapes


def running_frequency_hz(record: Record) -> Floats:
    """The expected rate of upward zero crossings, sqrt(m2 / m0) / 2 pi, in a moving window.

    The window is Gaussian and spans about a tenth of the record. Outside the middle 99.8 % of the
    energy the result is NaN.

    >>> wave = Record(np.sin(2 * np.pi * 3 * np.arange(2001) * 0.01), 0.01)
    >>> round(float(running_frequency_hz(wave)[1000]), 2)
    3.0
    """
    motion = record.acceleration_g
    m0, m2 = (
        ndimage.gaussian_filter1d(series**2, motion.size / 40)
        for series in (motion, differentiate(motion, record.time_step_s))
    )
    energy = np.cumsum(motion**2)
    shaking = (energy > 0.001 * energy[-1]) & (energy < 0.999 * energy[-1])
    return np.sqrt(m2 / np.where(shaking, m0, np.nan)) / (2 * np.pi)
