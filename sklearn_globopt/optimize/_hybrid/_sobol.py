"""The direction numbers of SciPy's Sobol sequence, for the compiled sampler."""

from functools import lru_cache

import numpy as np
from scipy.stats import qmc


@lru_cache(maxsize=8)
def direction_numbers(n_variables: int, n_bits: int) -> list[int]:
    """Return 32-bit numbers, a row for each bit of a point's index.

    In Gray-code order, point ``2**(k + 1) - 1`` is the direction number k.
    """
    sequence = qmc.Sobol(n_variables, scramble=False)
    sequence.random(1)
    rows = []
    for bit in range(n_bits):
        sequence.fast_forward(2**bit - 1)
        rows.append(sequence.random(1)[0])
    return [int(number) for number in np.ravel(rows) * 2**32]
