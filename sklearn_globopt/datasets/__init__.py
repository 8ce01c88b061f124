"""Test problems with known answers, and real signals."""

from .._core._problem import Problem
from ._chained import make_chained
from ._collections import load_problems
from ._emmental import make_emmental
from ._gkls import make_gkls
from ._signals import load_co2, load_sunspots
from ._sinusoids import make_damped_sinusoids
from ._univariate import make_pinter, make_shekel

__all__ = [
    "Problem",
    "load_co2",
    "load_problems",
    "load_sunspots",
    "make_chained",
    "make_damped_sinusoids",
    "make_emmental",
    "make_gkls",
    "make_pinter",
    "make_shekel",
]
