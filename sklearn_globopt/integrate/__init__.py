"""Taylor methods for `scipy.integrate.solve_ivp`, with exact derivatives."""

from ._corrected import CorrectedTaylor, TaylorObrechkoff
from ._taylor import Taylor

__all__ = ["CorrectedTaylor", "Taylor", "TaylorObrechkoff"]
