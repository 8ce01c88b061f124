# Samples of a damped wave. The loops have no branch and call no library function, so
# the compiler vectorizes them. Absolute errors are a few units of rounding.

from libc.math cimport M_PI

cdef enum:
    BLOCK = 32


cdef inline void fill_envelope(
    const double* u, const double* weight, Py_ssize_t n, double growth, double* out
) noexcept nogil:
    """weight * exp(growth * u), scaled so that the exponential is at most 1."""
    cdef double peak = 1.0 if growth > 0 else 0.0
    cdef double x, total, coefficient
    cdef Py_ssize_t i
    cdef int j, _
    if growth == 0:
        for i in range(n):
            out[i] = weight[i]
        return
    for i in range(n):
        out[i] = max(growth * (u[i] - peak), -40.0)
    for i in range(n):
        # Taylor's series of expm1 at a 128th of the exponent, doubled seven times.
        x = out[i] * (1.0 / 128)
        total = coefficient = 1.0 / 479001600.0
        for j in range(11):
            coefficient *= 12 - j
            total = total * x + coefficient
        x *= total
        for _ in range(7):
            x *= 2 + x
        out[i] = weight[i] * (1 + x)


cdef inline void fill_wave(
    const double* u,
    const double* envelope,
    Py_ssize_t n,
    double frequency,
    double* sines,
    double* cosines,
) noexcept nogil:
    """envelope * sin(2 pi frequency u), and the same with the cosine."""
    # Adding and removing 1.5 * 2**52 rounds to the nearest integer.
    cdef double shift = 6755399441055744.0
    cdef double x, square, sine, cosine, coefficient
    cdef Py_ssize_t i
    cdef int j
    for i in range(n):
        # Taylor's series at half of the angle, which lies within pi / 2.
        x = frequency * u[i]
        x = M_PI * (x - ((x + shift) - shift))
        square = x * x
        cosine = coefficient = 1.0 / 2432902008176640000.0
        sine = 0.0
        for j in range(10):
            coefficient *= -(20 - 2 * j)
            sine = sine * square + coefficient
            coefficient *= 19 - 2 * j
            cosine = cosine * square + coefficient
        sine *= x
        sines[i] = envelope[i] * (2 * sine * cosine)
        cosines[i] = envelope[i] * ((cosine - sine) * (cosine + sine))


cdef inline void fill_even_wave(
    const double* u,
    const double* weight,
    Py_ssize_t n,
    double frequency,
    double growth,
    double* sines,
    double* cosines,
) noexcept nogil:
    """`fill_wave` on `fill_envelope`, for evenly spaced u.

    A sample is the wave at the start of its block, times a factor that all blocks
    share. The envelope may change by a factor of e at most within a block.
    """
    cdef double spacing = (u[n - 1] - u[0]) / (n - 1)
    cdef double[BLOCK] ones, places, envelope, turn_sines, turn_cosines
    cdef double[BLOCK] start_sines, start_cosines
    cdef double sine, cosine
    cdef Py_ssize_t group, block, n_blocks, first, j
    for j in range(BLOCK):
        ones[j], places[j] = 1, j * spacing + (growth > 0)
    fill_envelope(places, ones, BLOCK, growth, envelope)
    for j in range(BLOCK):
        places[j] = j * spacing
    fill_wave(places, envelope, BLOCK, frequency, turn_sines, turn_cosines)
    for group in range((n - 1) // (BLOCK * BLOCK) + 1):
        n_blocks = min((n - 1) // BLOCK + 1 - group * BLOCK, <Py_ssize_t>BLOCK)
        for block in range(n_blocks):
            places[block] = u[(group * BLOCK + block) * BLOCK]
        fill_envelope(places, ones, n_blocks, growth, envelope)
        fill_wave(places, envelope, n_blocks, frequency, start_sines, start_cosines)
        for block in range(n_blocks):
            first = (group * BLOCK + block) * BLOCK
            sine, cosine = start_sines[block], start_cosines[block]
            for j in range(min(n - first, <Py_ssize_t>BLOCK)):
                sines[first + j] = weight[first + j] * (
                    sine * turn_cosines[j] + cosine * turn_sines[j]
                )
                cosines[first + j] = weight[first + j] * (
                    cosine * turn_cosines[j] - sine * turn_sines[j]
                )


cdef inline double drop_in_error(
    double real, double imag, double energy, double skew_real, double skew_imag
) noexcept nogil:
    """What a least-squares fit of the two parts of a complex wave z takes off the RSS.

    (real, imag) is the sum of z * residual, `energy` that of |z|^2, `skew` that of z^2.
    """
    cdef double determinant = (
        energy * energy - skew_real * skew_real - skew_imag * skew_imag
    )
    cdef double form = (
        (energy - skew_real) * real * real
        + (energy + skew_real) * imag * imag
        - 2 * skew_imag * real * imag
    )
    return 2 * form / determinant if determinant > 0 and energy > 0 else 0.0
