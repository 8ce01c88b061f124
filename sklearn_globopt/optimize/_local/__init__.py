"""Local searches, which refine a point that a global search has found."""
