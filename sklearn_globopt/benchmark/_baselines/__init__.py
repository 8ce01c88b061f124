"""The metaheuristics that the thesis compares with Lipschitz methods."""

from collections.abc import Callable

from scipy.optimize import OptimizeResult

from ._solvers import (
    artificial_bee_colony,
    differential_evolution,
    firefly,
    genetic_algorithm,
    particle_swarm,
    simulated_annealing,
)

__all__ = [
    "BASELINES",
    "artificial_bee_colony",
    "differential_evolution",
    "firefly",
    "genetic_algorithm",
    "particle_swarm",
    "simulated_annealing",
]

BASELINES: dict[str, Callable[..., OptimizeResult]] = {
    "ga": genetic_algorithm,
    "de": differential_evolution,
    "pso": particle_swarm,
    "abc": artificial_bee_colony,
    "firefly": firefly,
    "simulated-annealing": simulated_annealing,
}
