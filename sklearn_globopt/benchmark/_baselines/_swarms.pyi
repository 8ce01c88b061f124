from typing_extensions import disjoint_base

from ._population import Population

@disjoint_base
class ParticleSwarm(Population):
    def __init__(self, max_speeds: list[float], size: int, seed: int) -> None: ...

@disjoint_base
class BeeColony(Population):
    def __init__(self, n_variables: int, size: int, seed: int) -> None: ...

@disjoint_base
class Fireflies(Population):
    def __init__(
        self, scales: list[float], alpha: float, size: int, seed: int
    ) -> None: ...
