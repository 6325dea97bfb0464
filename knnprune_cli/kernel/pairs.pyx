"""Every pair in a sample of rows, compared once in each column, so that a set of columns is quick to try.

A *choice* has an entry for each column: 1 if it is minimized, -1 if it is maximized, and 0 if it is left out.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int32_t, uint64_t

cdef enum:
    WORDS = 4
    ROWS = 64 * WORDS
    SPARE_DOMINATED = 4

cdef enum Standing:
    FREE
    DOMINATED
    COPY  # of an earlier row

MOST_ROWS = ROWS


@cython.final
cdef class Pairs:
    """Bit j of `no_worse[i, 2 × column + is maximized]` says that row j is as good as row i, and in its set.

    The values have a column or more, and no NaN. One thread at a time may use it.
    """

    cdef uint64_t[:, :, ::1] no_worse
    cdef int rows, size
    cdef int32_t[::1] chosen  # The current choice, as `size` places in `no_worse`.
    cdef readonly object ranks
    """By column and row: how many rows are lower, less how many are higher."""

    def __init__(self, values, sets=None):
        if len(values) > ROWS:
            raise ValueError(f"at most {ROWS} rows can be compared")
        cdef const double[:, ::1] columns = np.ascontiguousarray(values.T)
        cdef const Py_ssize_t[:, ::1] orders = np.argsort(columns)
        cdef int32_t[:, ::1] ranks
        cdef int column, side
        self.rows = <int>columns.shape[1]
        self.no_worse = np.zeros((self.rows, 2 * columns.shape[0], WORDS), np.uint64)
        self.chosen = np.empty(columns.shape[0], np.int32)
        self.ranks = ranks = np.zeros((columns.shape[0], self.rows), np.int32)
        for column in range(columns.shape[0] if self.rows else 0):
            for side in range(2):
                self.sweep(&columns[column, 0], &orders[column, side * (self.rows - 1)], 1 - 2 * side,
                           2 * column + side, &ranks[column, 0])
        if sets is not None:
            same_set = np.zeros((self.rows, 1, ROWS), bool)
            same_set[:, 0, :self.rows] = sets[:, None] == sets
            bits = np.asarray(self.no_worse)
            bits &= np.packbits(same_set, axis=2, bitorder="little").view("<u8")

    cdef void sweep(self, const double* values, const Py_ssize_t* order, int step, int place,
                    int32_t* ranks) noexcept nogil:
        """Go through the rows from the best. Each is matched by those before it, and by those that tie."""
        cdef uint64_t seen[WORDS]
        cdef int i, ahead = 0, word
        for word in range(WORDS):
            seen[word] = 0
        for i in range(self.rows):
            while ahead < self.rows and values[order[ahead * step]] == values[order[i * step]]:
                seen[order[ahead * step] >> 6] |= 1ULL << (order[ahead * step] & 63)
                ahead += 1
            for word in range(WORDS):
                self.no_worse[order[i * step], place, word] = seen[word]
            ranks[order[i * step]] += step * ahead

    def count_dominated(self, const int8_t[::1] choice):
        """The distinct rows that another dominates."""
        self.choose(&choice[0])
        return self.dominated_rows(1)

    def orient(self, int8_t[:, ::1] choices, const double[::1] turn_costs, int most_turned, double share):
        """Turn each choice's columns so that few rows are dominated. Returns which leave at most a `share`.

        A dominated row costs 1, and the cheapest way wins. Beyond `most_turned` columns, the only other way
        that is tried is to minimize all.
        """
        near_fronts = np.zeros(choices.shape[0], bool)
        cdef Py_ssize_t at
        for at in range(choices.shape[0]):
            if self.turn(&choices[at, 0], &turn_costs[0], most_turned, share):
                near_fronts[at] = True
        return near_fronts

    cdef bint turn(self, int8_t* choice, const double* turn_costs, int most_turned,
                   double share) noexcept nogil:
        cdef double cost, least = INFINITY
        cdef int way, best = 0, i, dominated
        self.choose(choice)
        cdef bint tries_all = self.size <= most_turned
        for way in range(1 << self.size if tries_all else 2):
            cost = self.point(choice, way, tries_all, turn_costs)
            if cost < least:
                dominated = self.dominated_rows(share)
                if dominated <= share * self.rows and cost + dominated < least:
                    least, best = cost + dominated, way
        self.point(choice, best, tries_all, turn_costs)
        for i in range(self.size):
            choice[self.chosen[i] >> 1] = -1 if self.chosen[i] & 1 else 1
        return least < INFINITY

    cdef double point(self, const int8_t* choice, int way, bint tries_all,
                      const double* turn_costs) noexcept nogil:
        """Point the chosen columns one way, and return its cost. A way has a bit for each column it turns."""
        cdef double cost = 0
        cdef int i, column, is_turned
        for i in range(self.size):
            column = self.chosen[i] >> 1
            is_turned = (way >> i) & 1 if tries_all else way & (choice[column] < 0)
            self.chosen[i] = 2 * column + ((choice[column] < 0) ^ is_turned)
            cost += turn_costs[column] if is_turned else 0
        return cost

    def survey(self, const int8_t[:, ::1] choices):
        """For each choice: its distinct rows, the dominated among them, and how many each column frees.

        Those are two matrices by choice and column: the rows that would be dominated without that column,
        and without it and the next.
        """
        totals = np.zeros((2, choices.shape[0]), np.int32)
        by_columns = np.zeros((2, choices.shape[0], choices.shape[1]), np.int32)
        cdef int32_t[:, ::1] counts = totals
        cdef int32_t[:, :, ::1] freed = by_columns
        cdef Py_ssize_t at
        cdef int row
        cdef Standing standing
        with nogil:
            for at in range(choices.shape[0]):
                self.choose(&choices[at, 0])
                for row in range(self.rows):
                    standing = self.standing_of(row)
                    counts[0, at] += standing != COPY
                    counts[1, at] += standing == DOMINATED
                    if standing == FREE:
                        self.count_freed(row, &freed[0, at, 0], &freed[1, at, 0])
        return *totals, *by_columns

    cdef void count_freed(self, int row, int32_t* by_one_column, int32_t* by_two_columns) noexcept nogil:
        # The rows that are worse than this one in none of the columns, in just one, and in just two.
        cdef uint64_t in_none[WORDS]
        cdef uint64_t in_one[WORDS]
        cdef uint64_t in_two[WORDS]
        cdef uint64_t matches, worse, next_worse, by_one, by_two
        cdef const uint64_t* bits = &self.no_worse[row, 0, 0]
        cdef int i, word, following
        for word in range(WORDS):
            in_none[word], in_one[word], in_two[word] = bits[word] | bits[WORDS + word], 0, 0
        for i in range(self.size):
            for word in range(WORDS):
                matches = bits[self.chosen[i] * WORDS + word]
                in_two[word] = in_two[word] & matches | in_one[word] & ~matches
                in_one[word] = in_one[word] & matches | in_none[word] & ~matches
                in_none[word] &= matches
        for i in range(self.size):
            following, by_one, by_two = self.chosen[i + 1 if i + 1 < self.size else 0], 0, 0
            for word in range(WORDS):
                worse, next_worse = ~bits[self.chosen[i] * WORDS + word], ~bits[following * WORDS + word]
                by_one |= in_one[word] & worse
                by_two |= in_one[word] & (worse | next_worse) | in_two[word] & worse & next_worse
            by_one_column[self.chosen[i] >> 1] += by_one != 0
            by_two_columns[self.chosen[i] >> 1] += by_two != 0

    cdef void choose(self, const int8_t* choice) noexcept nogil:
        cdef int column
        self.size = 0
        for column in range(self.chosen.shape[0]):
            if choice[column]:
                self.chosen[self.size] = 2 * column + (choice[column] < 0)
                self.size += 1

    cdef int dominated_rows(self, double share) noexcept nogil:
        """Count them, or give all rows as soon as far more than a `share` of those so far are dominated."""
        cdef int row, count = 0
        for row in range(self.rows):
            count += self.standing_of(row) == DOMINATED
            if count > SPARE_DOMINATED + 1.5 * share * row:
                return self.rows
        return count

    cdef Standing standing_of(self, int row) noexcept nogil:
        cdef uint64_t rivals[WORDS]
        cdef uint64_t equals[WORDS]
        cdef uint64_t earlier = 0, better = 0
        cdef const uint64_t* bits = &self.no_worse[row, 0, 0]
        cdef int i, word
        for word in range(WORDS):
            rivals[word] = equals[word] = ~0ULL
        for i in range(self.size):
            for word in range(WORDS):
                rivals[word] &= bits[self.chosen[i] * WORDS + word]
                equals[word] &= bits[(self.chosen[i] ^ 1) * WORDS + word]
        for word in range(WORDS):
            equals[word] &= rivals[word]
            better |= rivals[word] ^ equals[word]
        for word in range(row >> 6):
            earlier |= equals[word]
        if earlier or equals[row >> 6] & ((1ULL << (row & 63)) - 1):
            return COPY
        return DOMINATED if better else FREE
