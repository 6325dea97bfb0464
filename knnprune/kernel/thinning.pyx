"""The removal loop of the measures `mnn` and `2nn`: remove the most crowded row, again and again.

The method is from Kukkonen and Deb, "A Fast and Effective Method for Pruning of Non-Dominated Solutions in
Many-Objective Problems" (2006). A row's *key* is its crowding measure, computed from the squared distances to
its k nearest remaining rows. The row with the lowest key is removed first.

Keys are evaluated lazily. Removing a row can only raise the other rows' keys, so an old key is a lower bound
of the current one, and a row needs attention only when its bound is the lowest. That allows work in rounds.
First `update` brings the bounds below a threshold up to date, in slot order and on many threads. Then
`remove` takes those rows in the order of their keys.

The arrays of `Thinning` are indexed by slot:

majors, minors : (rows,). The two parts of each key. `majors` holds the lower bounds.
alive, searched : (rows + 1,). Whether a row remains, and whether its cache has been filled.
neighbours, distances : (rows, cache_size). Each row's cache of more than k neighbours, nearest first. No
    remaining row outside a cache is nearer than the cache's last distance.
"""

import numpy as np

cimport cython
from cpython.mem cimport PyMem_Free
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, frexp
from libc.stdint cimport int32_t, uint64_t, uint8_t
from libc.string cimport memcpy, memmove

from .heap cimport Entry, Key, allocate_entries, goes_before, pop, push
from .lanes cimport prefetch
from .progress cimport StepCounter
from .search cimport MOST_QUERIES, Neighbours, NeighbourSearch, insert_neighbour, search_radius

cdef enum:
    LOOK_AHEAD = 12
    SMALLEST_CACHE = 6
    MOST_ROWS = 32  # for brute force

MOST_BRUTE_FORCE_ROWS = MOST_ROWS


@cython.final
cdef class Thinning:
    """The rows of one search, keyed on their `k` nearest remaining rows.

    With `multiply` the key is the product of the distances (`mnn`), and otherwise the first two (`2nn`).

    lower_bounds : (rows,), IN. For each row, a lower bound of the major part of its key. It is -inf if
        nothing is known, and inf for a row that must stay.
    """

    cdef NeighbourSearch search
    cdef int k, cache_size
    cdef double radius_margin
    cdef bint multiply
    cdef readonly Py_ssize_t remaining
    cdef int32_t no_slot  # one past the last slot, and never alive
    cdef uint8_t[::1] alive, searched
    cdef double[::1] majors, minors
    cdef double[:, ::1] distances
    cdef int32_t[:, ::1] neighbours

    def __init__(self, NeighbourSearch search, const double[::1] lower_bounds, int k, bint multiply):
        cdef Py_ssize_t rows = search.row_at.shape[0]
        cdef uint8_t[:, ::1] flags = np.zeros((2, rows + 1), np.uint8)
        cdef double[:, ::1] keys = np.empty((2, rows))
        self.search, self.k, self.multiply, self.remaining = search, k, multiply, rows
        # In many dimensions a search is costly, and a slightly larger radius takes in many more rows.
        self.cache_size = max((3 if search.is_high_dimensional else 2) * k + 1, SMALLEST_CACHE)
        self.radius_margin = 1.03 if search.is_high_dimensional else 1.25
        self.no_slot = <int32_t>rows
        self.alive, self.searched, self.majors, self.minors = flags[0], flags[1], keys[0], keys[1]
        self.distances = np.empty((rows, self.cache_size))
        self.neighbours = np.empty((rows, self.cache_size), np.int32)
        self.set_lower_bounds(&lower_bounds[0])

    cdef void set_lower_bounds(self, const double* lower_bounds) noexcept nogil:
        """Mark all rows as remaining, and store their lower bounds in slot order.

        lower_bounds : (rows,), IN
        """
        cdef Py_ssize_t slot
        for slot in range(self.no_slot):
            self.alive[slot] = True
            self.majors[slot] = lower_bounds[self.search.row_at[slot]]

    @property
    def lower_bounds(self):
        """A live view of the lower bounds, (rows,), in slot order. Removed rows have inf."""
        return np.asarray(self.majors)

    def survivors(self):
        """Return the remaining rows, ascending, and their lower bounds. Both have the shape (remaining,)."""
        cdef Py_ssize_t slot, row, count = 0
        cdef int32_t[::1] slot_of = np.full(self.no_slot, self.no_slot, np.int32)
        rows, lower_bounds = np.empty(self.remaining, np.intp), np.empty(self.remaining)
        cdef Py_ssize_t[::1] row_view = rows
        cdef double[::1] bound_view = lower_bounds
        with nogil:
            for slot in range(self.no_slot):
                if self.alive[slot]:
                    slot_of[self.search.row_at[slot]] = <int32_t>slot
            for row in range(self.no_slot):
                if slot_of[row] != self.no_slot:
                    row_view[count], bound_view[count] = row, self.majors[slot_of[row]]
                    count += 1
        return rows, lower_bounds

    def update(self, const Py_ssize_t[::1] due, double threshold, Py_ssize_t start, Py_ssize_t stop,
               StepCounter counter):
        """Raise the lower bound of some slots to their key, or else above `threshold`.

        due : (count,), IN. The slots, of which this call takes `due[start:stop]`.
        """
        if start == stop:
            return
        with nogil:
            self.update_slots(&due[start], stop - start, threshold, counter)

    def remove(self, const Py_ssize_t[::1] due, double threshold, Py_ssize_t target, StepCounter counter):
        """Remove rows until `target` remain or every key is above `threshold`.

        due : (count,), IN. The updated slots whose keys are at most `threshold`, lowest key first.
        """
        cdef Py_ssize_t count = due.shape[0], i
        cdef Entry* queue = allocate_entries(2 * count)
        try:
            with nogil:
                for i in range(count):
                    queue[i] = self.entry_of(due[i])
                self.remove_in_order(queue, count, queue + count, 0, threshold, target, counter)
        finally:
            PyMem_Free(queue)

    def finish(self, Py_ssize_t n, StepCounter counter):
        """Remove rows until `n` remain, and return those, (n,), ascending.

        It needs no rounds, which suits few rows. It also allows for n below k, and below the number of rows
        that must stay.
        """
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
                    self.update_slots(&due[0], count, DBL_MAX, counter)
                    for i in range(count):
                        push(heap, i, self.entry_of(due[i]))
                    self.remove_in_order(NULL, 0, heap, count, DBL_MAX, max(n, self.k), counter)
                for i in range(self.list_slots(INFINITY, &due[0])):
                    due[i] = self.search.row_at[due[i]]
        finally:
            PyMem_Free(heap)
        rows = rows[:n]
        rows.sort()
        return rows

    cdef Py_ssize_t list_slots(self, double threshold, Py_ssize_t* slots) noexcept nogil:
        """List the remaining slots whose lower bounds are at most `threshold`, and return their count.

        slots : (remaining,), OUT
        """
        cdef Py_ssize_t count = 0, slot
        for slot in range(self.no_slot):
            if self.alive[slot] and self.majors[slot] <= threshold:
                slots[count] = slot
                count += 1
        return count

    cdef inline Entry entry_of(self, Py_ssize_t slot) noexcept nogil:
        return Entry(Key(self.majors[slot], self.minors[slot]), self.search.row_at[slot], <int32_t>slot)

    cdef int update_slots(self, const Py_ssize_t* due, Py_ssize_t size, double threshold,
                          StepCounter counter) except -1 nogil:
        """Take keys from the caches where possible, and search for the others in batches.

        due : (size,), IN
        """
        cdef double radius = INFINITY
        cdef Key key = Key(0, 0)
        cdef int32_t stale[MOST_QUERIES]
        cdef Py_ssize_t i
        cdef int count = 0
        for i in range(size):
            self.prefetch_cache(due[min(i + LOOK_AHEAD, size - 1)])
            if self.key_from_cache(due[i], threshold, &key):
                self.majors[due[i]], self.minors[due[i]] = key.major, key.minor
            else:
                stale[count] = <int32_t>due[i]
                count += 1
                counter.step()
            if count == self.search.batch_size or (count and i == size - 1):
                # The next slots lie close by, so their neighbours are about as far away.
                radius = self.refill_caches(stale, count, radius) * self.radius_margin
                count = 0
        return 0

    cdef int remove_in_order(self, const Entry* queue, Py_ssize_t count, Entry* heap, Py_ssize_t size,
                             double threshold, Py_ssize_t target, StepCounter counter) except -1 nogil:
        """Remove the rows of a queue and of a heap, lowest key first.

        queue : (count,), IN. It is sorted, which lets the rows' caches be prefetched.
        heap : (size + count,), INOUT. It starts with `size` entries, and takes the tied and the risen keys.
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
            counter.step()
        return 0

    cdef inline void remove_unless_risen(self, Entry* lowest, double threshold) noexcept nogil:
        """Remove the row with the lowest bound if that is still its key. The entry gets the new bound."""
        cdef Key key = Key(0, 0)
        if not self.key_from_cache(lowest.slot, threshold, &key):
            self.refill_caches(&lowest.slot, 1,
                               self.cache_radius(lowest.slot) * self.radius_margin * self.radius_margin)
            key = Key(self.majors[lowest.slot], self.minors[lowest.slot])
        if key.major == lowest.key.major and key.minor == lowest.key.minor:
            self.search.remove(lowest.slot)
            self.alive[lowest.slot] = False
            self.remaining -= 1
            key.major = INFINITY
        lowest.key = key
        self.majors[lowest.slot] = key.major

    cdef inline double cache_radius(self, int32_t slot) noexcept nogil:
        return self.distances[slot, self.cache_size - 1] / self.search.distance_scale(slot)

    cdef inline void prefetch_cache(self, Py_ssize_t slot) noexcept nogil:
        prefetch(&self.majors[slot])
        prefetch(&self.searched[slot])
        prefetch(&self.alive[slot])
        prefetch(&self.neighbours[slot, 0])
        prefetch(&self.neighbours[slot, self.cache_size - 1])
        prefetch(&self.distances[slot, 0])
        prefetch(&self.distances[slot, self.cache_size - 1])

    cdef inline bint key_from_cache(self, Py_ssize_t slot, double threshold, Key* key) noexcept nogil:
        """Compute `key` from the row's cache. Returns whether it is exact, or a bound above `threshold`."""
        if not self.searched[slot]:
            return False
        cdef double* distances = &self.distances[slot, 0]
        cdef int32_t* neighbours = &self.neighbours[slot, 0]
        cdef const uint8_t* alive = &self.alive[0]
        cdef int count = 0, rank
        cdef int32_t neighbour
        # Close the gaps that removed rows left, with no branch to mispredict.
        for rank in range(self.cache_size):
            neighbour = neighbours[rank]
            neighbours[rank] = self.no_slot
            neighbours[count], distances[count] = neighbour, distances[rank]
            count += alive[neighbour]
        for rank in range(count, self.k):
            distances[rank] = distances[self.cache_size - 1]
        key[0] = key_of(distances, self.k, self.multiply)
        return count >= self.k or key.major > threshold

    cdef double refill_caches(self, const int32_t* slots, int count, double radius) noexcept nogil:
        """Search for some rows' neighbours, set their keys, and return their caches' mean radius.

        `radius` is a guess at how far to look, and a bad guess costs only time. Both radii are in units of
        `distance_scale`.

        slots : (count,), IN
        """
        cdef Neighbours found[MOST_QUERIES]
        cdef int32_t retries[MOST_QUERIES]
        cdef double total = 0, guess
        cdef int missed = 0, i, rank
        cdef Key key
        for i in range(count):
            found[i].distances, found[i].slots = &self.distances[slots[i], 0], &self.neighbours[slots[i], 0]
            found[i].last, found[i].own_slot = self.cache_size - 1, slots[i]
            guess = radius * self.search.distance_scale(slots[i])
            for rank in range(self.cache_size):
                found[i].distances[rank], found[i].slots[rank] = guess, self.no_slot
        self.search.find(found, count)
        for i in range(count):
            if found[i].slots[self.k - 1] == self.no_slot:
                retries[missed] = slots[i]
                missed += 1
            else:
                key = key_of(found[i].distances, self.k, self.multiply)
                self.majors[slots[i]], self.minors[slots[i]] = key.major, key.minor
                self.searched[slots[i]] = True
                total += search_radius(&found[i]) / self.search.distance_scale(slots[i])
        if missed:
            total += missed * self.refill_caches(retries, missed, INFINITY)
        return total / count


def thin_by_brute_force(const double[:, ::1] points, int n, const Py_ssize_t[::1] extremes, int k,
                        bint multiply):
    """Return the rows that `Thinning` would leave, (n,), ascending, from a matrix of all distances.

    For 20 rows, as in a small group, this is over twice as quick as setting up a search and its caches.

    points : (rows, objectives), IN. There are at most MOST_BRUTE_FORCE_ROWS.
    extremes : (count,), IN. The rows that are removed last.
    """
    if points.shape[0] > MOST_ROWS:
        raise ValueError(f"more than {MOST_BRUTE_FORCE_ROWS} rows")
    kept = np.empty(n, np.intp)
    thin_with_matrix(points, extremes, k, multiply, kept)
    return kept


cdef void thin_with_matrix(const double[:, ::1] points, const Py_ssize_t[::1] extremes, int k, bint multiply,
                           Py_ssize_t[::1] kept) noexcept nogil:
    """The loop of `thin_by_brute_force`, with the same inputs.

    kept : (n,), OUT
    """
    cdef double distances[MOST_ROWS][MOST_ROWS]
    cdef Entry rows[MOST_ROWS]  # the remaining ones, ascending, each with a lower bound of its key
    cdef int remaining = <int>points.shape[0], lowest, i
    cdef Key key
    for i in range(remaining):
        rows[i] = Entry(Key(-INFINITY, -INFINITY), i, i)
        distances_from(points, i, distances[i])
    for i in range(extremes.shape[0]):
        rows[extremes[i]].key.major = INFINITY
    while remaining > kept.shape[0]:
        if remaining <= k:
            k = remaining - 1  # With fewer neighbours in them, keys may fall.
            reset_lower_bounds(rows, remaining, False)
        lowest = 0
        for i in range(1, remaining):
            lowest = i if goes_before(&rows[i], &rows[lowest]) else lowest
        if rows[lowest].key.major == INFINITY:
            reset_lower_bounds(rows, remaining, True)
            continue
        key = key_among(rows, remaining, rows[lowest].row, distances[rows[lowest].row], k, multiply)
        if key.major == rows[lowest].key.major and key.minor == rows[lowest].key.minor:
            remaining -= 1
            memmove(&rows[lowest], &rows[lowest + 1], (remaining - lowest) * sizeof(Entry))
        else:
            rows[lowest].key = key
    for i in range(remaining):
        kept[i] = rows[i].row


cdef inline void distances_from(const double[:, ::1] points, int row, double* distances) noexcept nogil:
    """Compute the squared distances from one row to all rows.

    points : (rows, objectives), IN
    distances : (rows,), OUT
    """
    cdef Py_ssize_t other, j
    cdef double total, gap
    for other in range(points.shape[0]):
        total = 0
        for j in range(points.shape[1]):
            gap = points[other, j] - points[row, j]
            total += gap * gap
        distances[other] = total


cdef inline void reset_lower_bounds(Entry* rows, int count, bint of_extremes_too) noexcept nogil:
    """Make the keys of the remaining rows unknown.

    rows : (count,), INOUT
    """
    cdef int i
    for i in range(count):
        if of_extremes_too or rows[i].key.major < INFINITY:
            rows[i].key = Key(-INFINITY, -INFINITY)


cdef inline Key key_among(const Entry* rows, int count, int32_t own, const double* distances, int k,
                          bint multiply) noexcept nogil:
    """Return the key of the row `own` among the remaining `rows`.

    rows : (count,), IN
    distances : (rows of the input,), IN. The squared distances from `own`.
    """
    cdef double nearest[MOST_ROWS]
    cdef int32_t neighbours[MOST_ROWS]
    cdef Neighbours found = Neighbours(&nearest[0], &neighbours[0], k - 1, own, NULL)
    cdef int i
    for i in range(k):
        nearest[i] = INFINITY
    for i in range(count):
        insert_neighbour(&found, rows[i].row, distances[rows[i].row])
    return key_of(nearest, k, multiply)


cdef inline Key key_of(const double* distances, int k, bint multiply) noexcept nogil:
    """Return a row's key.

    distances : (k,), IN. The squared distances to its k nearest rows, nearest first.
    """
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
    """Return a product as (exponent + mantissa, mantissa), which sorts the same and cannot underflow.

    factors : (count,), IN
    """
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
