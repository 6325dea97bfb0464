"""A 64-bit linear congruential generator, which gives the same sequence on every machine."""

from libc.stdint cimport uint64_t


cdef inline Py_ssize_t random_below(uint64_t* seed, Py_ssize_t size) noexcept nogil:
    """Advance `seed`, and return a pseudo-random number below `size`, which must fit in 32 bits."""
    seed[0] = seed[0] * 6364136223846793005ULL + 1442695040888963407ULL
    return ((seed[0] >> 32) * <uint64_t>size) >> 32
