# The numbers of `_result.Status` that compiled loops return.
cdef enum:
    FINISHED = 0
    MAXFEV = 1
    MAXITER = 2
    MAXTIME = 3
    F_TARGET = 4
    UNBOUNDED = 6
    RUNNING = 11
    CALLBACK = 99
