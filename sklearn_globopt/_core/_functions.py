"""The user's objective and gradient, in a form that can travel to a worker."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from ._batch import Batch
from ._box import Box
from ._callables import Function, adapt_functions
from ._objective import Gradient, Objective
from ._outcome import Point

Answer = tuple[float, list[float] | None]
"""A value, and the gradient if it was wanted and the value is finite."""


@dataclass(frozen=True)
class Functions:
    fun: Function | Objective
    jac: Any
    args: tuple[object, ...]
    box: Box
    vectorized: bool
    gradient_use: Literal["none", "optional", "required"]

    def adapt(self) -> tuple[Objective, Gradient | None]:
        fun, jac = self.fun, self.jac
        # For jac=True, minimize wraps fun in a cache, which threads cannot share.
        is_cache = type(fun).__name__ == "MemoizeJac"
        if is_cache and getattr(jac, "__self__", None) is fun and not self.vectorized:
            fun, jac = vars(fun)["fun"], True
        return adapt_functions(
            fun,
            jac,
            self.args,
            self.box,
            vectorized=self.vectorized,
            gradient_use=self.gradient_use,
        )

    def answer(
        self, points: Sequence[Point], wants_gradient: Sequence[bool]
    ) -> list[Answer]:
        # Adapters hold buffers, so each call has its own.
        batch = Batch(*self.adapt(), None, self.vectorized)
        return batch.outcomes(points, wants_gradient)
