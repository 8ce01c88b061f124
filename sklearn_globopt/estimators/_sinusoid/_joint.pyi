from typing import final

from ..._core._checks import FloatArray

@final
class JointFit:
    def __init__(
        self,
        u: FloatArray,
        weight: FloatArray,
        target: FloatArray,
        base: FloatArray,
        n_harmonics: int,
        n_fixed: int,
        damped: bool,
        limits: tuple[tuple[float, float], tuple[float, float]],
    ) -> None: ...
    def refine(
        self, tones: FloatArray, tol: float, max_steps: int
    ) -> tuple[float, bool]: ...
    def basis(self, tones: FloatArray) -> FloatArray: ...
    def linearization(
        self, tones: FloatArray
    ) -> tuple[FloatArray, FloatArray, FloatArray]: ...
