"""The loops around the FFT of a scan, and the frequency objective without an FFT.

Both give the drop in the RSS when one tone joins a model. The model comes as `rows`:
orthonormal vectors that span it, and last the residual.
"""

cimport cython
from libc.math cimport M_PI, NAN, fabs, sin
from libc.stdlib cimport calloc, free
from scipy.linalg.cython_blas cimport ddot

from sklearn_globopt._core._function cimport CompiledFunction
from sklearn_globopt.estimators._sinusoid._waves cimport (
    drop_in_error,
    fill_envelope,
    fill_wave,
)

import numpy as np

cdef enum:
    # On a grid of four points a cycle, aliases are at most 3 ** -ORDER of the signal.
    ORDER = 8
    BLOCK = 512

# These shares of a wave's energy are added to it. They outweigh the error of the sums
# where the wave almost lies in the model.
cdef double EXACT_RIDGE = 1e-8
cdef double CLOCK_RIDGE = 1e-5
cdef double SPREAD_RIDGE = 1e-4
cdef double DIFFERENCE_STEP = 1e-4


def make_envelope(const double[::1] u, const double[::1] weight, double growth):
    """Return the weighted envelope of a tone, which peaks at one end of the record."""
    envelope = np.empty(u.shape[0])
    cdef double[::1] out = envelope
    fill_envelope(&u[0], &weight[0], u.shape[0], growth, &out[0])
    return envelope


cdef inline void fill_spline(double x, double* out) noexcept nogil:
    """The B-spline's values at the ORDER grid points around x, which is in [0, 1)."""
    cdef int degree, j
    cdef double carried, value
    out[0] = 1.0 / 5040
    for degree in range(1, ORDER):
        carried = 0
        for j in range(degree):
            value = out[j]
            out[j] = carried + (j + 1 - x) * value
            carried = (x + (degree - 1 - j)) * value
        out[degree] = carried


@cython.final
cdef class Grid:
    """A periodic grid on which FFTs give the drop at one growth rate.

    Samples from `first` on, as many as `envelope` has, lie at ``scale * positions``.
    If `on_clock`, those are whole numbers; otherwise a B-spline spreads each sample.
    The frequencies of interest are the FFT's bins `low` to `high`. Single
    precision is enough to rank peaks.
    """

    cdef const double[::1] positions, envelope
    cdef readonly Py_ssize_t size, low, high
    cdef Py_ssize_t first
    cdef double scale, energy
    cdef bint on_clock
    # What undoes the spline in each bin; empty on a clock.
    cdef double[::1] gains

    def __init__(self, positions, scale, on_clock, first, envelope, size, low, high):
        self.positions, self.scale, self.on_clock = positions, scale, on_clock
        self.first, self.envelope = first, envelope
        self.size, self.low, self.high = size, low, high
        cdef Py_ssize_t i
        cdef double x
        for i in range(self.envelope.shape[0]):
            self.energy += self.envelope[i] * self.envelope[i]
        self.energy *= 1 + (CLOCK_RIDGE if self.on_clock else SPREAD_RIDGE)
        if not self.on_clock:
            self.gains = np.empty(high - low + 1)
            for i in range(self.gains.shape[0]):
                x = M_PI * (self.low + i) / self.size
                x = (x / sin(x)) * (x / sin(x)) if x > 0 else 1.0
                self.gains[i] = (x * x) * (x * x)

    def spread(self, const double[:, ::1] rows, Py_ssize_t start, Py_ssize_t stop):
        """Put rows `start` to `stop`, times the envelope, on the grid.

        Row -1 stands for the envelope itself at twice the times.
        """
        grids = np.zeros((stop - start, self.size), np.float32)
        cdef float[:, ::1] out = grids
        with nogil:
            if start < 0:
                self._spread(&self.envelope[0], 0, 1, 2 * self.scale, &out[0, 0])
            if stop > 0:
                self._spread(
                    &rows[max(start, 0), self.first], rows.shape[1],
                    stop - max(start, 0), self.scale, &out[1 if start < 0 else 0, 0],
                )
        return grids

    cdef void _spread(
        self,
        const double* rows,
        Py_ssize_t stride,
        Py_ssize_t n_rows,
        double scale,
        float* out,
    ) noexcept nogil:
        cdef Py_ssize_t i, row, cell, size = self.size
        cdef double spline[ORDER]
        cdef double x, value
        cdef float* line
        cdef int j
        for i in range(self.envelope.shape[0]):
            x = scale * self.positions[self.first + i]
            cell = <Py_ssize_t>x
            if not self.on_clock:
                fill_spline(x - cell, spline)
                cell -= ORDER // 2 - 1
            if cell < 0 or cell >= size:
                cell = (cell + size) % size
            for row in range(n_rows):
                value = self.envelope[i] * rows[row * stride + i]
                line = out + row * size
                if self.on_clock:
                    line[cell] += value
                elif cell + ORDER <= size:
                    for j in range(ORDER):
                        line[cell + j] += value * spline[j]
                else:
                    for j in range(ORDER):
                        line[(cell + j) % size] += value * spline[j]

    def absorb(
        self,
        const float[:, ::1] spectra,
        double[:, ::1] sums,
        bint is_first,
        bint is_last,
    ):
        """Take in the FFTs of `spread`, viewed as reals, in the order of the rows.

        `sums` has three rows and a column for each bin. After the last call, its
        first row holds the drops.
        """
        cdef Py_ssize_t i, row, count = self.high - self.low + 1
        cdef double* energy = &sums[0, 0]
        cdef double* skew_real = &sums[1, 0]
        cdef double* skew_imag = &sums[2, 0]
        cdef const float* line
        cdef double real, imag, gain
        with nogil:
            for row in range(spectra.shape[0]):
                line = &spectra[row, 2 * self.low]
                for i in range(count):
                    gain = 1.0 if self.on_clock else self.gains[i]
                    real, imag = gain * line[2 * i], gain * line[2 * i + 1]
                    if is_first and row == 0:
                        energy[i], skew_real[i], skew_imag[i] = self.energy, real, imag
                    elif is_last and row == spectra.shape[0] - 1:
                        energy[i] = drop_in_error(
                            real, imag, energy[i], skew_real[i], skew_imag[i]
                        )
                    else:
                        energy[i] -= real * real + imag * imag
                        skew_real[i] -= real * real - imag * imag
                        skew_imag[i] -= 2 * real * imag


def highest_peaks(
    const double[::1] drops, double start, double step, double growth, int count
):
    """Return up to `count` local maxima as (drop, frequency, growth), highest first."""
    cdef Py_ssize_t places[64]
    cdef Py_ssize_t i, last = drops.shape[0] - 1
    cdef int j, found = 0
    cdef double least = 0, offset, slope, bend, height
    count = min(count, 63)
    for i in range(last + 1):
        height = drops[i]
        if (
            not height > least
            or (i > 0 and drops[i - 1] >= height)
            or (i < last and drops[i + 1] > height)
        ):
            continue
        j = found
        while j > 0 and drops[places[j - 1]] < height:
            places[j] = places[j - 1]
            j -= 1
        places[j] = i
        found = min(found + 1, count)
        if found == count:
            least = drops[places[count - 1]]
    peaks = []
    for j in range(found):
        i, offset, slope = places[j], 0, 0
        if 0 < i < last:
            slope = 0.5 * (drops[i + 1] - drops[i - 1])
            bend = (drops[i] - drops[i - 1]) + (drops[i] - drops[i + 1])
            offset = slope / bend
        height = drops[i] + 0.5 * slope * offset
        peaks.append((height, start + step * (i + offset), growth))
    return peaks


def distinct_peaks(list peaks, int count):
    """Return the highest peaks that have no higher one within their own width."""
    cdef double frequencies[64]
    cdef double frequency, growth, width
    cdef int j, found = 0
    kept = []
    for peak in sorted(peaks, reverse=True):
        frequency, growth = peak[1], peak[2]
        width = 0.5 + fabs(growth) / (2 * M_PI)
        for j in range(found):
            if fabs(frequency - frequencies[j]) < width:
                break
        else:
            kept.append(peak)
            frequencies[found] = frequency
            found += 1
            if found == min(count, 64):
                break
    return kept


@cython.final
cdef class FrequencyObjective(CompiledFunction):
    """Minus the drop as a function of the frequency, by direct sums."""

    cdef const double[::1] u, envelope
    cdef const double[:, ::1] rows
    cdef Py_ssize_t first

    def __init__(self, u, first, envelope, rows):
        self.u, self.first, self.envelope, self.rows = u, first, envelope, rows
        self.n_features, self.has_gradient = 1, True

    def drop(self, double frequency):
        return -self.value(&frequency)

    cdef double value(self, const double* x) noexcept nogil:
        cdef double sines[BLOCK]
        cdef double cosines[BLOCK]
        cdef Py_ssize_t row, start = 0, last = self.rows.shape[0] - 1
        cdef double* sums = <double*>calloc(2 * (last + 1), sizeof(double))
        if sums == NULL:
            return NAN
        cdef double* line
        cdef double cc = 0, ss = 0, cs = 0, ridge, drop
        cdef int n, one = 1
        while start < self.envelope.shape[0]:
            n = <int>min(<Py_ssize_t>BLOCK, self.envelope.shape[0] - start)
            fill_wave(
                &self.u[self.first + start], &self.envelope[start], n, x[0],
                sines, cosines,
            )
            cc += ddot(&n, cosines, &one, cosines, &one)
            ss += ddot(&n, sines, &one, sines, &one)
            cs += ddot(&n, cosines, &one, sines, &one)
            for row in range(last + 1):
                line = <double*>&self.rows[row, self.first + start]
                sums[2 * row] += ddot(&n, line, &one, cosines, &one)
                sums[2 * row + 1] += ddot(&n, line, &one, sines, &one)
            start += n
        ridge = EXACT_RIDGE * (cc + ss)
        for row in range(last):
            cc -= sums[2 * row] * sums[2 * row]
            ss -= sums[2 * row + 1] * sums[2 * row + 1]
            cs -= sums[2 * row] * sums[2 * row + 1]
        drop = drop_in_error(
            sums[2 * last], sums[2 * last + 1], cc + ss + ridge, cc - ss, 2 * cs
        )
        free(sums)
        return -drop

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        cdef double left = x[0] - DIFFERENCE_STEP, right = x[0] + DIFFERENCE_STEP
        out[0] = (self.value(&right) - self.value(&left)) / (right - left)
