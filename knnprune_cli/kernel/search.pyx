"""What every exact nearest-neighbour search offers."""


cdef class Search:
    """Rows in an order of the search's choosing, close ones together. A place in that order is a *slot*.

    Any number of threads may `find` at once, as long as none removes. It is quickest when given `together`
    close slots in one call, and takes no more than that.
    """

    def __cinit__(self):
        self.together = 1

    cdef void find(self, Neighbours* found, int count) noexcept nogil:
        """Offer each of `found[:count]` every remaining row that is nearer to it than its horizon."""

    cdef double remoteness(self, int32_t slot) noexcept nogil:
        """A guess, above 0, at how far away a row's neighbours are, compared with those of close slots."""
        return 1

    cdef void remove(self, int32_t slot) noexcept nogil:
        """Leave `slot` out of later searches."""
