"""The curves that the option `curve` can name, and their limit on variables."""

from collections.abc import Callable, Sequence

from ..._core._checks import check_choice
from ._hilbert import MAX_BITS, MAX_VARIABLES
from ._plane import PlaneHilbertWalk
from ._walks import CherruaultWalk, HilbertWalk, Walk

WalkMaker = Callable[[Sequence[float]], Walk]
"""Takes the sides of the box, scaled so that the longest is 1."""


def _hilbert(sides: Sequence[float]) -> Walk:
    return PlaneHilbertWalk() if len(sides) == 2 else HilbertWalk(len(sides))


_CURVES: dict[str, WalkMaker] = {"hilbert": _hilbert, "cherruault": CherruaultWalk}


def check_curve(curve: object, n_free: int) -> WalkMaker:
    make_walk = check_choice("curve", curve, _CURVES)
    check_dimension(n_free)
    return make_walk


def check_dimension(n_free: int) -> None:
    if n_free > MAX_VARIABLES:
        raise ValueError(
            f"The curve has a limit of {MAX_VARIABLES} variables, as a position on it "
            f"holds {MAX_BITS} bits; bounds leaves {n_free} free."
        )
