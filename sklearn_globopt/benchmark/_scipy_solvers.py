"""SciPy's global optimizers, with their own limits raised to the budget.

All else is SciPy's default. They are seeded by ``seed``, which every supported
release takes.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import optimize

# The stubs of SciPy leave out the list of pairs that it documents.
_Pairs = Any
# DIRECT allocates memory by its limits, and counts in C ints.
_DIRECT_LIMIT = 10**7


def differential_evolution(
    fun: Any, bounds: _Pairs, *, maxfev: int, rng: np.random.Generator, **options: Any
) -> None:
    options = {"maxiter": maxfev, **options}
    optimize.differential_evolution(fun, bounds, seed=rng, **options)


def dual_annealing(
    fun: Any, bounds: _Pairs, *, maxfev: int, rng: np.random.Generator, **options: Any
) -> None:
    _refuse_constraints("dual_annealing", options)
    options = {"maxiter": maxfev, "maxfun": maxfev, **options}
    optimize.dual_annealing(fun, bounds, seed=rng, **options)


def basinhopping(
    fun: Any,
    bounds: _Pairs,
    *,
    maxfev: int,
    rng: np.random.Generator,
    constraints: Sequence[Any] = (),
    **options: Any,
) -> None:
    local: Any = {"bounds": bounds, "constraints": constraints}
    local |= options.pop("minimizer_kwargs", {})
    options = {"niter": maxfev, "x0": rng.uniform(*np.transpose(bounds)), **options}
    optimize.basinhopping(fun, seed=rng, minimizer_kwargs=local, **options)


def shgo(fun: Any, bounds: _Pairs, **options: Any) -> None:
    optimize.shgo(fun, bounds, **options)


def direct(fun: Any, bounds: _Pairs, *, maxfev: int, **options: Any) -> None:
    _refuse_constraints("direct", options)
    limit = min(maxfev, _DIRECT_LIMIT)
    options = {"maxfun": limit, "maxiter": limit, "vol_tol": 0, "len_tol": 0, **options}
    optimize.direct(fun, bounds, **options)


def _refuse_constraints(name: str, options: dict[str, Any]) -> None:
    if "constraints" in options:
        raise ValueError(f"SciPy's {name} cannot honour constraints.")
