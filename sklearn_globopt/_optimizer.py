"""`Optimizer`: the ask-and-tell interface."""

import copy
import sys
import threading
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from ._ask_tell._desk import Desk
from ._core._box import BoundsLike, make_box
from ._core._checks import FloatArray, check_integer, check_real_array, check_seed
from ._core._constraint_forms import list_constraints
from ._core._outcome import Point
from ._core._task import Untold
from ._minimize import global_minimize

MAX_ASKED = 10**6
_PICKLE_VERSION = 1
_UNIVARIATE_OPTIONS = {"variant", "r", "lipschitz", "penalty"}
_REFUSED_OPTIONS = {
    "args": "you call the function",
    "jac": "only values can be told",
    "callback": "call result() when you like",
    "maxtime": "the loop is yours",
    "progress": "the loop is yours",
    "vectorized": "you call the function",
    "workers": "ask(n) gives a point for each of yours",
    "checkpoint": "pickle the Optimizer, or tell a new one what is known",
}

_Event = tuple[int, list[Point], list[float] | None]
"""A call: the number of points asked for, the points, and their values if told."""


class Optimizer:
    """Minimize a function that you evaluate yourself: ask for points, tell values.

    It suits experiments and job queues. Answers may come late, in any order, as NaN
    or never. No point is asked twice. The same calls give the same points, and an
    `Optimizer` pickles at any moment, with its pending points, if its constraints do.

    Parameters
    ----------
    bounds : sequence of pairs, or Bounds
        Finite ``(lower, upper)`` for each of the N variables.
    method : str, default="auto"
        As for `global_minimize`, but for the methods that need more than values:
        ``"interval"`` and the smooth variants. ``"auto"`` is `optimize.hybrid`, also
        in one variable unless an option of `optimize.divide_the_best` is given.
    **options
        `x0`, `constraints`, `tol`, `maxfev`, `maxiter`, `f_target`, `rng`, `history`
        and `batch_size`, as for `global_minimize`, and the method's own, such as
        `integrality`. There is no budget unless `maxfev` is given; a search that knows
        its budget ends on a converged point. `batch_size` defaults to the `n` of the
        first `ask`. `ask` evaluates the constraints, and keeps back the points that
        break an inequality; they count against `maxfev`, as every told point does.

    Examples
    --------
    >>> import numpy as np
    >>> from sklearn_globopt import Optimizer
    >>> def experiment(x):
    ...     return np.sum((x - 0.3) ** 2)
    >>> optimizer = Optimizer([(0, 1)] * 2, maxfev=200)
    >>> optimizer.tell([[0.9, 0.1]], [0.4])  # measured earlier
    >>> while not optimizer.done:
    ...     X = optimizer.ask(4)
    ...     optimizer.tell(X, [experiment(x) for x in X])
    >>> optimizer.result().x.round(4)
    array([0.3, 0.3])
    """

    _desk: Desk | None
    _lock: threading.RLock

    def __init__(
        self, bounds: BoundsLike, *, method: str = "auto", **options: Any
    ) -> None:
        for name, reason in _REFUSED_OPTIONS.items():
            value = options.pop(name, None)
            if not (isinstance(value, bool | tuple | None) and not value):
                raise ValueError(f"Optimizer takes no {name}: {reason}.")
        if isinstance(method, str) and method.lower() == "interval":
            raise ValueError("method='interval' needs the function, not told values.")
        box = make_box(bounds, options.get("x0"))
        if options.get("rng") is not None and not isinstance(options["rng"], int):
            options["rng"] = int(check_seed("rng", options["rng"]).integers(2**63))
        constraints = list_constraints(options.pop("constraints", None))
        options = {name: copy.deepcopy(value) for name, value in options.items()}
        if options.get("x0") is not None:
            options["x0"] = np.ravel(options["x0"])
        pairs = np.column_stack([box.lower, box.upper]).tolist()
        self._configure(pairs, method, {**options, "constraints": constraints}, [])
        self._current_desk()

    @property
    def done(self) -> bool:
        """Whether `ask` has no more points to give; some may still be `pending`."""
        with self._lock:
            return not self._current_desk().has_room()

    @property
    def pending(self) -> FloatArray:
        """The points that were asked and not yet told, oldest first."""
        with self._lock:
            return self._to_rows(self._current_desk().pending)

    def ask(self, n: int = 1) -> FloatArray:
        """Return points to evaluate.

        Parameters
        ----------
        n : int, default=1
            How many, up to a million. Earlier points may still be pending.

        Returns
        -------
        ndarray of shape (n, N)
            It has fewer rows only at the end: once told and pending points fill
            `maxfev`, no other point is left, or the target or the method's own rule
            has ended the run.
        """
        n = check_integer("n", n, at_least=0, at_most=MAX_ASKED)
        with self._lock:
            if n and self._options.get("batch_size") is None:
                self._options["batch_size"] = n
                self._desk = self._desk if n == 1 else None
            desk, self._desk = self._current_desk(), None
            points = desk.ask(n)
            self._events.append((n, points, None))
            self._desk = desk
            return self._to_rows(points)

    def tell(self, X: ArrayLike, y: ArrayLike) -> None:
        """Report values, at asked points or at any others in the box.

        A point within 1e-4 of each side from a pending one, as after rounding, answers
        that one; `tol` must then be ten times the rounding, or the search cannot
        converge. It goes on without an answer that many others have overtaken, and
        still counts it if it comes.

        Parameters
        ----------
        X : array-like of shape (n, N), or (N,) for one point
            In one variable, shape (n,) will do.
        y : array-like of shape (n,), or a number
            NaN or +inf where the evaluation failed.
        """
        with self._lock:
            desk = self._current_desk()
            points, values = self._check_trials(desk, X, y)
            self._desk = None
            for point, value in zip(points, values, strict=True):
                desk.tell(point, value)
            self._events.append((0, points, values))
            self._desk = desk

    def result(self) -> OptimizeResult:
        """Return the best of what was told so far.

        Returns
        -------
        OptimizeResult
            As for `global_minimize`, with `status` 11 while the search can go on.
            Before the first `tell`, `x` and `fun` are NaN.
        """
        with self._lock:
            return self._current_desk().result()

    def __getstate__(self) -> dict[str, Any]:
        # Only the calls are stored, so that a release with another search opens it.
        with self._lock:
            return {
                "version": _PICKLE_VERSION,
                "bounds": self._bounds,
                "method": self._method,
                "options": dict(self._options),
                "events": list(self._events),
            }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > _PICKLE_VERSION:
            raise ValueError(
                "This Optimizer was pickled by a newer sklearn_globopt; upgrade."
            )
        self._configure(
            state["bounds"], state["method"], state["options"], state["events"]
        )

    def _configure(
        self,
        bounds: list[list[float]],
        method: str,
        options: dict[str, Any],
        events: list[_Event],
    ) -> None:
        self._bounds, self._method, self._options = bounds, method, options
        self._events = events
        # None until it is built from the events, and again after a call has failed.
        self._desk = None
        self._lock = threading.RLock()

    def _current_desk(self) -> Desk:
        if self._desk is None:
            self._desk = self._replay()
        return self._desk

    def _new_desk(self) -> Desk:
        options, method = dict(self._options), self._method
        if options.get("maxfev") is None:
            options["maxfev"] = sys.maxsize
        is_auto = isinstance(method, str) and method.lower() == "auto"
        if is_auto and not options.keys() & _UNIVARIATE_OPTIONS:
            method = "hybrid"
        parts = global_minimize(Untold(), self._bounds, method=method, **options)
        return Desk(parts["task"], parts["exchange"])

    def _replay(self) -> Desk:
        desk = self._new_desk()
        for n, points, values in self._events:
            if values is not None:
                for point, value in zip(points, values, strict=True):
                    desk.tell(point, value)
            elif desk.ask(n) != points:
                return self._start_warm()
        return desk

    def _start_warm(self) -> Desk:
        """The search has changed since the events, so they are only news to it."""
        desk = self._new_desk()
        for _, points, values in self._events:
            if values is None:
                desk.expect(points)
            else:
                for point, value in zip(points, values, strict=True):
                    desk.tell(point, value)
        return desk

    def _to_rows(self, points: list[Point]) -> FloatArray:
        return np.array(points, float).reshape(len(points), len(self._bounds))

    def _check_trials(
        self, desk: Desk, X: ArrayLike, y: ArrayLike
    ) -> tuple[list[Point], list[float]]:
        n_features = len(self._bounds)
        rows = check_real_array("X", X)
        if np.ma.isMaskedArray(y):
            y = np.ma.filled(np.ma.asarray(y).astype(float), np.nan)
        values = check_real_array("y", y)
        if rows.ndim < 2 and (n_features == 1 or rows.size in (0, n_features)):
            rows = rows.reshape(-1, n_features)
        if rows.ndim != 2 or rows.shape[1] != n_features:
            raise ValueError(f"X must have shape (n, {n_features}); got {rows.shape}.")
        if values.size != len(rows) or values.shape[1:] not in ((), (1,)):
            raise ValueError(
                f"y must have a value for each of the {len(rows)} points; got shape "
                f"{values.shape}."
            )
        points = [tuple(row) for row in rows.tolist()]
        for point in points:
            if not desk.accepts(point):
                raise ValueError(
                    "X must lie within bounds, and be whole where integrality asks "
                    f"it; got {list(point)}."
                )
        return points, values.ravel().tolist()
