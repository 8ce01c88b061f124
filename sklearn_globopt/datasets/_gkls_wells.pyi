from typing import final

@final
class Wells:
    def __init__(
        self,
        n_features: int,
        number: int,
        n_minima: int,
        distance: float,
        radius: float,
        f_min: float,
    ) -> None: ...
    @property
    def centres(self) -> list[float]: ...
    @property
    def radii(self) -> list[float]: ...
    @property
    def minima(self) -> list[float]: ...
    @property
    def delta(self) -> float: ...
