# One entry of the diagonal matrix H, from a step s in that variable and the change u of
# the subgradient. `epsilon` must be positive.
cpdef double grossone_metric(double s, double u, double epsilon) noexcept nogil
cpdef double standard_metric(double s, double u, double epsilon) noexcept nogil
