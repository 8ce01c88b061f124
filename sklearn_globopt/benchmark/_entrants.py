"""The solvers of a comparison, from names or callables, behind one way to call them."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import scipy.optimize

from .. import optimize
from .._core._checks import add_implied, check_choice
from .._minimize import _METHODS, global_minimize
from ..optimize._univariate._variants import ALL_VARIANTS, Characteristic
from . import _scipy_solvers
from ._baselines import BASELINES

_Solver = Callable[..., Any]
_Recipe = tuple[_Solver, dict[str, Any]]

_SCIPY: dict[str, _Recipe] = {
    "basinhopping": (_scipy_solvers.basinhopping, {}),
    "differential_evolution": (_scipy_solvers.differential_evolution, {}),
    "direct": (_scipy_solvers.direct, {"locally_biased": False}),
    "direct-l": (_scipy_solvers.direct, {"locally_biased": True}),
    "dual_annealing": (_scipy_solvers.dual_annealing, {}),
    "shgo": (_scipy_solvers.shgo, {}),
}
_NAMED: dict[str, _Recipe] = {
    **{
        name: (one or global_minimize, given) for name, (one, given) in _METHODS.items()
    },
    **{name: (solver, {}) for name, solver in BASELINES.items()},
    **_SCIPY,
}
_ON_OUR_DRIVER = [solver for name, (solver, _) in _NAMED.items() if name not in _SCIPY]
_WITHOUT_CHANCE = (optimize.bolzano, optimize.divide_the_best, optimize.gosh)
_SET_BY_COMPARE = frozenset({"bounds", "constraints", "maxfev", "rng"})
# To the solvers that have a name here, these would change the problem or the seed.
_ALSO_FIXED = frozenset({"args", "seed"})


@dataclass(frozen=True, slots=True, kw_only=True)
class Entrant:
    label: str
    solver: _Solver
    options: dict[str, Any]
    is_ours: bool
    is_stochastic: bool
    takes_maxfev: bool
    names_bounds: bool
    borrowed: tuple[str, ...] = ()
    """The attributes of the problem that it needs as options."""

    def call(
        self, fun: Any, bounds: Any, problem: Any, maxfev: int, **given: Any
    ) -> None:
        if self.takes_maxfev:
            given["maxfev"] = maxfev
        borrowed = {name: getattr(problem, name, None) for name in self.borrowed}
        given = borrowed | self.options | given
        if self.names_bounds:
            self.solver(fun, bounds=bounds, **given)
        else:
            self.solver(fun, bounds, **given)


def make_entrants(solvers: Any) -> list[Entrant]:
    if isinstance(solvers, Mapping):
        entrants = [_make_entrant(one, str(label)) for label, one in solvers.items()]
    elif isinstance(solvers, Iterable) and not (
        isinstance(solvers, str) or _has_options(solvers)
    ):
        entrants = [_make_entrant(one, None) for one in solvers]
    else:
        entrants = [_make_entrant(solvers, None)]
    labels = [entrant.label for entrant in entrants]
    if not labels:
        raise ValueError("solvers must hold at least one solver.")
    if len(set(labels)) < len(labels):
        raise ValueError(
            f"solvers must have distinct labels, such as a dict's keys; got {labels}."
        )
    return entrants


def _has_options(entry: Any) -> bool:
    return (
        isinstance(entry, tuple) and len(entry) == 2 and isinstance(entry[1], Mapping)
    )


def _make_entrant(entry: Any, label: str | None) -> Entrant:
    name, solver, options = _read_entry(entry)
    label = label or name
    is_named = any(solver is named for named, _ in _NAMED.values())
    fixed = _SET_BY_COMPARE | _ALSO_FIXED if is_named else _SET_BY_COMPARE
    for key in options.keys() & fixed:
        raise ValueError(f"In solvers, {label!r} cannot have {key}: compare sets it.")
    if solver in _ON_OUR_DRIVER:
        return _enter_ours(label, solver, options)
    return _enter_by_signature(label, solver, options)


def _read_entry(entry: Any) -> tuple[str, _Solver, dict[str, Any]]:
    """Return the default label, the function and its options."""
    entry, options = (entry[0], dict(entry[1])) if _has_options(entry) else (entry, {})
    if isinstance(entry, partial) and not entry.args and _is_known(entry.func):
        entry, options = entry.func, entry.keywords | options
    if entry is global_minimize:
        entry = options.pop("method", "auto")
    elif _is_scipy(entry):
        is_biased = entry is scipy.optimize.direct and options.get("locally_biased", 1)
        entry = "direct-l" if is_biased else entry.__name__
    if isinstance(entry, str):
        solver, implied = check_choice("A name in solvers", entry, _NAMED)
        add_implied(f"In solvers, {entry!r}", implied, options)
        return entry, solver, options
    if not callable(entry):
        raise TypeError(
            "solvers must hold names, callables or pairs of one of these and a dict of "
            f"options; got {entry!r}."
        )
    named = entry.func if isinstance(entry, partial) else entry
    return getattr(named, "__name__", type(named).__name__), entry, options


def _enter_ours(label: str, solver: _Solver, options: dict[str, Any]) -> Entrant:
    if solver is optimize.interval_branch_and_bound:
        raise ValueError(
            "solvers cannot hold the interval method: it evaluates boxes, not points, "
            "so it has no trials to count. Run it with global_minimize."
        )
    if options.get("checkpoint") is not None:
        raise ValueError(
            f"In solvers, {label!r} cannot have a checkpoint: each run would resume "
            "from the trials of the others, and not count them."
        )
    return Entrant(
        label=label,
        solver=solver,
        options=options,
        is_ours=True,
        is_stochastic=solver not in _WITHOUT_CHANCE,
        takes_maxfev=True,
        names_bounds=True,
        borrowed=_needs(solver, options),
    )


def _enter_by_signature(
    label: str, solver: _Solver, options: dict[str, Any]
) -> Entrant:
    keywords = _keywords(solver)
    if keywords.get("constraints") is inspect.Parameter.empty:
        # For the problems that have none.
        options = options | {"constraints": ()}
    _check_call(label, solver, options.keys() | (keywords.keys() & _SET_BY_COMPARE))
    return Entrant(
        label=label,
        solver=solver,
        options=options,
        is_ours=False,
        is_stochastic="rng" in keywords,
        takes_maxfev="maxfev" in keywords,
        names_bounds="bounds" in keywords,
    )


def _is_scipy(solver: object) -> bool:
    return any(solver is getattr(scipy.optimize, name, False) for name in _SCIPY)


def _is_known(solver: object) -> bool:
    return _is_scipy(solver) or solver in _ON_OUR_DRIVER


def _needs(solver: _Solver, options: dict[str, Any]) -> tuple[str, ...]:
    """Name what a univariate variant cannot run without."""
    if solver is not optimize.divide_the_best:
        return ()
    variant = check_choice("variant", options.get("variant", "auto"), ALL_VARIANTS)
    if variant.characteristic == Characteristic.SMOOTH:
        # The constant of Smooth-AK is that of the derivative, which no problem has.
        return ("jac",)
    return ("lipschitz",) if variant.needs_constant else ()


def _keywords(solver: _Solver) -> dict[str, object]:
    """Return the parameters that can be given by name, with their defaults."""
    try:
        parameters = inspect.signature(solver).parameters
    except (TypeError, ValueError):
        return {}
    return {
        name: parameter.default
        for name, parameter in parameters.items()
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
    }


def _check_call(label: str, solver: _Solver, names: set[str]) -> None:
    """Refuse a solver that every run would fail to call with these keywords."""
    try:
        # A decorator may supply arguments of the function that it wraps.
        signature = inspect.signature(solver, follow_wrapped=False)
    except (TypeError, ValueError):
        return
    by_position = ["fun"] if "bounds" in names else ["fun", "bounds"]
    try:
        signature.bind(*by_position, **dict.fromkeys(names))
    except TypeError as error:
        raise TypeError(
            f"In solvers, {label!r} must take (fun, bounds) and its options, and need "
            f"nothing else: {error}."
        ) from None
