"""The baselines' solver functions: each checks its options and picks a search."""

from collections.abc import Callable
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from ..._core._box import BoundsLike
from ..._core._callables import Function
from ..._core._checks import FloatArray, check_integer
from ..._core._options import CommonOptions
from ..._core._search import Search
from ..._core._task import Task
from ._annealing import Annealing
from ._docstring import with_shared_sections
from ._evolution import DifferentialEvolution, GeneticAlgorithm
from ._swarms import BeeColony, Fireflies, ParticleSwarm


@with_shared_sections(members="individuals")
def genetic_algorithm(
    fun: Function,
    x0: ArrayLike | None = None,
    args: tuple[object, ...] = (),
    *,
    bounds: BoundsLike | None = None,
    population_size: int | None = None,
    **options: Unpack[CommonOptions],
) -> OptimizeResult:
    """Search a box with a genetic algorithm, as a baseline for comparisons.

    Parents win binary tournaments. Crossover has probability 0.95, and is simulated
    binary crossover with index 4 for real variables, which mutate with probability
    0.25. From two variables up, the first half are coded in 16 bits instead, and
    mutate with probability 0.2.
    """
    task = Task(fun, x0, args, bounds, options)
    size = _check_size(population_size, task)
    return _solve(task, lambda seed: GeneticAlgorithm(task.box.n_free, size, seed))


@with_shared_sections(members="individuals")
def differential_evolution(
    fun: Function,
    x0: ArrayLike | None = None,
    args: tuple[object, ...] = (),
    *,
    bounds: BoundsLike | None = None,
    population_size: int | None = None,
    **options: Unpack[CommonOptions],
) -> OptimizeResult:
    """Search a box with differential evolution, as a baseline for comparisons.

    The strategy is DE/rand/2/exp, with weight 0.7 and crossover rate 0.5.
    """
    task = Task(fun, x0, args, bounds, options)
    size = _check_size(population_size, task)
    return _solve(task, lambda seed: DifferentialEvolution(task.box.n_free, size, seed))


@with_shared_sections(members="particles")
def particle_swarm(
    fun: Function,
    x0: ArrayLike | None = None,
    args: tuple[object, ...] = (),
    *,
    bounds: BoundsLike | None = None,
    population_size: int | None = None,
    **options: Unpack[CommonOptions],
) -> OptimizeResult:
    """Search a box with a particle swarm, as a baseline for comparisons.

    The inertia is 0.6, the cognitive and social weights are 2, and a step along a
    variable is at most 15% of the longest side of the box.
    """
    task = Task(fun, x0, args, bounds, options)
    size = _check_size(population_size, task)
    return _solve(
        task, lambda seed: ParticleSwarm(_max_speeds(task.box.free_sides), size, seed)
    )


@with_shared_sections(members="bees, rounded down to an even one")
def artificial_bee_colony(
    fun: Function,
    x0: ArrayLike | None = None,
    args: tuple[object, ...] = (),
    *,
    bounds: BoundsLike | None = None,
    population_size: int | None = None,
    **options: Unpack[CommonOptions],
) -> OptimizeResult:
    """Search a box with an artificial bee colony, as a baseline for comparisons.

    There is a food source for every two bees. A source is abandoned after N times as
    many failures as there are sources.
    """
    task = Task(fun, x0, args, bounds, options)
    size = _check_size(population_size, task)
    return _solve(task, lambda seed: BeeColony(task.box.n_free, size // 2, seed))


@with_shared_sections(members="fireflies")
def firefly(
    fun: Function,
    x0: ArrayLike | None = None,
    args: tuple[object, ...] = (),
    *,
    bounds: BoundsLike | None = None,
    population_size: int | None = None,
    **options: Unpack[CommonOptions],
) -> OptimizeResult:
    """Search a box with the firefly algorithm, as a baseline for comparisons.

    With l the mean side of the box, the absorption is ``1 / sqrt(l)`` and a random
    step spans 0.2 of each side; in one variable, ``0.01 / sqrt(l)`` and ``0.005 * l``
    of the side. So the search depends on the units of the variables.
    """
    task = Task(fun, x0, args, bounds, options)
    size = _check_size(population_size, task)
    return _solve(task, lambda seed: _make_fireflies(task.box.free_sides, size, seed))


@with_shared_sections(members=None)
def simulated_annealing(
    fun: Function,
    x0: ArrayLike | None = None,
    args: tuple[object, ...] = (),
    *,
    bounds: BoundsLike | None = None,
    **options: Unpack[CommonOptions],
) -> OptimizeResult:
    """Search a box with simulated annealing, as a baseline for comparisons.

    Steps are normal, with a deviation of 10% of each side. The temperature starts at
    10, falls by a factor 0.8 every 100 trials, and starts again below 0.001. So the
    search depends on the units of `fun`. It makes one trial at a time.
    """
    task = Task(fun, x0, args, bounds, options)
    return _solve(task, lambda seed: Annealing(task.box.n_free, seed))


def _solve(task: Task, make_search: Callable[[int], Search]) -> OptimizeResult:
    return task.solve(lambda: make_search(task.settings.seed), task.budget)


def _check_size(size: int | None, task: Task) -> int:
    if size is None:
        return 10 if task.box.n_free <= 1 else 100
    # DE needs six members, and a round of fireflies costs the square of their number.
    return check_integer("population_size", size, at_least=6, at_most=1000)


def _max_speeds(sides: FloatArray) -> list[float]:
    """15% of the longest side, in units of each side, and never more than that side."""
    speed = 0.15 * float(sides.max())
    return [speed / side if speed < side else 1.0 for side in sides.tolist()]


def _make_fireflies(sides: FloatArray, size: int, seed: int) -> Fireflies:
    longest = float(sides.max())
    mean_side = longest * float(np.mean(sides / longest))
    if sides.size == 1:
        # Alpha counts in sides, as the means of Table 2.1 grow with the interval.
        # Once reflected, a step of width 2 is already uniform on the side.
        gamma, alpha = 0.01 / mean_side**0.5, min(0.005 * mean_side, 2.0)
    else:
        gamma, alpha = 1 / mean_side**0.5, 0.2
    return Fireflies((sides * gamma**0.5).tolist(), alpha, size, seed)
