"""The figures of the page, which a data file keeps from one run to the next."""

import json
import math
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Self

from .asv_results import Result, case_name

Key = tuple[str, str]


class Value(float):
    """Prints as nothing if it was not measured, and as a dash if it is infinite."""

    def __format__(self, spec: str) -> str:
        if math.isfinite(self):
            return super().__format__(spec)
        return "" if math.isnan(self) else "\N{EN DASH}"


class Figures:
    def __init__(self, results: Iterable[Result] = ()) -> None:
        self._results = {result[:2]: result for result in results}
        self._merged: set[Key] = set()
        self._used: set[Key] = set()

    @classmethod
    def load(cls, path: Path) -> Self:
        return cls(
            Result(benchmark, case, float(value), machine)
            for machine, benchmarks in json.loads(path.read_text("utf-8")).items()
            for benchmark, cases in benchmarks.items()
            for case, value in cases.items()
        )

    def save(self, path: Path) -> None:
        """Write the figures that were looked up, by machine, benchmark and case."""
        data: dict[str, dict[str, dict[str, float | str]]] = {}
        for benchmark, case, value, machine in self._used_results():
            cases = data.setdefault(machine, {}).setdefault(benchmark, {})
            # JSON has no infinity.
            cases[case] = value if math.isfinite(value) else str(value)
        path.write_text(json.dumps(data, indent=1) + "\n", "utf-8")

    def merge(self, results: Iterable[Result]) -> None:
        for result in results:
            value = float(f"{result.value:.8g}")
            self._results[result[:2]] = result._replace(value=value)
            self._merged.add(result[:2])

    def look_up(self, key: Key) -> Value:
        if key not in self._results:
            return Value(math.nan)
        self._used.add(key)
        return Value(self._results[key].value)

    def view(self) -> "View":
        return View(self)

    def machines(self) -> list[str]:
        return sorted({result.machine for result in self._used_results()})

    def summary(self) -> str:
        new = len(self._used & self._merged)
        return (
            f"{new} figures are from asv's results; {len(self._used) - new} are kept."
        )

    def _used_results(self) -> list[Result]:
        return [self._results[key] for key in sorted(self._used)]


class View:
    """The figures as one table sees them. It notes the benchmarks, for the caption."""

    def __init__(self, figures: Figures) -> None:
        self._figures = figures
        self._classes: dict[str, None] = {}

    def of(self, benchmark_class: str) -> Callable[..., Value]:
        """Return ``figure(track, *params)``, for its method ``track_<track>``."""
        self._classes[benchmark_class] = None
        return lambda track, *params: self._figures.look_up(
            (f"{benchmark_class}.track_{track}", case_name(params))
        )

    def caption(self) -> str:
        commands = [name.replace(".", " ", 1) for name in self._classes]
        return ", ".join(f"`run {command}`" for command in commands)
