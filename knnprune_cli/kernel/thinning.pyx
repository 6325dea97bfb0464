"""Removes the most crowded row again and again, by the measures `mnn` and `2nn`.

Removing a row can only raise the other rows' keys. So an old key is a floor for the current one, and a row
needs attention only when its floor comes up. That allows work in rounds: `renew` brings the floors below a
threshold up to date, in slot order and on many threads, and `remove` then takes those rows in key order.
"""

import numpy as np

cimport cython
from cpython.mem cimport PyMem_Free
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t

from .heap cimport Entry, Key, allocate_entries, pop, push
from .keys cimport key_of
from .lanes cimport prefetch
from .pulse cimport Pulse
from .search cimport MOST_TOGETHER, Neighbours, Search, horizon

cdef enum:
    LOOK_AHEAD = 6
    SMALLEST_CACHE = 6


@cython.final
cdef class Thinning:
    """The rows of one search, keyed on their `k` nearest remaining rows.

    `floors` holds a floor for the major part of each row's key: -inf when nothing is known, and inf for a row
    that must stay. A row that has been searched has a cache of some more than k neighbours, nearest first.
    Invariant: no remaining row outside a cache is nearer than its last distance.
    """

    cdef Search search
    cdef int k, cache_size
    cdef double spare_reach
    cdef bint multiply
    cdef readonly Py_ssize_t remaining
    cdef int32_t vacant  # one past the last slot, and never alive
    cdef uint8_t[::1] alive, searched
    cdef double[::1] majors, minors
    cdef double[:, ::1] distances
    cdef int32_t[:, ::1] neighbours

    def __init__(self, Search search, const double[::1] floors, int k, bint multiply):
        cdef Py_ssize_t rows = search.row_at.shape[0]
        cdef uint8_t[:, ::1] flags = np.zeros((2, rows + 1), np.uint8)
        cdef double[:, ::1] keys = np.empty((2, rows))
        self.search, self.k, self.multiply, self.remaining = search, k, multiply, rows
        # Where searches range widely they are dear, and a little more reach takes in many more rows.
        self.cache_size = max((3 if search.ranges_widely else 2) * k + 1, SMALLEST_CACHE)
        self.spare_reach = 1.03 if search.ranges_widely else 1.25
        self.vacant = <int32_t>rows
        self.alive, self.searched, self.majors, self.minors = flags[0], flags[1], keys[0], keys[1]
        self.distances = np.empty((rows, self.cache_size))
        self.neighbours = np.empty((rows, self.cache_size), np.int32)
        self.admit(&floors[0])

    cdef void admit(self, const double* floors) noexcept nogil:
        cdef Py_ssize_t slot
        for slot in range(self.vacant):
            self.alive[slot] = True
            self.majors[slot] = floors[self.search.row_at[slot]]

    @property
    def floors(self):
        """The floors as they stand, in slot order, with inf for removed rows too."""
        return np.asarray(self.majors)

    def survivors(self):
        """The remaining rows, ascending, and their floors."""
        cdef Py_ssize_t slot, row, count = 0
        cdef int32_t[::1] slot_of = np.full(self.vacant, self.vacant, np.int32)
        rows, floors = np.empty(self.remaining, np.intp), np.empty(self.remaining)
        cdef Py_ssize_t[::1] row_view = rows
        cdef double[::1] floor_view = floors
        with nogil:
            for slot in range(self.vacant):
                if self.alive[slot]:
                    slot_of[self.search.row_at[slot]] = <int32_t>slot
            for row in range(self.vacant):
                if slot_of[row] != self.vacant:
                    row_view[count], floor_view[count] = row, self.majors[slot_of[row]]
                    count += 1
        return rows, floors

    def renew(self, const Py_ssize_t[::1] due, double threshold,
              Py_ssize_t start, Py_ssize_t stop, Pulse pulse):
        """Make the floor of each slot in `due[start:stop]` its key, or else higher than `threshold`."""
        if start == stop:
            return
        with nogil:
            self.renew_slots(&due[start], stop - start, threshold, pulse)

    def remove(self, const Py_ssize_t[::1] due, double threshold, Py_ssize_t target, Pulse pulse):
        """Remove rows until `target` remain or every key is above `threshold`.

        `due` lists the renewed slots whose floors are at most `threshold`, lowest first.
        """
        cdef Py_ssize_t count = due.shape[0], i
        cdef Entry* queue = allocate_entries(2 * count)
        try:
            with nogil:
                for i in range(count):
                    queue[i] = self.entry_of(due[i])
                self.remove_in_order(queue, count, queue + count, 0, threshold, target, pulse)
        finally:
            PyMem_Free(queue)

    def finish(self, Py_ssize_t n, Pulse pulse):
        """Remove rows until `n` remain, in one call for when they are few, and return those, ascending."""
        rows = np.empty(self.remaining, np.intp)
        cdef Py_ssize_t[::1] due = rows
        cdef Entry* heap = allocate_entries(self.remaining)
        cdef Py_ssize_t count, i
        try:
            with nogil:
                while self.remaining > n:
                    self.k = <int>min(self.k, self.remaining - 1)
                    # The rows that must stay go once all others are gone.
                    count = self.list_slots(DBL_MAX, &due[0]) or self.list_slots(INFINITY, &due[0])
                    self.renew_slots(&due[0], count, DBL_MAX, pulse)
                    for i in range(count):
                        push(heap, i, self.entry_of(due[i]))
                    self.remove_in_order(NULL, 0, heap, count, DBL_MAX, max(n, self.k), pulse)
                for i in range(self.list_slots(INFINITY, &due[0])):
                    due[i] = self.search.row_at[due[i]]
        finally:
            PyMem_Free(heap)
        rows = rows[:n]
        rows.sort()
        return rows

    cdef Py_ssize_t list_slots(self, double threshold, Py_ssize_t* slots) noexcept nogil:
        """List and count the remaining rows whose floors are at most `threshold`."""
        cdef Py_ssize_t count = 0, slot
        for slot in range(self.vacant):
            if self.alive[slot] and self.majors[slot] <= threshold:
                slots[count] = slot
                count += 1
        return count

    cdef inline Entry entry_of(self, Py_ssize_t slot) noexcept nogil:
        return Entry(Key(self.majors[slot], self.minors[slot]), self.search.row_at[slot], <int32_t>slot)

    cdef int renew_slots(self, const Py_ssize_t* due, Py_ssize_t size, double threshold,
                         Pulse pulse) except -1 nogil:
        cdef double reach = INFINITY
        cdef Key key = Key(0, 0)
        cdef int32_t stale[MOST_TOGETHER]
        cdef Py_ssize_t i
        cdef int count = 0
        for i in range(size):
            self.prefetch_cache(due[min(i + LOOK_AHEAD, size - 1)])
            if self.recall(due[i], threshold, &key):
                self.majors[due[i]], self.minors[due[i]] = key.major, key.minor
            else:
                stale[count] = <int32_t>due[i]
                count += 1
                pulse.beat()
            if count == self.search.together or (count and i == size - 1):
                # The next slots lie close by, so their neighbours are about as far away.
                reach = self.refill(stale, count, reach) * self.spare_reach
                count = 0
        return 0

    cdef int remove_in_order(self, const Entry* queue, Py_ssize_t count, Entry* heap, Py_ssize_t size,
                             double threshold, Py_ssize_t target, Pulse pulse) except -1 nogil:
        """Rows come from a sorted queue, which lets their caches be fetched ahead, and from a heap.

        Tied and risen keys go into the heap.
        """
        cdef Py_ssize_t taken = 0
        cdef Entry entry
        while (size or taken < count) and self.remaining > target:
            if taken == count or (size and heap[0].key.major < queue[taken].key.major):
                entry = heap[0]
                size = pop(heap, size)
            else:
                entry = queue[taken]
                taken += 1
                self.prefetch_cache(queue[min(taken + LOOK_AHEAD, count - 1)].slot)
                if (size and heap[0].key.major == entry.key.major) or (
                    taken < count and queue[taken].key.major == entry.key.major
                ):
                    size = push(heap, size, entry)
                    continue
            self.remove_unless_risen(&entry, threshold)
            if entry.key.major <= threshold:
                size = push(heap, size, entry)
            pulse.beat()
        return 0

    cdef inline void remove_unless_risen(self, Entry* lowest, double threshold) noexcept nogil:
        """Deal with the row whose floor is lowest of all, and leave its new floor in the entry."""
        cdef Key key = Key(0, 0)
        if not self.recall(lowest.slot, threshold, &key):
            self.refill(&lowest.slot, 1, self.reach_of(lowest.slot) * self.spare_reach * self.spare_reach)
            key = Key(self.majors[lowest.slot], self.minors[lowest.slot])
        if key.major == lowest.key.major and key.minor == lowest.key.minor:
            self.search.remove(lowest.slot)
            self.alive[lowest.slot] = False
            self.remaining -= 1
            key.major = INFINITY
        lowest.key = key
        self.majors[lowest.slot] = key.major

    cdef inline double reach_of(self, int32_t slot) noexcept nogil:
        return self.distances[slot, self.cache_size - 1] / self.search.remoteness(slot)

    cdef inline void prefetch_cache(self, Py_ssize_t slot) noexcept nogil:
        prefetch(&self.neighbours[slot, 0])
        prefetch(&self.neighbours[slot, self.cache_size - 1])
        prefetch(&self.distances[slot, 0])
        prefetch(&self.distances[slot, self.cache_size - 1])

    cdef inline bint recall(self, Py_ssize_t slot, double threshold, Key* key) noexcept nogil:
        """Whether the cache gives a row's key, or else a floor above `threshold`, which is as good."""
        if not self.searched[slot]:
            return False
        cdef double* distances = &self.distances[slot, 0]
        cdef int32_t* neighbours = &self.neighbours[slot, 0]
        cdef const uint8_t* alive = &self.alive[0]
        cdef int count = 0, place
        cdef int32_t neighbour
        # Close the gaps that removed rows left, with no branch to mispredict.
        for place in range(self.cache_size):
            neighbour = neighbours[place]
            neighbours[place] = self.vacant
            neighbours[count], distances[count] = neighbour, distances[place]
            count += alive[neighbour]
        for place in range(count, self.k):
            distances[place] = distances[self.cache_size - 1]
        key[0] = key_of(distances, self.k, self.multiply)
        return count >= self.k or key.major > threshold

    cdef double refill(self, const int32_t* slots, int count, double reach) noexcept nogil:
        """Search anew for some rows' keys, and return how far their caches reach on average.

        `reach` guesses how far to look; a bad guess costs only time. Both are in units of remoteness.
        """
        cdef Neighbours found[MOST_TOGETHER]
        cdef int32_t fell_short[MOST_TOGETHER]
        cdef double total = 0, guess
        cdef int missed = 0, i, place
        cdef Key key
        for i in range(count):
            found[i].distances, found[i].slots = &self.distances[slots[i], 0], &self.neighbours[slots[i], 0]
            found[i].last, found[i].own_slot = self.cache_size - 1, slots[i]
            guess = reach * self.search.remoteness(slots[i])
            for place in range(self.cache_size):
                found[i].distances[place], found[i].slots[place] = guess, self.vacant
        self.search.find(found, count)
        for i in range(count):
            if found[i].slots[self.k - 1] == self.vacant:
                fell_short[missed] = slots[i]
                missed += 1
            else:
                key = key_of(found[i].distances, self.k, self.multiply)
                self.majors[slots[i]], self.minors[slots[i]] = key.major, key.minor
                self.searched[slots[i]] = True
                total += horizon(&found[i]) / self.search.remoteness(slots[i])
        if missed:
            total += missed * self.refill(fell_short, missed, INFINITY)
        return total / count
