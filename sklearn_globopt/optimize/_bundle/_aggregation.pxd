cdef struct Weights:
    # Of the subgradients at the centre and at the trial. The aggregate has the rest.
    double centre, trial


cdef struct Model:
    # (3.48) as a function of the two weights, less its value where both are 0.
    double centre_slope, trial_slope
    double centre_curvature, trial_curvature, mixed_curvature


# The minimizer over the triangle of convex combinations. Both weights are 0 if no
# other pair is lower, and that includes a model that has overflowed.
cdef Weights best_weights(const Model* model) noexcept nogil
