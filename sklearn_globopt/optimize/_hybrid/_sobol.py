"""The direction numbers of SciPy's Sobol sequence, for the compiled sampler."""

import numpy as np
from scipy.stats import qmc

_known: dict[tuple[int, int], list[int]] = {}


def direction_numbers(n_variables: int, n_bits: int) -> list[int]:
    """Return 32-bit numbers, a row for each bit of a point's index.

    In Gray-code order, point ``2**(k + 1) - 1`` is the direction number k.
    """
    if (n_variables, n_bits) not in _known:
        _known[n_variables, n_bits] = _read_off(n_variables, n_bits)
    return _known[n_variables, n_bits]


def _read_off(n_variables: int, n_bits: int) -> list[int]:
    sequence = qmc.Sobol(n_variables, scramble=False)
    sequence.random(1)
    rows = []
    for bit in range(n_bits):
        sequence.fast_forward(2**bit - 1)
        rows.append(sequence.random(1)[0])
    return [int(number) for number in np.ravel(rows) * 2**32]
