"""Sums of damped sinusoids with known parameters."""

from typing import Any

import numpy as np
from sklearn.utils import Bunch

from .._core._checks import (
    Seed,
    check_choice,
    check_flag,
    check_integer,
    check_real,
    check_seed,
)

_IS_EVEN = {"even": True, "uneven": False}
# In cycles per record: the lowest frequency, and the least distance between two.
_SEPARATION = 2.0
_TOP_FREQUENCY = 0.45
_SAMPLES_PER_TONE = 8


def make_damped_sinusoids(
    n_samples: int = 200,
    n_components: int = 1,
    *,
    noise: float = 0.0,
    damped: bool = True,
    sampling: str = "even",
    return_params: bool = False,
    random_state: Seed = None,
) -> Any:
    """Generate a sum of damped sinusoids, with its true parameters on request.

    The times run from 0 to ``n_samples - 1``, and the signal is::

        intercept + sum(amplitudes * exp(-decay_rates * t)
                        * sin(2 * pi * frequencies * t + phases))

    Frequencies lie below 0.45, and at least two cycles per record from 0 and from
    each other. Amplitudes lie between 0.5 and 2, and the intercept between -1 and 1.

    Parameters
    ----------
    n_samples : int, default=200
        At least 2, and at least 8 for each tone.
    n_components : int, default=1
        The number of tones; 0 gives noise around the intercept.
    noise : float, default=0.0
        The standard deviation of the Gaussian noise. With one `random_state`, it
        changes nothing else.
    damped : bool, default=True
        If true, each tone decays by 0.5 to 4 e-folds over the record.
    sampling : {"even", "uneven"}, default="even"
        Steps of 1, or sorted uniform draws between the same two ends.
    return_params : bool, default=False
        Also return the true parameters.
    random_state : int, Generator, RandomState or None, default=None
        Draws the parameters, the times and the noise.

    Returns
    -------
    X : ndarray of shape (n_samples, 1)
        The times.
    y : ndarray of shape (n_samples,)
        The signal.
    params : Bunch
        Only with `return_params`: `frequencies`, `amplitudes`, `decay_rates`,
        `phases` and `intercept`. The tones are in order of falling energy, as
        `sklearn_globopt.DampedSinusoidRegressor` reports them.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn_globopt import DampedSinusoidRegressor
    >>> from sklearn_globopt.datasets import make_damped_sinusoids
    >>> X, y, true = make_damped_sinusoids(300, 2, return_params=True, random_state=0)
    >>> model = DampedSinusoidRegressor().fit(X, y)
    >>> np.allclose(model.frequencies_, true.frequencies)
    True
    """
    n_samples = check_integer("n_samples", n_samples, at_least=2)
    count = check_integer("n_components", n_components, at_least=0)
    if n_samples < _SAMPLES_PER_TONE * count:
        raise ValueError(
            f"n_samples must be at least {_SAMPLES_PER_TONE} times n_components, "
            f"{_SAMPLES_PER_TONE * count}; got {n_samples}."
        )
    noise = check_real("noise", noise, at_least=0)
    damped = check_flag("damped", damped)
    is_even = check_choice("sampling", sampling, _IS_EVEN)
    return_params = check_flag("return_params", return_params)
    rng = check_seed("random_state", random_state)

    span = n_samples - 1
    slack = _TOP_FREQUENCY * span - _SEPARATION * count
    cycles = np.sort(rng.uniform(0, slack, count)) + _SEPARATION * np.arange(
        1, count + 1
    )
    frequencies = cycles / span
    amplitudes = rng.uniform(0.5, 2, count)
    decay_rates = rng.uniform(0.5, 4, count) * damped / span
    phases = rng.uniform(-np.pi, np.pi, count)
    intercept = rng.uniform(-1, 1)
    t = np.arange(n_samples, dtype=np.float64)
    if not is_even:
        t[1:-1] = np.sort(rng.uniform(0, span, n_samples - 2))

    y = intercept + noise * rng.standard_normal(n_samples)
    energies = np.empty(count)
    for k in range(count):
        envelope = amplitudes[k] * np.exp(-decay_rates[k] * t)
        wave = envelope * np.sin(2 * np.pi * frequencies[k] * t + phases[k])
        energies[k] = wave @ wave
        y += wave
    if not return_params:
        return t[:, None], y
    order = np.argsort(-energies)
    params = Bunch(
        frequencies=frequencies[order],
        amplitudes=amplitudes[order],
        decay_rates=decay_rates[order],
        phases=phases[order],
        intercept=intercept,
    )
    return t[:, None], y, params
