"""A user's call, checked once, and its way to an ``OptimizeResult``."""

import math
from collections.abc import Callable
from contextlib import ExitStack
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from ._batch import Batch
from ._box import BoundsLike, make_box
from ._callables import Function, adapt_callback
from ._checkpoint import Checkpoint
from ._checks import FloatArray
from ._constraint_forms import adapt_constraints, list_constraints
from ._driver import Driver
from ._exchange import Exchange
from ._functions import Functions
from ._objective import Objective
from ._options import CommonOptions, check_options, default_budget, warn_caller
from ._progress import open_bar
from ._relay import Relay
from ._result import Status, judge, make_result, withdraw_claims
from ._scaling import Scaling
from ._search import Search, SinglePoint
from ._tally import Tally
from ._workers import open_workers


class Untold:
    """Stands for `fun` where the caller evaluates: a solver then returns, in place of
    a result, its `task` and its `exchange`."""

    def __call__(self, x: object) -> float:
        raise ValueError("This method needs the function itself, not told values.")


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
        if isinstance(fun, Untold) and gradient_use == "required":
            raise ValueError("This method needs derivatives, not only told values.")
        self._listener = adapt_callback(options.get("callback"))
        self._functions = Functions(
            fun,
            options.get("jac"),
            args if isinstance(args, tuple) else (args,),
            self.box,
            self.settings.vectorized,
            gradient_use,
        )
        self.objective, self.gradient = self._functions.adapt()
        self.has_unseen_trials = False

    @property
    def budget(self) -> int:
        """`maxfev`, or its default for a method that runs until its budget ends."""
        return self.settings.maxfev or default_budget(self.box.n_free)

    def tolerance(self, default: float) -> float:
        """Return `tol`, raised to what floating point can resolve in the box."""
        tol = default if self.settings.tol is None else self.settings.tol
        return max(tol, min([0.5, *self.box.resolution.tolist()]))

    def solve(self, make_search: Callable[[], Search], maxfev: int) -> OptimizeResult:
        """Run a search. `make_search` is called only if some variable is free."""
        settings = self.settings
        exchange = Exchange(
            make_search() if self.box.n_free else SinglePoint(),
            Batch(self.objective, self.gradient, self.constraints, settings.vectorized),
            Scaling(self.box),
            Tally(self.box, settings, maxfev),
        )
        if isinstance(self._functions.fun, Untold):
            return make_result(task=self, exchange=exchange)
        if settings.workers != 1:
            self.warn_if_sequential(exchange.search, "workers gain it little")
        stop, write_error = self._run(exchange, maxfev)
        result = self.summarize(exchange, stop)
        if settings.disp:
            print(f"{result.message}\nfun: {result.fun}, nfev: {result.nfev}")
        if write_error is not None:
            raise _hand_over(write_error, settings.checkpoint, result) from None
        return result

    def warn_if_sequential(self, search: Search, consequence: str) -> None:
        if self.box.n_free and not search.fills_batches:
            warn_caller(
                "This method is sequential: most of its trials depend on the one "
                f"before, so {consequence}. hybrid and gosh fill batches."
            )

    def summarize(
        self, exchange: Exchange, stop: Status, *, is_blurred: bool = False
    ) -> OptimizeResult:
        """`is_blurred` says that the search's values came from other points."""
        tally, conclusion = exchange.tally, exchange.search.conclude()
        self.has_unseen_trials = bool(exchange.unseen)
        covers_best = exchange.search_knows_best and not is_blurred
        if self.has_unseen_trials or not covers_best:
            conclusion = withdraw_claims(conclusion, covers_best=covers_best)
        verdict = judge(stop, tally.best_value, tally.is_feasible, conclusion)
        result = make_result(
            x=tally.best_x(),
            fun=tally.best_value,
            success=verdict.success,
            status=int(verdict.status),
            message=verdict.message,
            nfev=tally.nfev,
            nit=exchange.search.iterations,
            lower_bound=conclusion.lower_bound,
        )
        if self.gradient is not None:
            result["njev"] = tally.njev
        if self.constraints is not None:
            result["maxcv"] = tally.best_maxcv
        if conclusion.minima is not None:
            result["xl"], result["funl"] = self._list_minima(
                exchange, conclusion.minima
            )
        if self.settings.history:
            result["x_iters"], result["func_vals"] = tally.history()
        return result

    def _run(self, exchange: Exchange, maxfev: int) -> tuple[Status, OSError | None]:
        settings, tally = self.settings, exchange.tally
        checkpoint = relay = progress = None
        with ExitStack() as stack:
            if settings.workers != 1 or settings.checkpoint is not None:
                evaluate = stack.enter_context(
                    open_workers(
                        self._functions,
                        settings.workers,
                        min(settings.batch_size, maxfev),
                        one_by_one=settings.checkpoint is not None,
                    )
                )
                if settings.checkpoint is not None:
                    checkpoint = Checkpoint(
                        settings.checkpoint, settings.label, self.box, self.constraints
                    )
                    stack.callback(checkpoint.close)
                relay = Relay(exchange, evaluate, checkpoint)
            if settings.progress:
                n_stored = 0 if checkpoint is None else len(checkpoint.trials)
                show = stack.enter_context(open_bar(maxfev, n_stored))

                def progress() -> None:
                    show(
                        tally.nfev, tally.best_value if tally.is_feasible else math.nan
                    )

                stack.callback(progress)
            stop = Driver(
                exchange,
                self.box.start,
                settings,
                relay=relay,
                listener=self._listener,
                progress=progress,
            ).run()
            if relay is not None:
                relay.finish()
        return stop, None if checkpoint is None else checkpoint.error

    def _list_minima(
        self, exchange: Exchange, others: list[tuple[list[float], float]]
    ) -> tuple[FloatArray, FloatArray]:
        tally = exchange.tally
        points: list[ArrayLike] = [exchange.scaling.locate(x) for x, _ in others]
        values = [value for _, value in others]
        if tally.is_feasible and tally.best_value < np.inf:
            points.insert(0, np.ravel(tally.best_x()))
            values.insert(0, tally.best_value)
        shape = (-1,) if self.box.is_scalar else (-1, self.box.lower.size)
        return np.array(points, float).reshape(shape), np.array(values, float)


def _hand_over(cause: OSError, path: str | None, result: OptimizeResult) -> OSError:
    error = OSError(
        cause.errno,
        f"checkpoint cannot be written ({cause.strerror}). The best of {result.nfev} "
        f"trials is fun={result.fun!r} at x={np.asarray(result.x).tolist()!r}; this "
        "error's attribute `result` holds the whole result. The file",
        path,
    )
    vars(error)["result"] = result
    return error
