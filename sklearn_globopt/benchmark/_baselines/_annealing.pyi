from typing_extensions import disjoint_base

from ._population import Population

@disjoint_base
class Annealing(Population):
    def __init__(self, n_variables: int, seed: int) -> None: ...
