"""Infinite and infinitesimal numbers, and exact derivatives."""

from ._derivatives import derivatives
from ._errors import TruncationError
from ._gross import GROSSONE, Gross

__all__ = ["GROSSONE", "Gross", "TruncationError", "derivatives"]
