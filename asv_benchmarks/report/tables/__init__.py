"""The page's tables. Each fills the block that has its function's name."""

from . import comparing, expensive, fitting, minimization, numerics, proofs
from .readme import headline

__all__ = ["TABLES", "headline"]

TABLES = [
    table
    for module in (minimization, expensive, fitting, proofs, numerics, comparing)
    for table in module.TABLES
]
