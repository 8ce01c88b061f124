"""Careful periodogram recipes, which `sinusoids` compares with the regressor.

Both rescale time and signal, find one tone at a time in the residual, guess its
amplitude and phase linearly, and refine all tones with ``curve_fit``.
"""

import warnings

import numpy as np
from scipy.fft import next_fast_len, rfft
from scipy.optimize import curve_fit

POINTS_PER_BIN = 4


def fft_peak(u, residual, top):
    """Zero-padded, with zeros in gaps; uneven times are rounded to a finer clock."""
    ticks, residual = round(2 * top), residual - residual.mean()
    if ticks != len(u) - 1:
        if np.abs(u * ticks - np.rint(u * ticks)).max() > 0.01:
            ticks *= 4
        residual = np.bincount(np.rint(u * ticks).astype(int), residual)
    padded = next_fast_len(POINTS_PER_BIN * (ticks + 1), real=True)
    power = np.abs(rfft(residual, padded))[1 : round(top * padded / ticks)]
    return (1 + power.argmax()) * ticks / padded


def lomb_scargle_peak(u, residual, top):
    from astropy.timeseries import LombScargle

    frequencies, power = LombScargle(u, residual).autopower(
        samples_per_peak=POINTS_PER_BIN, maximum_frequency=top - 1 / POINTS_PER_BIN
    )
    return frequencies[np.nanargmax(power)]


def fit_greedily(find_peak, case):
    """Return the RSS that the recipe reaches on a case of the suite."""
    t, scale = case["t"], case["y"].std()
    u, y = (t - t.min()) / np.ptp(t), (case["y"] - case["y"].mean()) / scale
    width = 4 if case["damped"] else 3

    def model(u, offset, *tones):
        total = offset
        for start in range(0, len(tones), width):
            amplitude, frequency, phase, *growth = tones[start : start + width]
            wave = amplitude * np.sin(2 * np.pi * frequency * u + phase)
            total = total + (wave * np.exp(growth[0] * u) if growth else wave)
        return total

    params, residual = [0.0], y
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for _ in range(case["n_components"]):
            frequency = find_peak(u, residual, case["f_max"] * np.ptp(t))
            angle = 2 * np.pi * frequency * u
            columns = np.column_stack([np.sin(angle), np.cos(angle)])
            b, c = np.linalg.lstsq(columns, residual, rcond=None)[0]
            tone = [np.hypot(b, c), frequency, np.arctan2(c, b), -1.0]
            params = [*params, *tone[:width]]
            try:
                params = curve_fit(model, u, y, params)[0]
            except RuntimeError:
                continue
            finally:
                residual = y - model(u, *params)
    return float(residual @ residual) * scale**2
