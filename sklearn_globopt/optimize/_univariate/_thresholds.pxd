# The numbers that the General Scheme and the index scheme share.

cdef extern from "<cfloat>":
    # Geometric methods tie after every split, and rounding must not decide the winner.
    const double TIE_SHARE_OF_VALUE "1e-13"
    # An interval with two undefined ends is probed down to these lengths.
    const double VOID_LENGTH "(1.0 / 32)"
    const double VOID_LENGTH_WITHOUT_RECORD "(1.0 / 1024)"
    # Leaves room for sums of slopes and the factor r.
    const double MAX_SLOPE "(DBL_MAX / 1024)"
