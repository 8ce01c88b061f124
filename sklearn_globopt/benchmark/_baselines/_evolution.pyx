"""The baselines that recombine their members: GA and DE."""

from libc.math cimport lround, pow
from libcpp.algorithm cimport copy_n
from libcpp.vector cimport vector

from sklearn_globopt.benchmark._baselines._population cimport Population, reflect

cdef double GA_CROSSOVER = 0.95, REAL_MUTATION = 0.25, BINARY_MUTATION = 0.2
cdef double CROSSOVER_INDEX = 4
cdef double MUTATION_INDEX = 20  # not in the thesis
cdef int BITS = 16
cdef double LAST_CODE = 2**16 - 1

cdef double DE_WEIGHT = 0.7, DE_CROSSOVER = 0.5


cdef class GeneticAlgorithm(Population):
    """Binary tournaments, crossover and mutation; children replace all parents."""

    cdef Py_ssize_t n_binary

    def __init__(self, n_variables, size, seed):
        super().__init__(n_variables, size, seed)
        # Thesis 2.2.2 codes half of the variables in bits; 2.2.1 has one real one.
        self.n_binary = (n_variables + 1) // 2 if n_variables > 1 else 0

    cdef Py_ssize_t breed(self) except -1 nogil:
        cdef Py_ssize_t i, k
        for i in range(self.size):
            copy_n(self.member(self.tournament()), self.n_variables, self.trial(i))
        for i in range(0, self.size - 1, 2):
            if self.uniform() < GA_CROSSOVER:
                for k in range(self.n_binary):
                    self.cross_bits(self.trial(i) + k, self.trial(i + 1) + k)
                for k in range(self.n_binary, self.n_variables):
                    self.cross_reals(self.trial(i) + k, self.trial(i + 1) + k)
        for i in range(self.size):
            self.mutate(self.trial(i))
        return self.size

    cdef bint select(self) except -1 nogil:
        self.replace_all()
        return True

    cdef Py_ssize_t tournament(self) noexcept nogil:
        cdef Py_ssize_t a = self.pick(self.size)
        cdef Py_ssize_t b = self.pick_other(a)
        return a if self.values[a] <= self.values[b] else b

    cdef void cross_bits(self, double* a, double* b) noexcept nogil:
        cdef long first = lround(a[0] * LAST_CODE), second = lround(b[0] * LAST_CODE)
        cdef long tail = (first ^ second) & ((2 << self.pick(BITS - 1)) - 1)
        a[0], b[0] = (first ^ tail) / LAST_CODE, (second ^ tail) / LAST_CODE

    cdef void cross_reals(self, double* a, double* b) noexcept nogil:
        """Simulated binary crossover."""
        cdef double u = self.uniform()
        cdef double spread = pow(
            2 * u if u < 0.5 else 0.5 / (1 - u), 1 / (CROSSOVER_INDEX + 1)
        )
        cdef double middle = (a[0] + b[0]) / 2, half = spread * (a[0] - b[0]) / 2
        a[0], b[0] = reflect(middle + half), reflect(middle - half)

    cdef void mutate(self, double* x) noexcept nogil:
        cdef Py_ssize_t k
        cdef double u, step
        for k in range(self.n_binary):
            if self.uniform() < BINARY_MUTATION:
                x[k] = (lround(x[k] * LAST_CODE) ^ (1 << self.pick(BITS))) / LAST_CODE
        for k in range(self.n_binary, self.n_variables):
            if self.uniform() < REAL_MUTATION:
                # Polynomial mutation.
                u = self.uniform()
                step = 1 - pow(2 * min(u, 1 - u), 1 / (MUTATION_INDEX + 1))
                x[k] += step if u > 0.5 else -step


cdef class DifferentialEvolution(Population):
    """DE/rand/2/exp."""

    cdef vector[Py_ssize_t] offsets  # 1 to size - 1, in any order

    def __init__(self, n_variables, size, seed):
        if size < 6:
            raise ValueError("Each member needs five others.")
        super().__init__(n_variables, size, seed)
        self.offsets = list(range(1, size))

    cdef Py_ssize_t breed(self) except -1 nogil:
        cdef Py_ssize_t i, j, k, _
        cdef double* donors[5]
        for i in range(self.size):
            for j in range(5):
                k = j + self.pick(self.size - 1 - j)
                self.offsets[j], self.offsets[k] = self.offsets[k], self.offsets[j]
                donors[j] = self.member((i + self.offsets[j]) % self.size)
            copy_n(self.member(i), self.n_variables, self.trial(i))
            k = self.pick(self.n_variables)
            for _ in range(self.n_variables):
                self.trial(i)[k] = donors[0][k] + DE_WEIGHT * (
                    donors[1][k] - donors[2][k] + donors[3][k] - donors[4][k]
                )
                k = (k + 1) % self.n_variables
                if self.uniform() >= DE_CROSSOVER:
                    break
        return self.size
