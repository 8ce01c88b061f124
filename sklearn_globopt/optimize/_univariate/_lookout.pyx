"""Shows an objective's first calls to a check, and then gets out of the way."""

cimport cython

from sklearn_globopt._core._objective cimport PythonObjective


@cython.final
cdef class Lookout:
    """Calls `fun`, and then ``check(x, returned)`` until that returns False."""

    cdef object fun, check
    cdef PythonObjective caller

    def __init__(self, fun, check):
        self.fun, self.check = fun, check

    def hand_back_to(self, objective):
        """Once the check is over, let `objective` call `fun` directly, if it can."""
        if isinstance(objective, PythonObjective):
            if (<PythonObjective>objective).fun is self:
                self.caller = objective

    def __call__(self, *arguments):
        if self.check is None:
            return self.fun(*arguments)
        x = arguments[0]
        if hasattr(x, "copy"):
            x = x.copy()  # The function may overwrite an array.
        returned = self.fun(*arguments)
        if not self.check(x, returned):
            self.check = None
            if self.caller is not None:
                self.caller.fun = self.fun
        return returned
