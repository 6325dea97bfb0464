"""A binary min-heap of rows, in an array that the caller owns.

Invariant: no entry goes before its parent. Entries go by key, and among equal keys the later row goes first.
"""

from cpython.mem cimport PyMem_Malloc
from libc.stdint cimport int32_t


cdef struct Key:
    double major
    double minor


cdef struct Entry:
    Key key
    int32_t row
    int32_t slot


cdef inline Entry* allocate_entries(Py_ssize_t count) except NULL:
    """Free them with PyMem_Free."""
    cdef Entry* entries = <Entry*>PyMem_Malloc(count * sizeof(Entry))
    if entries == NULL:
        raise MemoryError
    return entries


cdef inline bint goes_before(const Entry* a, const Entry* b) noexcept nogil:
    if a.key.major != b.key.major:
        return a.key.major < b.key.major
    if a.key.minor != b.key.minor:
        return a.key.minor < b.key.minor
    return a.row > b.row


cdef inline Py_ssize_t push(Entry* heap, Py_ssize_t size, Entry entry) noexcept nogil:
    """Add an entry, and return the new size.

    heap : (size + 1,), INOUT
    """
    cdef Py_ssize_t hole = size
    while hole > 0 and goes_before(&entry, &heap[(hole - 1) >> 1]):
        heap[hole] = heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    heap[hole] = entry
    return size + 1


cdef inline void replace_top(Entry* heap, Py_ssize_t size, Entry entry) noexcept nogil:
    """Put an entry in place of the top one.

    heap : (size,), INOUT
    """
    cdef Py_ssize_t hole = 0, child = 1
    # Most entries belong near the bottom, so going all the way down and then back up compares least.
    while child < size:
        if child + 1 < size:
            child += goes_before(&heap[child + 1], &heap[child])
        heap[hole] = heap[child]
        hole = child
        child = 2 * hole + 1
    push(heap, hole, entry)


cdef inline Py_ssize_t pop(Entry* heap, Py_ssize_t size) noexcept nogil:
    """Drop the top entry, and return the new size.

    heap : (size,), INOUT
    """
    replace_top(heap, size - 1, heap[size - 1])
    return size - 1
