from libc.string cimport memcpy
from libcpp.vector cimport vector


cdef inline object to_array(const vector[double]& numbers):
    import numpy

    array = numpy.empty(numbers.size())
    cdef double[::1] view = array
    if numbers.size():
        memcpy(&view[0], numbers.const_data(), numbers.size() * sizeof(double))
    return array
