"""Roots of a function on an interval or in a box, with no bracket or guess."""

from ._on_curve import root_on_curve
from ._solver import all_roots, first_root

__all__ = ["all_roots", "first_root", "root_on_curve"]
