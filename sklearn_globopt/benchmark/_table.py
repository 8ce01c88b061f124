"""A dict of columns that prints as a table."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_MAX_ROWS, _ROWS_AT_EACH_END, _MAX_WIDTH = 100, 5, 40


class Table(dict[str, NDArray[Any]]):
    def __repr__(self) -> str:
        columns = [_format(name, column) for name, column in self.items()]
        return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=False))


def _format(name: str, column: NDArray[Any]) -> list[str]:
    column = np.asarray(column)
    if len(column) > _MAX_ROWS:
        ends = _ROWS_AT_EACH_END
        values = [*column[:ends].tolist(), "...", *column[-ends:].tolist()]
    else:
        values = column.tolist()
    cells = [name, *map(_cell, values)]
    width = max(map(len, cells))
    align = str.rjust if column.dtype.kind in "biuf" else str.ljust
    return [align(cell, width) for cell in cells]


def _cell(value: object) -> str:
    text = f"{value:.7g}" if isinstance(value, float) else " ".join(str(value).split())
    return text if len(text) <= _MAX_WIDTH else text[: _MAX_WIDTH - 3] + "..."
