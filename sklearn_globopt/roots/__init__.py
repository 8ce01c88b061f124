"""Roots of a function of one variable on an interval, with no bracket or guess."""

from ._solver import all_roots, first_root

__all__ = ["all_roots", "first_root"]
