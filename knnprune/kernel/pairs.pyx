"""Dominance tests on a small sample of rows, for many different sets of columns, by bit sets.

Every pair of rows is compared once in each column. A test on a set of columns is then an AND of bit sets. A
*choice* has an entry for each column: 1 if it is minimized, -1 if it is maximized, and 0 if it is left out.

no_worse : (rows, 2 × columns, WORDS). Bit j of `no_worse[i, 2 × column + is maximized]` says that row j is at
    least as good as row i in that column, and is in the same set.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int8_t, uint64_t

cdef enum:
    WORDS = 4
    ROWS = 64 * WORDS
    SPARE_DOMINATED = 4

cdef enum Status:
    NONDOMINATED
    DOMINATED
    COPY  # of an earlier row

MOST_ROWS = ROWS


@cython.final
cdef class Pairs:
    """The comparisons of up to MOST_ROWS rows. One thread at a time may use it.

    values : (rows, columns), IN. There is at least one column, and no NaN.
    sets : (rows,) or None, IN. Only rows with the same number are compared.
    """

    cdef uint64_t[:, :, ::1] no_worse
    cdef int rows, size
    cdef int32_t[::1] chosen  # The current choice, as `size` indices into axis 1 of `no_worse`.
    cdef readonly object ranks
    """(columns, rows). For each value, the number of lower ones minus the number of higher ones."""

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
                self.compare_column(&columns[column, 0], &orders[column, side * (self.rows - 1)],
                                    1 - 2 * side, 2 * column + side, &ranks[column, 0])
        if sets is not None:
            same_set = np.zeros((self.rows, 1, ROWS), bool)
            same_set[:, 0, :self.rows] = sets[:, None] == sets
            bits = np.asarray(self.no_worse)
            bits &= np.packbits(same_set, axis=2, bitorder="little").view("<u8")

    cdef void compare_column(self, const double* values, const Py_ssize_t* order, int step, int side_index,
                             int32_t* ranks) noexcept nogil:
        """Fill `no_worse` for one column and direction, going through the rows from the best.

        values : (rows,), IN
        order : (rows,), IN. It points at the best row, and is read with the stride `step`.
        ranks : (rows,), INOUT
        """
        cdef uint64_t seen[WORDS]
        cdef int i, ahead = 0, word
        for word in range(WORDS):
            seen[word] = 0
        for i in range(self.rows):
            while ahead < self.rows and values[order[ahead * step]] == values[order[i * step]]:
                seen[order[ahead * step] >> 6] |= 1ULL << (order[ahead * step] & 63)
                ahead += 1
            for word in range(WORDS):
                self.no_worse[order[i * step], side_index, word] = seen[word]
            ranks[order[i * step]] += step * ahead

    def count_dominated(self, const int8_t[::1] choice):
        """Count the distinct rows that another row dominates.

        choice : (columns,), IN
        """
        self.choose(&choice[0])
        return self.dominated_rows(1)

    def orient(self, int8_t[:, ::1] choices, const double[::1] turn_costs, int most_turned, double share):
        """Set the directions of each choice so that few rows are dominated.

        A dominated row costs 1, and the cheapest directions win. Beyond `most_turned` columns, the only
        alternative that is tried is to minimize all. Returns a mask, (count,), of the choices that leave at
        most a `share` of the rows dominated.

        choices : (count, columns), INOUT
        turn_costs : (columns,), IN. The cost of reversing each column's direction.
        """
        near_fronts = np.zeros(choices.shape[0], bool)
        cdef Py_ssize_t at
        for at in range(choices.shape[0]):
            if self.best_directions(&choices[at, 0], &turn_costs[0], most_turned, share):
                near_fronts[at] = True
        return near_fronts

    cdef bint best_directions(self, int8_t* choice, const double* turn_costs, int most_turned,
                              double share) noexcept nogil:
        """Do the work of `orient` for one choice.

        choice : (columns,), INOUT
        turn_costs : (columns,), IN
        """
        cdef double cost, least = INFINITY
        cdef int flips, best = 0, i, dominated
        self.choose(choice)
        cdef bint tries_all = self.size <= most_turned
        for flips in range(1 << self.size if tries_all else 2):
            cost = self.apply_directions(choice, flips, tries_all, turn_costs)
            if cost < least:
                dominated = self.dominated_rows(share)
                if dominated <= share * self.rows and cost + dominated < least:
                    least, best = cost + dominated, flips
        self.apply_directions(choice, best, tries_all, turn_costs)
        for i in range(self.size):
            choice[self.chosen[i] >> 1] = -1 if self.chosen[i] & 1 else 1
        return least < INFINITY

    cdef double apply_directions(self, const int8_t* choice, int flips, bint tries_all,
                                 const double* turn_costs) noexcept nogil:
        """Reverse the chosen columns that have a bit in `flips`, and return the cost of that.

        choice, turn_costs : (columns,), IN
        """
        cdef double cost = 0
        cdef int i, column, is_turned
        for i in range(self.size):
            column = self.chosen[i] >> 1
            is_turned = (flips >> i) & 1 if tries_all else flips & (choice[column] < 0)
            self.chosen[i] = 2 * column + ((choice[column] < 0) ^ is_turned)
            cost += turn_costs[column] if is_turned else 0
        return cost

    def survey(self, const int8_t[:, ::1] choices):
        """Count the rows of each choice by their status, and measure how much each column matters.

        It returns four arrays. The first two, (count,), are the distinct rows and the dominated among them.
        The others, (count, columns), count the non-dominated rows that would be dominated without that
        column, and without both it and the next chosen one.

        choices : (count, columns), IN
        """
        totals = np.zeros((2, choices.shape[0]), np.int32)
        by_columns = np.zeros((2, choices.shape[0], choices.shape[1]), np.int32)
        cdef int32_t[:, ::1] counts = totals
        cdef int32_t[:, :, ::1] freed = by_columns
        cdef Py_ssize_t at
        cdef int row
        cdef Status status
        with nogil:
            for at in range(choices.shape[0]):
                self.choose(&choices[at, 0])
                for row in range(self.rows):
                    status = self.status_of(row)
                    counts[0, at] += status != COPY
                    counts[1, at] += status == DOMINATED
                    if status == NONDOMINATED:
                        self.count_freed(row, &freed[0, at, 0], &freed[1, at, 0])
        return *totals, *by_columns

    cdef void count_freed(self, int row, int32_t* by_one_column, int32_t* by_two_columns) noexcept nogil:
        """Add a non-dominated row to the last two results of `survey`.

        by_one_column, by_two_columns : (columns,), INOUT
        """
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
        """Make this the current choice.

        choice : (columns,), IN
        """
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
            count += self.status_of(row) == DOMINATED
            if count > SPARE_DOMINATED + 1.5 * share * row:
                return self.rows
        return count

    cdef Status status_of(self, int row) noexcept nogil:
        cdef uint64_t no_worse_rows[WORDS]
        cdef uint64_t equals[WORDS]
        cdef uint64_t earlier = 0, better = 0
        cdef const uint64_t* bits = &self.no_worse[row, 0, 0]
        cdef int i, word
        for word in range(WORDS):
            no_worse_rows[word] = equals[word] = ~0ULL
        for i in range(self.size):
            for word in range(WORDS):
                no_worse_rows[word] &= bits[self.chosen[i] * WORDS + word]
                equals[word] &= bits[(self.chosen[i] ^ 1) * WORDS + word]
        for word in range(WORDS):
            equals[word] &= no_worse_rows[word]
            better |= no_worse_rows[word] ^ equals[word]
        for word in range(row >> 6):
            earlier |= equals[word]
        if earlier or equals[row >> 6] & ((1ULL << (row & 63)) - 1):
            return COPY
        return DOMINATED if better else NONDOMINATED
