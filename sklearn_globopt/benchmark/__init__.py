"""Compare global optimizers on problems with known answers, and draw the outcome."""

from ._baselines import (
    artificial_bee_colony,
    differential_evolution,
    firefly,
    genetic_algorithm,
    particle_swarm,
    simulated_annealing,
)
from ._compare import compare
from ._comparison import Comparison
from ._profile_display import PerformanceProfileDisplay
from ._search_display import SearchDisplay
from ._zone_display import OperationalZoneDisplay

__all__ = [
    "Comparison",
    "OperationalZoneDisplay",
    "PerformanceProfileDisplay",
    "SearchDisplay",
    "artificial_bee_colony",
    "compare",
    "differential_evolution",
    "firefly",
    "genetic_algorithm",
    "particle_swarm",
    "simulated_annealing",
]
