"""Space-filling curves, which turn a box into a line."""
