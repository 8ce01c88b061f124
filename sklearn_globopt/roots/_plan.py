"""The settings of the compiled search."""

from typing import NamedTuple


class Plan(NamedTuple):
    """Lengths are shares of the interval."""

    first_only: bool
    """Stop once all before a root is settled."""
    from_right: bool
    marches: bool
    """Step by |f| / lipschitz, the always-convergent iteration."""
    uses_derivative: bool
    tol: float
    """A shorter interval is divided only to refine a sign change or a minimum."""
    proof_tol: float
    """A shorter interval is not divided for the sake of a proof."""
    max_step: float
