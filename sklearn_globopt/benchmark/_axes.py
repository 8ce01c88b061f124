"""What the displays share of matplotlib."""

from typing import Any

from .._core._checks import FloatArray
from .._core._extras import import_pyplot

_N_COLORS = 10
_DASHES = ("-", "--", ":", "-.")


def one_axes(ax: Any, display: object) -> Any:
    pyplot = import_pyplot(type(display).__name__)
    if ax is None:
        return pyplot.subplots(layout="constrained")[1]
    if not isinstance(ax, pyplot.Axes):
        raise ValueError(f"ax must be None or a matplotlib Axes; got {ax!r}.")
    return ax


def draw_steps(ax: Any, x: FloatArray, y: FloatArray, label: str) -> Any:
    """Draw a line in a look that the axes do not have yet, also past ten solvers."""
    turn, color = divmod(len(ax.lines), _N_COLORS)
    (line,) = ax.step(
        x,
        y,
        where="post",
        # A legend leaves out a label that starts with an underscore.
        label=str(label).lstrip("_"),
        color=f"C{color}",
        linestyle=_DASHES[turn % len(_DASHES)],
    )
    return line
