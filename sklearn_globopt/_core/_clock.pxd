cdef extern from *:
    """
    #include <chrono>
    static double steady_seconds() {
        using namespace std::chrono;
        return duration<double>(steady_clock::now().time_since_epoch()).count();
    }
    """
    double steady_seconds() noexcept nogil
