"""Shares the trials between the parts, by the terrain and by their recent gains."""

cimport cython

# Shares on the most rugged terrain, against 1 for BASINS.
cdef double LINES_SHARE = 0.8
cdef double HOPS_SHARE = 0.3
cdef double EVOLUTION_SHARE_PER_VARIABLE = 0.5
# What is left of them on smooth terrain. Hops keep more, as they test the terrain.
cdef double CALM = 0.01
cdef double CALM_FOR_HOPS = 0.05
cdef double FIRST_RUGGEDNESS = 0.4
cdef double LEARNING_RATE = 0.4
# A gain adds this many times a part's share, which fades with each idle turn.
cdef double BONUS = 8
cdef double FADE = 0.7
cdef double LINES_DELAY_PER_VARIABLE = 10
cdef double EVOLUTION_DELAY_PER_VARIABLE = 10


@cython.final
cdef class Schedule:
    def __init__(self, Py_ssize_t n_variables):
        self._ruggedness = FIRST_RUGGEDNESS
        self._shares[<int>BASINS], self._shares[<int>HOPS] = 1, HOPS_SHARE
        self._shares[<int>LINES] = LINES_SHARE * max(1.0, n_variables / 8.0)
        self._shares[<int>EVOLUTION] = EVOLUTION_SHARE_PER_VARIABLE * n_variables
        self._debts[<int>LINES] = LINES_DELAY_PER_VARIABLE * n_variables
        self._debts[<int>EVOLUTION] = EVOLUTION_DELAY_PER_VARIABLE * n_variables

    cdef void exclude(self, Part part) noexcept nogil:
        self._shares[<int>part] = 0

    cdef void learn(self, bint looks_rugged) noexcept nogil:
        self._ruggedness += LEARNING_RATE * (looks_rugged - self._ruggedness)

    cdef void reward(self, Part part, bint gained) noexcept nogil:
        self._bonuses[<int>part] = BONUS if gained else FADE * self._bonuses[<int>part]

    cdef void charge(self, Part part, double n_trials) noexcept nogil:
        cdef int other
        cdef double total = 0
        for other in range(N_PARTS):
            total += self._weight(other)
        for other in range(N_PARTS):
            self._debts[other] -= n_trials * self._weight(other) / total
        self._debts[<int>part] += n_trials

    cdef Part most_due(self, const double* pledges) noexcept nogil:
        cdef int part, due = BASINS
        for part in range(N_PARTS):
            if self._shares[part] > 0 and (
                self._debts[part] + pledges[part] < self._debts[due] + pledges[due]
            ):
                due = part
        return <Part>due

    cdef double _weight(self, int part) noexcept nogil:
        if part == BASINS:
            return 1
        cdef double calm = CALM_FOR_HOPS if part == HOPS else CALM
        return (
            self._shares[part]
            * (calm + self._ruggedness * self._ruggedness)
            * (1 + self._bonuses[part])
        )
