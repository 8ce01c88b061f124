"""A user's call, checked once, and its way to an ``OptimizeResult``."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from ._box import BoundsLike, make_box
from ._callables import Function, adapt_callback, adapt_functions
from ._checks import FloatArray
from ._constraint_forms import adapt_constraints, list_constraints
from ._driver import Driver
from ._objective import Objective
from ._options import CommonOptions, check_options, default_budget
from ._result import judge, make_result
from ._search import Search, SinglePoint


class Task:
    """Everything in a solver's call but the solver's own options."""

    def __init__(
        self,
        fun: Function | Objective,
        x0: ArrayLike | None,
        args: object,
        bounds: BoundsLike | None,
        options: CommonOptions,
        *,
        gradient_use: Literal["none", "optional", "required"] = "none",
        takes_constraints: bool = False,
        constraints_in_order: bool = False,
        integrality: ArrayLike | None = None,
    ) -> None:
        # minimize_scalar always passes `bracket`, and minimize never does.
        self.box = make_box(
            bounds, x0, scalar="bracket" in options, integrality=integrality
        )
        self.settings = check_options(options)
        constraints = list_constraints(options.get("constraints"))
        if constraints and not takes_constraints:
            raise ValueError("This method cannot honour constraints; use hybrid.")
        self.constraints = (
            adapt_constraints(constraints, self.box, constraints_in_order)
            if constraints
            else None
        )
        self._listener = adapt_callback(options.get("callback"))
        self.objective, self.gradient = adapt_functions(
            fun,
            options.get("jac"),
            args if isinstance(args, tuple) else (args,),
            self.box,
            vectorized=self.settings.vectorized,
            gradient_use=gradient_use,
        )

    @property
    def budget(self) -> int:
        """`maxfev`, or its default for a method that runs until its budget ends."""
        return self.settings.maxfev or default_budget(self.box.n_free)

    def tolerance(self, default: float) -> float:
        """Return `tol`, raised to what floating point can resolve in the box."""
        tol = default if self.settings.tol is None else self.settings.tol
        return max(tol, min(float(self.box.resolution.min()), 0.5))

    def solve(self, make_search: Callable[[], Search], maxfev: int) -> OptimizeResult:
        """Run a search. `make_search` is called only if some variable is free."""
        search = make_search() if self.box.n_free else SinglePoint()
        driver = Driver(
            search,
            self.objective,
            self.gradient,
            self.constraints,
            self._listener,
            self.box,
            self.settings,
            maxfev,
        )
        stop = driver.run()
        conclusion = search.conclude()
        verdict = judge(stop, driver.best_value, driver.is_feasible, conclusion)
        result = make_result(
            x=driver.best_x(),
            fun=driver.best_value,
            success=verdict.success,
            status=int(verdict.status),
            message=verdict.message,
            nfev=driver.nfev,
            nit=search.iterations,
            lower_bound=conclusion.lower_bound,
        )
        if self.gradient is not None:
            result["njev"] = driver.njev
        if self.constraints is not None:
            result["maxcv"] = driver.best_maxcv
        if conclusion.minima is not None:
            result["xl"], result["funl"] = self._list_minima(driver, conclusion.minima)
        if self.settings.history:
            result["x_iters"], result["func_vals"] = driver.history()
        if self.settings.disp:
            print(f"{verdict.message}\nfun: {driver.best_value}, nfev: {driver.nfev}")
        return result

    def _list_minima(
        self, driver: Driver, others: list[tuple[list[float], float]]
    ) -> tuple[FloatArray, FloatArray]:
        minima = [(driver.to_box(point), value) for point, value in others]
        if driver.is_feasible and driver.best_value < np.inf:
            minima.insert(0, (driver.best_x(), driver.best_value))
        shape = (-1,) if self.box.is_scalar else (-1, self.box.lower.size)
        points = np.array([point for point, _ in minima], float).reshape(shape)
        return points, np.array([value for _, value in minima], float)
