"""The keys of `mnn` and `2nn`, from a row's squared distances to its k nearest, nearest first."""

from libc.math cimport INFINITY, frexp
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from .heap cimport Key


cdef inline Key key_of(const double* distances, int k, bint multiply) noexcept nogil:
    if multiply:
        return product_key(distances, k)
    return Key(distances[0], distances[1] if k > 1 else 0)


cdef inline double mantissa_of(double value, int* exponent) noexcept nogil:
    """`frexp` for 0 or a positive normal number, without the call."""
    cdef uint64_t bits
    memcpy(&bits, &value, sizeof(bits))
    exponent[0] = <int>(bits >> 52) - 1022
    bits = bits & ((1ULL << 52) - 1) | (1022ULL << 52) if bits else 0
    memcpy(&value, &bits, sizeof(bits))
    return value


cdef inline Key product_key(const double* factors, int count) noexcept nogil:
    """The product as (exponent + mantissa, mantissa), which sorts as it does and cannot underflow."""
    cdef double product = 1, exponent = 0
    cdef int i, shift
    for i in range(count):
        if 1e-300 < product * factors[i] < 1e300:
            product *= factors[i]
        else:
            product = frexp(product, &shift)
            exponent += shift
            product *= frexp(factors[i], &shift)
            exponent += shift
    product = mantissa_of(product, &shift)
    return Key(exponent + shift + product if product else -INFINITY, product)
