"""Stochastic branch and bound, and multistart with the same local search."""
