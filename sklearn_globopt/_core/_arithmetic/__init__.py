"""Numbers that stand in for floats in a user's NumPy function."""
