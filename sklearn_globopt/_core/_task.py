"""A user's call, checked once, and its way to an ``OptimizeResult``."""

from collections.abc import Callable

from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from ._box import BoundsLike, make_box
from ._callables import Function, adapt_callback, adapt_functions
from ._driver import Driver
from ._options import CommonOptions, check_options
from ._result import judge, make_result
from ._search import Search, SinglePoint


class Task:
    """Everything in a solver's call but the solver's own options."""

    def __init__(
        self,
        fun: Function,
        x0: ArrayLike | None,
        args: object,
        bounds: BoundsLike | None,
        options: CommonOptions,
        *,
        needs_gradient: bool = False,
    ) -> None:
        # minimize_scalar always passes `bracket`, and minimize never does.
        self.box = make_box(bounds, x0, scalar="bracket" in options)
        self.settings = check_options(options)
        self._listener = adapt_callback(options.get("callback"))
        self._objective, self._gradient = adapt_functions(
            fun,
            options.get("jac"),
            args if isinstance(args, tuple) else (args,),
            self.box,
            vectorized=self.settings.vectorized,
            needs_gradient=needs_gradient,
        )

    def tolerance(self, default: float) -> float:
        """Return `tol`, raised to what floating point can resolve in the box."""
        tol = default if self.settings.tol is None else self.settings.tol
        return max(tol, min(float(self.box.resolution.min()), 0.5))

    def solve(self, make_search: Callable[[], Search], maxfev: int) -> OptimizeResult:
        """Run a search. `make_search` is called only if some variable is free."""
        search = make_search() if self.box.n_free else SinglePoint()
        driver = Driver(
            search,
            self._objective,
            self._gradient,
            self._listener,
            self.box,
            self.settings,
            maxfev,
        )
        stop = driver.run()
        conclusion = search.conclude()
        verdict = judge(stop, driver.best_value, conclusion)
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
        if self._gradient is not None:
            result["njev"] = driver.njev
        if self.settings.history:
            result["x_iters"], result["func_vals"] = driver.history()
        if self.settings.disp:
            print(f"{verdict.message}\nfun: {driver.best_value}, nfev: {driver.nfev}")
        return result
