"""Branch and bound in interval arithmetic."""
