"""What the searches in one variable say when their own rule ends them."""

UNPROVEN_RULE = (
    "The stopping rule is met. The point is the best found, not a proof of the global "
    "minimum."
)
PROVEN_RULE = (
    "The stopping rule is met. If `lipschitz` is valid, the global minimum lies "
    "between lower_bound and fun."
)
