cimport cython


@cython.final
cdef class StepCounter:
    cdef object listener
    cdef double next_call
    cdef readonly Py_ssize_t steps
    cdef char padding[64]  # It keeps the counters of two threads in different cache lines.

    cdef int step(self) except -1 nogil
