"""The updates of active CMA-ES, with the constants of N. Hansen's tutorial.

A Cholesky factor takes the place of the eigendecomposition, as Krause, Arbonès and
Igel propose in "CMA-ES with optimal covariance update and storage complexity".
"""

cimport cython
from libc.math cimport exp, fabs, floor, log, pow, sqrt

from sklearn_globopt._core._random cimport random_normal
from sklearn_globopt.optimize._local._cholesky cimport factor_row, row_start
from sklearn_globopt.optimize._local._vectors cimport add_multiple, dot

cdef double RIDGE = 1e-15
# Beyond this, folding makes the points uniform and the ranks say nothing.
cdef double MAX_WIDTH = 0.4


cdef inline double fold(double x) noexcept nogil:
    """Reflect at 0 and 1 as often as it takes."""
    return x if 0 <= x <= 1 else fabs(x - 2 * floor(0.5 * x + 0.5))


@cython.final
cdef class AdaptiveGaussian:
    def __init__(self, Py_ssize_t n, uint64_t seed):
        self.n, self._random_state = n, seed

    cdef int reset(
        self, const double* mean, double sigma, Py_ssize_t population
    ) except -1 nogil:
        cdef Py_ssize_t i, n = self.n
        self.population, self.sigma, self._generation = population, sigma, 0
        self.mean.assign(mean, mean + n)
        self.factor.assign(row_start(n), 0.0)
        for i in range(n):
            self.factor[row_start(i) + i] = 1
        self._covariance.assign(self.factor.begin(), self.factor.end())
        self._sigma_path.assign(n, 0.0)
        self._covariance_path.assign(n, 0.0)
        self._mean_step.resize(n)
        self.points.resize(population * n)
        self._normals.resize(population * n)
        self._steps.resize(population * n)
        return self._set_rates()

    cdef void draw(self) noexcept nogil:
        cdef Py_ssize_t i, k, n = self.n
        for k in range(self.population):
            for i in range(n):
                self._normals[k * n + i] = random_normal(&self._random_state)
                self._steps[k * n + i] = dot(
                    &self.factor[row_start(i)], &self._normals[k * n], i + 1
                )
                self.points[k * n + i] = fold(
                    self.mean[i] + self.sigma * self._steps[k * n + i]
                )

    cdef void adapt(self, const Ranked* order) noexcept nogil:
        cdef Py_ssize_t i, k, n = self.n
        cdef double c_s = self._c_sigma, c_c = self._c_c, weight
        cdef double* sigma_path = self._sigma_path.data()
        cdef const double* normal
        self._generation += 1
        for i in range(n):
            self._mean_step[i] = 0
            sigma_path[i] *= 1 - c_s
            self._covariance_path[i] *= 1 - c_c
        cdef double gain = sqrt(c_s * (2 - c_s) * self._mu_eff)
        for k in range(self.population // 2):
            i, weight = order[k].second * n, self._weights[k]
            add_multiple(self._mean_step.data(), weight, &self._steps[i], n)
            add_multiple(sigma_path, gain * weight, &self._normals[i], n)
        add_multiple(self.mean.data(), self.sigma, self._mean_step.data(), n)

        cdef double expected = sqrt(<double>n) * (1 - 0.25 / n + 1 / (21.0 * n * n))
        cdef double length = sqrt(dot(sigma_path, sigma_path, n)) / expected
        cdef double kept = 1 - self._c_1 - self._c_mu * self._weight_sum
        cdef double filled = sqrt(1 - pow(1 - c_s, 2.0 * self._generation))
        if length < (1.4 + 2.0 / (n + 1)) * filled:
            gain = sqrt(c_c * (2 - c_c) * self._mu_eff)
            add_multiple(self._covariance_path.data(), gain, self._mean_step.data(), n)
        else:
            kept += self._c_1 * c_c * (2 - c_c)
        for i in range(row_start(n)):
            self._covariance[i] *= kept
        self._add_outer(self._c_1, self._covariance_path.data())
        for k in range(self.population):
            i, weight = order[k].second * n, self._weights[k]
            if weight < 0:
                normal = &self._normals[i]
                weight *= n / dot(normal, normal, n)
            self._add_outer(self._c_mu * weight, &self._steps[i])
        for i in range(row_start(n)):
            self.factor[i] = self._covariance[i]
        for i in range(n):
            factor_row(self.factor.data(), i, RIDGE)
        self.sigma *= exp(min(c_s / self._d_sigma * (length - 1), 1.0))
        self.sigma *= min(1.0, MAX_WIDTH / self.width())

    cdef double width(self) noexcept nogil:
        cdef double largest = 0
        cdef Py_ssize_t i
        for i in range(self.n):
            largest = max(largest, self._covariance[row_start(i) + i])
        return self.sigma * sqrt(largest)

    cdef int _set_rates(self) except -1 nogil:
        cdef double n = self.n, weight
        cdef double positive = 0, positive_squares = 0
        cdef double negative = 0, negative_squares = 0
        cdef Py_ssize_t k
        self._weights.resize(self.population)
        for k in range(self.population):
            weight = self._weights[k] = log(0.5 * (self.population + 1) / (k + 1))
            if weight > 0:
                positive += weight
                positive_squares += weight**2
            else:
                negative -= weight
                negative_squares += weight**2
        cdef double mu_eff = positive * positive / positive_squares
        self._mu_eff = mu_eff
        self._c_sigma = (mu_eff + 2) / (n + mu_eff + 5)
        self._d_sigma = self._c_sigma + max(1.0, 2 * sqrt((mu_eff - 1) / (n + 1)) - 1)
        self._c_c = (4 + mu_eff / n) / (n + 4 + 2 * mu_eff / n)
        self._c_1 = 2 / ((n + 1.3) ** 2 + mu_eff)
        self._c_mu = min(
            1 - self._c_1, 2 * (mu_eff - 1.75 + 1 / mu_eff) / ((n + 2) ** 2 + mu_eff)
        )
        cdef double negative_total = min(
            1 + self._c_1 / self._c_mu,
            1 + 2 * negative * negative / negative_squares / (mu_eff + 2),
            (1 - self._c_1 - self._c_mu) / (n * self._c_mu),
        )
        self._weight_sum = 1 - negative_total
        for k in range(self.population):
            if self._weights[k] > 0:
                self._weights[k] /= positive
            else:
                self._weights[k] *= negative_total / negative
        return 0

    cdef void _add_outer(self, double weight, const double* vector) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.n):
            add_multiple(
                &self._covariance[row_start(i)], weight * vector[i], vector, i + 1
            )
