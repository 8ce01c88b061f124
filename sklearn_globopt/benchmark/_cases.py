"""The problems of a comparison, checked, each with its budget and its goal."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core._box import Box, make_box
from .._core._callables import adapt_functions, is_problem
from .._core._checks import check_real, check_real_array
from .._core._constraint_forms import AdaptedConstraint, adapt_each, list_constraints
from .._core._constraints import Constraints
from .._core._objective import CompiledObjective, Objective
from .._core._options import default_budget
from ..datasets import load_problems
from ._referee import BallGoal, CountedLimits, Goal, Referee, ValueGoal


@dataclass(frozen=True, slots=True)
class Case:
    """One problem. It holds nothing of a run, so it can be shared and pickled."""

    problem: Any
    name: str
    collection: str
    bounds: list[tuple[float, float]]
    constraints: list[Any]
    maxfev: int
    goal_type: Callable[..., Goal]
    goal_arguments: tuple[Any, ...]

    def open_run(self) -> tuple[Referee, list[AdaptedConstraint]]:
        """Return an objective and constraints that count the trials of a new run."""
        goal = self.goal_type(*self.goal_arguments)
        objective, limits = self._objective(), []
        if self.constraints:
            limits = adapt_each(self.constraints, self._box())
        check = Constraints(limits) if limits else None
        referee = Referee(objective, check, self.bounds, goal, self.maxfev)
        return referee, [AdaptedConstraint(CountedLimits(c, referee)) for c in limits]

    def _objective(self) -> Objective:
        # Making a box would take as long as a hundred compiled trials.
        if is_problem(self.problem):
            return CompiledObjective(self.problem._function)
        return adapt_functions(
            self.problem, None, (), self._box(), vectorized=False, gradient_use="none"
        )[0]

    def _box(self) -> Box:
        lower, upper = np.transpose(self.bounds)
        return Box(lower, upper, None, False, np.zeros(lower.size, bool))


GoalRecipe = tuple[Callable[..., Goal], tuple[Any, ...]]
Rule = Callable[[str, Any, Box, float], GoalRecipe]


def _value_goal(name: str, problem: Any, box: Box, tol: float) -> GoalRecipe:
    f_min = check_real(f"{name}.f_min", getattr(problem, "f_min", None))
    return ValueGoal, (f_min + tol,)


def _ball_goal(name: str, problem: Any, box: Box, tol: float) -> GoalRecipe:
    given = getattr(problem, "minimizers", getattr(problem, "x_min", None))
    centres = np.atleast_2d(check_real_array(f"{name}.minimizers", given))
    if not (
        centres.size
        and centres.shape[1:] == box.lower.shape
        and np.isfinite(centres).all()
    ):
        raise ValueError(
            f"rule='ball' needs {name}.x_min, or {name}.minimizers with a row for each "
            f"point, of {box.lower.size} finite numbers; got {given!r}."
        )
    radius = tol * math.hypot(*box.free_sides)
    if np.abs(centres - centres.clip(box.lower, box.upper)).max(axis=1).min() > radius:
        raise ValueError(
            f"rule='ball' needs {name}.x_min, or one of {name}.minimizers, inside the "
            f"bounds; got {given!r}."
        )
    return BallGoal, (centres.tolist(), radius)


RULES: dict[str, Rule] = {"value": _value_goal, "ball": _ball_goal}


def make_cases(problems: Any, maxfev: int | None, rule: Rule, tol: float) -> list[Case]:
    cases = []
    # A class of problems shares one box, which is checked once.
    box, last_bounds = None, None
    for index, (collection, problem) in enumerate(_flatten(problems, None)):
        name = f"problems[{index}]"
        if not callable(problem) or not hasattr(problem, "bounds"):
            raise TypeError(
                f"{name} must be the name of a collection, a Problem, or a callable "
                f"with the attribute bounds; got {problem!r}."
            )
        if box is None or not _are_same_pairs(problem.bounds, last_bounds):
            box, last_bounds = _check_box(name, problem.bounds), problem.bounds
        if is_problem(problem) and problem._function.n_features != box.lower.size:
            raise ValueError(f"{name}.bounds must have a pair for each variable.")
        constraints = list_constraints(getattr(problem, "constraints", None))
        adapt_each(constraints, box)
        cases.append(
            Case(
                problem,
                str(getattr(problem, "name", getattr(problem, "__name__", name))),
                collection,
                list(zip(box.lower.tolist(), box.upper.tolist(), strict=True)),
                constraints,
                maxfev or default_budget(box.n_free),
                *rule(name, problem, box, tol),
            )
        )
    if not cases:
        raise ValueError("problems must hold at least one problem.")
    return cases


def _flatten(problems: Any, collection: str | None) -> Iterator[tuple[str, Any]]:
    if isinstance(problems, str):
        try:
            loaded = load_problems(problems)
        except ValueError as error:
            raise ValueError(f"problems has an unknown collection: {error}") from None
        yield from _flatten(loaded, collection or problems)
    elif isinstance(problems, Mapping):
        for label, members in problems.items():
            yield from _flatten(members, str(label))
    elif isinstance(problems, Iterable) and not hasattr(problems, "bounds"):
        for member in problems:
            yield from _flatten(member, collection)
    else:
        yield collection or "", problems


def _are_same_pairs(bounds: object, other: object) -> bool:
    return (
        isinstance(bounds, list)
        and isinstance(other, list)
        and all(type(pair) is tuple for pair in bounds + other)
        and bounds == other
    )


def _check_box(name: str, bounds: Any) -> Box:
    try:
        return make_box(bounds)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
