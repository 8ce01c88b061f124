from sklearn_globopt._core._arithmetic._number cimport Elementary
from sklearn_globopt.grossone._series cimport Series


# Operands and results are settled. A result that is no sum of powers of ① raises
# ValueError.
cdef Series real_power(const Series& a, double exponent) except *
cdef Series general_power(const Series& a, const Series& b) except *
cdef Series evaluate(Elementary function, const Series& a) except *
