"""The shapes that several tables share."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ..markdown import Rows, with_best_in_bold

# The parameters of a benchmark, as they are or each with its label.
Axis = Mapping[Any, str] | Iterable[Any]


def labelled(axis: Axis) -> Mapping[Any, str]:
    if isinstance(axis, Mapping):
        return axis
    return {key: f"{key:,}" if isinstance(key, int) else str(key) for key in axis}


def grid(corner: str, rows: Axis, columns: Axis, cell: Callable[..., str]) -> Rows:
    columns = labelled(columns)
    return [[corner, *columns.values()]] + [
        [label, *(cell(row, column) for column in columns)]
        for row, label in labelled(rows).items()
    ]


def bold_in_columns(table: Rows, best: Callable[..., float] = max) -> Rows:
    header, *body = table
    labels, *columns = zip(*body, strict=True)
    marked = [with_best_in_bold(column, best) for column in columns]
    return [header, *map(list, zip(labels, *marked, strict=True))]


def listed(values: Iterable[float], spec: str) -> str:
    return ", ".join(format(value, spec) for value in values)
