"""The measures of aliasing and of side tones that the manual's figures use."""

import numpy as np
from numpy.typing import NDArray
from scipy.signal import periodogram  # type: ignore[import-untyped]

Samples = NDArray[np.float64]

RATE_HZ = 48_000
# Side lobes near -190 dB, and a main lobe of 7.7 bins either side.
WINDOW = ("kaiser", 24)
LOBE_BINS = 10
# Side tones count up to here. Above it, an anti-alias filter bends a moving harmonic.
TOP_HZ = 17_000


def spectrum(samples: Samples, rate_hz: int = RATE_HZ) -> tuple[Samples, Samples]:
    """Frequencies, and the power at each against the strongest."""
    hz, power = periodogram(samples, rate_hz, WINDOW, detrend=False)
    return hz, power / power.max()


def aliasing(
    samples: Samples, hz: float, rate_hz: int = RATE_HZ
) -> tuple[float, float]:
    """In dB, from 20 Hz to 20 kHz: all that is not a harmonic, and its strongest bin."""
    bins, power = spectrum(samples, rate_hz)
    audible = (bins >= 20) & (bins <= 20_000)
    stray = np.abs(bins - hz * np.round(bins / hz)) >= LOBE_BINS * bins[1]
    aliases, harmonics = power[audible & stray], power[audible & ~stray]
    total, strongest = aliases.sum() / harmonics.sum(), aliases.max() / harmonics.max()
    return 10 * np.log10(total), 10 * np.log10(strongest)


def tracked_cycles(samples: Samples, planned_hz: Samples) -> Samples:
    """The fundamental's phase at each sample. The plan need only be within 100 Hz of it."""
    planned = np.cumsum(planned_hz) / RATE_HZ
    bins = np.fft.fftfreq(len(samples), 1 / RATE_HZ)
    shifted = np.fft.fft(samples * np.exp(-2j * np.pi * planned))
    # Too narrow to follow a side tone, which would then count as the tone.
    fundamental = np.fft.ifft(shifted * np.exp(-((bins / 120) ** 6)))
    return np.asarray(planned + np.unwrap(np.angle(fundamental)) / (2 * np.pi))


def side_tones(
    samples: Samples, cycles: Samples, span_s: tuple[float, float], guard_hz: float
) -> float:
    """In dB: the power farther than the guard from every harmonic of a phase, against the tone."""
    span = slice(*(round(seconds * RATE_HZ) for seconds in span_s))
    samples, cycles = samples[span], cycles[span]
    bins = np.fft.fftfreq(len(samples), 1 / RATE_HZ)
    # A Gaussian window, 220 dB down at its ends, and then the positive frequencies alone.
    window = np.exp(-25 * np.linspace(-1, 1, len(samples)) ** 2)
    band = (bins > guard_hz) * np.exp(-((bins / TOP_HZ) ** 20))
    tone = np.fft.ifft(np.fft.fft(samples * window) * band)
    rest = tone.copy()
    lowest_hz = np.diff(cycles).min() * RATE_HZ
    for harmonic in range(1, int(1.25 * TOP_HZ / lowest_hz) + 1):
        turn = np.exp(2j * np.pi * harmonic * cycles)
        rest -= turn * np.fft.ifft(np.fft.fft(tone / turn) * (np.abs(bins) < guard_hz))
    return float(10 * np.log10(np.vdot(rest, rest).real / np.vdot(tone, tone).real))
