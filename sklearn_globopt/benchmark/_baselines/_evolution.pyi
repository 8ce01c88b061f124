from typing_extensions import disjoint_base

from ._population import Population

@disjoint_base
class GeneticAlgorithm(Population):
    def __init__(self, n_variables: int, size: int, seed: int) -> None: ...

@disjoint_base
class DifferentialEvolution(Population):
    def __init__(self, n_variables: int, size: int, seed: int) -> None: ...
