"""Reading asv's result files."""

import itertools
import json
import math
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple


class Result(NamedTuple):
    benchmark: str  # with its folder, as in "studies.bbob.BBOB.track_targets"
    case: str
    value: float
    machine: str


def case_name(params: Iterable[object]) -> str:
    """The same for the parameters and for their reprs, which is what asv stores."""
    return ", ".join(str(param).strip("'") for param in params)


def read_results(config: Path, commit: str) -> Iterator[Result]:
    """Yield what was measured on a commit, from the oldest file to the newest.

    asv stores NaN for a case that was skipped or not selected, and None for a failure.
    """
    settings = json.loads(config.read_text("utf-8"))
    paths = (config.parent / settings["results_dir"]).glob(f"*/{commit[:8]}-*.json")
    for path in sorted(paths, key=lambda path: path.stat().st_mtime):
        run = json.loads(path.read_text("utf-8"))
        machine = "{cpu}, {num_cpu} cores, ".format(**run["params"])
        machine += run["params"]["os"].split()[0]
        for name, row in run["results"].items():
            columns = dict(zip(run["result_columns"], row, strict=False))
            cases = list(itertools.product(*columns.get("params", [])))
            values = columns.get("result") or [None] * len(cases)
            for case, value in zip(map(case_name, cases), values, strict=True):
                if value is None:
                    warnings.warn(f"{name}({case}) failed; not updated.", stacklevel=2)
                elif not math.isnan(value):
                    benchmark = f"{settings['benchmark_dir']}.{name}"
                    yield Result(benchmark, case, value, machine)
