# Each has the name and the meaning of a function of NumPy or scipy.special.
cdef enum Elementary:
    EXP
    EXPM1
    EXP2
    LOG
    LOG1P
    LOG2
    LOG10
    SQRT
    CBRT
    SIN
    COS
    TAN
    ARCSIN
    ARCCOS
    ARCTAN
    SINH
    COSH
    TANH
    ARCSINH
    ARCCOSH
    ARCTANH
    ERF
    ERFC
    EXPIT
    SINC


cdef double value_of(Elementary function, double x) noexcept nogil
# Write the derivatives of sin(y) / y of orders 0 to count - 1.
cdef void sinc_derivatives(double y, int count, double* out) noexcept nogil


cdef class Number:
    # A subclass supplies this, the arithmetic operators, `abs`, the comparisons,
    # `__floor__` and `_standard_part`. NumPy's protocols follow from them.
    cdef object apply(self, Elementary function)
