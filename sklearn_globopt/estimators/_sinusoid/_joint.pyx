"""Levenberg-Marquardt on all tones at once, with the linear parameters projected out.

This is variable projection with Kaufman's Jacobian. A tone is a row (frequency,
growth), in cycles and e-folds per record. Matrices hold one vector of samples a row.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport M_PI, fabs, sqrt
from libcpp.vector cimport vector
from scipy.linalg.cython_blas cimport ddot, dgemm

from sklearn_globopt.estimators._sinusoid._waves cimport (
    BLOCK,
    fill_envelope,
    fill_even_wave,
    fill_wave,
)

import numpy as np

# A vector is dependent if less than this share of its energy is new.
cdef double DEPENDENT_SHARE = 1e-13
# The scan subtracts squares of projections, so its basis must be nearly orthogonal.
cdef double BASIS_SHARE = 1e-9
# Under this share of its envelope's energy, a wave is rounding noise.
cdef double VANISHING_SHARE = 1e-20
# Samples this close to an even grid differ from it by their rounding alone.
cdef double EVEN_SLACK = 5e-16


cdef void inner_products(
    const double* a, int n_a, const double* b, int n_b, int n, double* out
) noexcept nogil:
    """out[i, j] = a[i] . b[j]"""
    cdef double one = 1, zero = 0
    if n_a and n_b:
        dgemm(
            "T", "N", &n_b, &n_a, &n, &one, <double*>b, &n, <double*>a, &n,
            &zero, out, &n_b,
        )


cdef void subtract_rows(
    const double* shares, const double* rows, int n_rows, double* out, int n_out, int n
) noexcept nogil:
    """out -= shares @ rows"""
    cdef double minus_one = -1, one = 1
    if n_rows and n_out:
        dgemm(
            "N", "N", &n, &n_out, &n_rows, &minus_one, <double*>rows, &n,
            <double*>shares, &n_rows, &one, out, &n,
        )


cdef void eliminate(double* gram, int size, int n_pivots, double share) noexcept nogil:
    """Factor the first columns as Cholesky does, in the lower triangle.

    The rest becomes the Schur complement. A dependent column becomes zero.
    """
    cdef int i, j, k
    cdef double total, own
    cdef double* row
    cdef double* other
    for i in range(size):
        row = gram + i * size
        own = row[i]
        for j in range(i + 1):
            other = gram + j * size
            total = row[j]
            for k in range(min(j, n_pivots)):
                total -= row[k] * other[k]
            if j >= n_pivots:
                row[j] = total
            elif j < i:
                row[j] = total / other[j] if other[j] > 0 else 0.0
            else:
                row[j] = sqrt(total) if total > share * own and own > 0 else 0.0


cdef void solve_bordered(const double* factor, int size, double* out) noexcept nogil:
    """Solve normal equations whose right-hand side was eliminated as the last row."""
    cdef int i, j, last = size - 1
    cdef double total
    for i in range(last - 1, -1, -1):
        total = factor[last * size + i]
        for j in range(i + 1, last):
            total -= factor[j * size + i] * out[j]
        out[i] = total / factor[i * size + i] if factor[i * size + i] > 0 else 0.0


@cython.final
cdef class JointFit:
    """The error of a set of tones on one record. The first `n_fixed` keep their pitch.

    `base` has orthonormal rows, to which `target` is orthogonal. Both are weighted.
    """

    cdef const double[::1] u, weight, target
    cdef const double[:, ::1] base
    cdef int n, n_base, n_harmonics, n_fixed
    cdef bint damped, is_even
    cdef double lower[2]
    cdef double upper[2]
    cdef int n_tones, n_waves
    # Where each free parameter stands in the flattened tones.
    cdef vector[int] free
    # The sine and the cosine of each harmonic of each tone.
    cdef double[:, ::1] waves
    # The waves, the derivatives in the free parameters, and the residual, all with the
    # base removed. `overlaps` is what was removed.
    cdef double[:, ::1] rows
    cdef vector[double] overlaps, gram, coefficients, system, step, scale

    def __init__(self, u, weight, target, base, n_harmonics, n_fixed, damped, limits):
        self.u, self.weight, self.target, self.base = u, weight, target, base
        self.n, self.n_base = len(u), len(base)
        self.n_harmonics, self.n_fixed, self.damped = n_harmonics, n_fixed, damped
        (self.lower[0], self.upper[0]), (self.lower[1], self.upper[1]) = limits
        self.waves = self.rows = np.empty((0, self.n))
        self.is_even = self.n >= 4 * BLOCK and np.allclose(
            u, np.linspace(u[0], u[self.n - 1], self.n), rtol=0, atol=EVEN_SLACK
        )

    def refine(self, double[:, ::1] tones, double tol, int max_steps):
        """Improve `tones` in place. Return the RSS, and whether it has converged.

        It has when a full step promises less than `tol` times the RSS.
        """
        self._prepare(tones.shape[0])
        cdef double* point = &tones[0, 0]
        cdef vector[double] trial
        cdef double rss, trial_rss, promise, gain, damping = 1e-4, boost = 4
        cdef bint moved = True
        cdef int _
        self.scale.assign(self.free.size(), 0.0)
        with nogil:
            rss = self._evaluate(point)
        for _ in range(max_steps):
            PyErr_CheckSignals()
            with nogil:
                if moved:
                    self._linearize()
                    eliminate(
                        self.gram.data(), self._size(), self.n_waves, DEPENDENT_SHARE
                    )
                    if self._plan_step(point, 1e-12) <= tol * rss:
                        break
                promise = self._plan_step(point, damping)
                if not promise > 1e-16 * rss:
                    break
                trial.assign(point, point + 2 * self.n_tones)
                self._take_step(trial.data())
                trial_rss = self._evaluate(trial.data())
                moved = trial_rss < rss
                if moved:
                    # Nielsen's rule, with a faster fall.
                    gain = 2 * (rss - trial_rss) / promise - 1
                    damping *= max(0.1, 1 - gain * gain * gain)
                    rss, boost = trial_rss, 4
                    self._take_step(point)
                else:
                    damping, boost = boost * max(damping, 1e-6), 2 * boost
        else:
            return rss, False
        return rss, True

    def basis(self, const double[:, ::1] tones):
        """Return orthonormal rows for the linearized model, and last its residual."""
        self._prepare(tones.shape[0])
        cdef int i, size = self._size()
        cdef Py_ssize_t j
        result = np.empty((self.n_base + size, self.n))
        cdef double[:, ::1] out = result
        cdef double* row
        cdef double factor
        with nogil:
            self._evaluate(&tones[0, 0])
            self._linearize()
            eliminate(self.gram.data(), size, size - 1, BASIS_SHARE)
            self.gram[size * size - 1] = 1
            out[:self.n_base] = self.base
            out[self.n_base:] = self.rows[:size]
            for i in range(size):
                row = &out[self.n_base + i, 0]
                subtract_rows(
                    &self.gram[i * size], &out[self.n_base, 0], i, row, 1, self.n
                )
                factor = self.gram[i * size + i]
                factor = 1 / factor if factor > 0 else 0.0
                for j in range(self.n):
                    row[j] *= factor
        return result

    def linearization(self, const double[:, ::1] tones):
        """Return the waves' coefficients, the rows' Gram matrix and their overlaps."""
        self._prepare(tones.shape[0])
        self._evaluate(&tones[0, 0])
        self._linearize()
        cdef int size = self._size()
        return (
            np.array(self.coefficients),
            np.array(self.gram).reshape(size, size),
            np.array(self.overlaps).reshape(size, self.n_base)[:size - 1],
        )

    cdef inline int _size(self) noexcept nogil:
        return self.n_waves + <int>self.free.size() + 1

    cdef int _prepare(self, int n_tones) except -1:
        cdef int tone
        self.n_tones, self.n_waves = n_tones, 2 * n_tones * self.n_harmonics
        self.free.clear()
        for tone in range(n_tones):
            if tone >= self.n_fixed:
                self.free.push_back(2 * tone)
            if self.damped:
                self.free.push_back(2 * tone + 1)
        cdef int size = self._size()
        if size > self.rows.shape[0]:
            self.waves = np.empty((self.n_waves, self.n))
            self.rows = np.empty((size, self.n))
        self.overlaps.resize(size * self.n_base)
        self.gram.resize(size * size)
        self.system.resize(size * size)
        self.coefficients.resize(self.n_waves)
        self.step.resize(self.free.size())
        return 0

    cdef void _remove_base(self, int first, int count) noexcept nogil:
        cdef double* shares = self.overlaps.data() + first * self.n_base
        cdef double* rows = &self.rows[first, 0]
        inner_products(rows, count, &self.base[0, 0], self.n_base, self.n, shares)
        subtract_rows(shares, &self.base[0, 0], self.n_base, rows, count, self.n)

    cdef void _fill_waves(
        self, int tone, double frequency, double growth, double* scratch
    ) noexcept nogil:
        cdef const double* u = &self.u[0]
        cdef bint by_blocks = self.is_even and fabs(growth) * BLOCK < self.n - 1
        cdef int harmonic, row = 2 * tone * self.n_harmonics
        if not by_blocks:
            fill_envelope(u, &self.weight[0], self.n, growth, scratch)
        for harmonic in range(1, self.n_harmonics + 1):
            if by_blocks:
                fill_even_wave(
                    u, &self.weight[0], self.n, harmonic * frequency, growth,
                    &self.waves[row, 0], &self.waves[row + 1, 0],
                )
            else:
                fill_wave(
                    u, scratch, self.n, harmonic * frequency,
                    &self.waves[row, 0], &self.waves[row + 1, 0],
                )
            row += 2

    cdef double _evaluate(self, const double* tones) noexcept nogil:
        """Fit the coefficients, and leave the residual in the row after the waves."""
        cdef int tone, i, row, one = 1, size = self.n_waves + 1
        cdef double* residual = &self.rows[self.n_waves, 0]
        cdef double* gram = self.system.data()
        cdef double energy
        for tone in range(self.n_tones):
            self._fill_waves(tone, tones[2 * tone], tones[2 * tone + 1], residual)
        self.rows[:self.n_waves] = self.waves[:self.n_waves]
        self._remove_base(0, self.n_waves)
        self.rows[self.n_waves, :] = self.target
        inner_products(&self.rows[0, 0], size, &self.rows[0, 0], size, self.n, gram)
        for row in range(self.n_waves):
            energy = gram[(row ^ 1) * (size + 1)]
            for i in range((row & ~1) * self.n_base, ((row | 1) + 1) * self.n_base):
                energy += self.overlaps[i] * self.overlaps[i]
            if gram[row * (size + 1)] < VANISHING_SHARE * energy:
                gram[row * (size + 1)] = 0
                self.rows[row, :] = 0
        eliminate(gram, size, self.n_waves, DEPENDENT_SHARE)
        solve_bordered(gram, size, self.coefficients.data())
        subtract_rows(
            self.coefficients.data(), &self.rows[0, 0], self.n_waves,
            residual, 1, self.n,
        )
        return ddot(&self.n, residual, &one, residual, &one)

    cdef void _linearize(self) noexcept nogil:
        """Add the derivatives to the last evaluation, and form the Gram matrix."""
        cdef int k, harmonic, wave, size = self._size()
        cdef Py_ssize_t i
        cdef double a, b
        cdef double* row
        cdef const double* u = &self.u[0]
        cdef const double* sines
        cdef const double* cosines
        if not self.free.empty():
            self.rows[size - 1, :] = self.rows[self.n_waves, :]
        for k in range(<int>self.free.size()):
            self.rows[self.n_waves + k, :] = 0
            row = &self.rows[self.n_waves + k, 0]
            for harmonic in range(self.n_harmonics):
                wave = 2 * (self.free[k] // 2 * self.n_harmonics + harmonic)
                sines, cosines = &self.waves[wave, 0], &self.waves[wave + 1, 0]
                a, b = self.coefficients[wave], self.coefficients[wave + 1]
                if self.free[k] % 2 == 0:
                    a, b = -2 * M_PI * (harmonic + 1) * b, 2 * M_PI * (harmonic + 1) * a
                for i in range(self.n):
                    row[i] += u[i] * (a * sines[i] + b * cosines[i])
        self._remove_base(self.n_waves, <int>self.free.size())
        inner_products(
            &self.rows[0, 0], size, &self.rows[0, 0], size, self.n, self.gram.data()
        )

    cdef double _plan_step(self, const double* tones, double damping) noexcept nogil:
        """Solve for `step`, and return the fall in the RSS that it promises."""
        cdef int i, j, kind, count = <int>self.free.size(), size = self._size()
        cdef const double* reduced = &self.gram[self.n_waves * (size + 1)]
        cdef const double* slopes = reduced + count * size
        cdef double* system = self.system.data()
        cdef double value, promise = 0
        for i in range(count + 1):
            for j in range(i + 1):
                system[i * (count + 1) + j] = reduced[i * size + j]
        for i in range(count):
            self.scale[i] = max(0.5 * self.scale[i], reduced[i * (size + 1)])
            system[i * (count + 2)] += damping * self.scale[i]
            value, kind = tones[self.free[i]], self.free[i] % 2
            if (
                value <= self.lower[kind] if slopes[i] < 0
                else value >= self.upper[kind]
            ):
                system[i * (count + 2)] = 0
        eliminate(system, count + 1, count, DEPENDENT_SHARE)
        solve_bordered(system, count + 1, self.step.data())
        for i in range(count):
            value = self.step[i]
            promise += value * (slopes[i] + damping * self.scale[i] * value)
        return promise

    cdef void _take_step(self, double* tones) noexcept nogil:
        cdef int i, at
        for i in range(<int>self.free.size()):
            at = self.free[i]
            tones[at] = min(
                max(tones[at] + self.step[i], self.lower[at % 2]), self.upper[at % 2]
            )
