from libc.stdint cimport uint16_t, uint32_t


cdef extern from "lanes.h" nogil:
    enum:
        LEAF_ROWS
        FAN_OUT

    ctypedef struct Query:
        const double* values
        int stride
        int objectives

    ctypedef struct QuantizedQueries:
        const uint32_t* values
        const uint16_t* limits
        int objectives

    ctypedef uint32_t (*Scan)(const double*, const Query*, double, double*) noexcept nogil
    ctypedef uint32_t (*Filter)(const uint16_t*, const QuantizedQueries*, uint32_t, uint32_t*) noexcept nogil

    ctypedef struct Metric:
        Scan rows
        Scan boxes
        Filter quantized

    int lowest_bit(uint32_t mask)
    void prefetch(const void* address)
