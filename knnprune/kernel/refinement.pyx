"""The loops of `--refine`, which moves kept rows for a more even result.

The kept rows are the *sites* of a Voronoi partition of all rows. `Annealing` is a local search with noise, in
the manner of simulated annealing. It moves each site, within its cell, to the row where it costs least. The
cost has three terms, each free of units:

- *Unevenness* is the squared deviation of the L1 nearest-neighbour distances from their mean, which is what
  the spacing indicator measures.
- *Repulsion* is two Riesz s-energies. s = 16 keeps the minimum distance up, and s = 4 holds sites on the rim,
  where a concave front has its hypervolume.
- *Attraction* to the cell's centroid keeps IGD down, as in Lloyd's algorithm.

For a front that is a curve, `spread_on_line` solves the max-min dispersion problem exactly. The arrays of
`Voronoi` are numbered by site or by row, and close sites have close numbers:

rows : (sites,). The row of each site.
neighbours : (sites, k). Each site's nearest other sites.
separations : (sites,). The distance to the nearest of those.
labels : (rows,). Each row's nearest site. A site's *cell* is the rows with its label, its own among them.
site_distances : (rows,). The distance to that site.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int32_t, uint64_t

from .kdtree cimport KdTree
from .lcg cimport random_below
from .progress cimport StepCounter
from .search cimport Neighbours

cdef enum:
    NO_ROW = -1
    NOISE_LEVELS = 1 << 24
    LANES = 4
    VALUES_PER_TASK = 8192
    BISECTIONS = 54

# Found by trial. More repulsion buys minimum distance and more attraction buys IGD; both cost spacing.
cdef double SHORT_RANGE_REPULSION = 0.3, ATTRACTION = 2
# Among more sites, s = 4 would push each from its listed neighbours into unlisted ones, so it fades.
cdef double SITES_IN_LONG_RANGE = 100
# Added to squared distances, as a share of the usual one, so that the repulsion stays finite.
cdef double SOFTENING = 1e-6
# Nearest distances that differ by a percent are as good as equal.
cdef double NEGLIGIBLE_VARIANCE = 1e-4


@cython.final
cdef class Voronoi:
    """The Voronoi cells of the kept rows, and each one's `k` nearest other kept rows.

    points : (rows, objectives), IN
    kept : (sites,), IN
    """

    cdef KdTree tree
    cdef const double[:, ::1] points
    cdef Py_ssize_t[::1] rows
    cdef int32_t[:, ::1] neighbours
    cdef double[::1] separations, site_distances
    cdef int32_t[::1] labels

    def __init__(self, points, kept, int k, share):
        cdef Py_ssize_t site, grain = 1 + VALUES_PER_TASK // points.shape[1]
        self.points = points
        self.tree = KdTree(points.take(kept, axis=0), share)
        self.rows = kept.take(self.tree.row_at)
        self.neighbours, self.separations = np.empty((len(kept), k), np.int32), np.empty(len(kept))
        self.labels, self.site_distances = np.empty(len(points), np.int32), np.empty(len(points))
        share(self._find_neighbours, len(kept), 1 + grain // k)
        share(self._find_labels, len(points), grain)
        # A distance that underflows can tie a site with another one.
        for site in range(self.rows.shape[0]):
            self.labels[self.rows[site]] = <int32_t>site

    def sites(self):
        """Return `rows` and `separations`, both (sites,). Annealing changes the first in place."""
        return np.asarray(self.rows), np.asarray(self.separations)

    def members(self):
        """Return `labels` and `site_distances`, both (rows,)."""
        return np.asarray(self.labels), np.asarray(self.site_distances)

    def _find_neighbours(self, Py_ssize_t start, Py_ssize_t stop, StepCounter counter):
        cdef double[::1] distances = np.empty(self.neighbours.shape[1])
        cdef Neighbours found = Neighbours(&distances[0], NULL, <int>distances.shape[0] - 1, 0, NULL)
        cdef Py_ssize_t site
        with nogil:
            for site in range(start, stop):
                distances[:] = INFINITY
                found.slots, found.own_slot = &self.neighbours[site, 0], <int32_t>site
                self.tree.find(&found, 1)
                self.separations[site] = sqrt(distances[0])
                counter.step()

    def _find_labels(self, Py_ssize_t start, Py_ssize_t stop, StepCounter counter):
        cdef double distance
        cdef Neighbours found = Neighbours(&distance, NULL, 0, -1, NULL)
        cdef Py_ssize_t row
        with nogil:
            for row in range(start, stop):
                distance = INFINITY
                found.slots, found.point = &self.labels[row], &self.points[row, 0]
                self.tree.find(&found, 1)
                self.site_distances[row] = sqrt(distance)
                counter.step()


@cython.final
cdef class Annealing:
    """Moves the sites of `cells` in place. After a few sweeps the cells are out of date.

    `quality` rates the sites as they were at first: their minimum distance, divided by IGD and by the fourth
    root of spacing.

    is_fixed : (rows,), IN. The rows whose sites must not move.
    """

    cdef Voronoi cells
    cdef const unsigned char[::1] is_fixed
    cdef int32_t[::1] first_members, next_members  # (sites,) and (rows,): a linked list of each cell's rows
    cdef int32_t[::1] cell_sizes  # (sites,)
    cdef double[:, ::1] centroids  # (sites, objectives)
    cdef int32_t[::1] nearest_sites  # (sites,): the nearest of each site's neighbours, by L1 distance
    cdef double[::1] nearest  # (sites,): that distance
    cdef double[:, ::1] around  # (objectives, padded k): the neighbours of the site that is being moved
    cdef double[::1] around_nearest  # (padded k,): their `nearest` without that site
    cdef double mean_nearest, mean_separation, distance_per_site, long_range_repulsion
    cdef uint64_t seed
    cdef readonly double min_distance, quality

    def __init__(self, Voronoi cells, is_fixed, uint64_t seed, StepCounter counter):
        cdef Py_ssize_t sites = cells.rows.shape[0], objectives = cells.points.shape[1]
        cdef Py_ssize_t padded = (cells.neighbours.shape[1] + LANES - 1) // LANES * LANES
        self.cells, self.is_fixed, self.seed = cells, is_fixed, seed
        self.long_range_repulsion = min(1.0, square(SITES_IN_LONG_RANGE / sites))
        self.first_members = np.full(sites, NO_ROW, np.int32)
        self.next_members = np.empty(cells.points.shape[0], np.int32)
        self.cell_sizes, self.centroids = np.zeros(sites, np.int32), np.zeros((sites, objectives))
        self.nearest, self.nearest_sites = np.empty(sites), np.empty(sites, np.int32)
        # Unused lanes lie at infinity, where they add the same to every row's cost.
        self.around, self.around_nearest = np.full((objectives, padded), INFINITY), np.zeros(padded)
        with nogil:
            self.list_members()
            self.evaluate(counter)

    cdef void list_members(self) noexcept nogil:
        cdef Py_ssize_t site, row, j
        for row in range(self.cells.points.shape[0]):
            site = self.cells.labels[row]
            self.next_members[row], self.first_members[site] = self.first_members[site], <int32_t>row
            self.cell_sizes[site] += 1
            self.distance_per_site += self.cells.site_distances[row] / self.cell_sizes.shape[0]
            for j in range(self.centroids.shape[1]):
                self.centroids[site, j] += self.cells.points[row, j]
        for site in range(self.centroids.shape[0]):
            for j in range(self.centroids.shape[1]):
                self.centroids[site, j] /= self.cell_sizes[site]

    cdef int evaluate(self, StepCounter counter) except -1 nogil:
        cdef Py_ssize_t sites = self.nearest.shape[0], site
        cdef double variance = NEGLIGIBLE_VARIANCE
        self.min_distance = INFINITY
        for site in range(sites):
            self.find_nearest_site(site, site)
            self.mean_nearest += self.nearest[site] / sites
            self.mean_separation += self.cells.separations[site] / sites
            self.min_distance = min(self.min_distance, self.cells.separations[site])
            counter.step()
        for site in range(sites):
            variance += square(self.nearest[site] / self.mean_nearest - 1) / sites
        if self.min_distance > 0:
            self.quality = self.min_distance / (self.distance_per_site * sqrt(sqrt(sqrt(variance))))
        return 0

    def sweep(self, double spacing_weight, double noise, StepCounter counter):
        """Move every site that is not fixed. `spacing_weight` weighs unevenness. It counts one step a row."""
        cdef Py_ssize_t site
        with nogil:
            for site in range(self.nearest.shape[0]):
                if self.cell_sizes[site] > 1 and not self.is_fixed[self.cells.rows[site]]:
                    self.take_out(site)
                    self.move_to(site, self.cheapest_row(site, spacing_weight, noise, counter))

    cdef void take_out(self, Py_ssize_t site) noexcept nogil:
        """Lay out a site's neighbours column-wise, with their nearest distances as they are without it."""
        cdef Py_ssize_t position, other, j
        for position in range(self.cells.neighbours.shape[1]):
            other = self.cells.neighbours[site, position]
            if self.nearest_sites[other] == site:
                self.find_nearest_site(other, site)
            self.around_nearest[position] = self.nearest[other]
            for j in range(self.around.shape[0]):
                self.around[j, position] = self.cells.points[self.cells.rows[other], j]

    cdef void move_to(self, Py_ssize_t site, Py_ssize_t row) noexcept nogil:
        cdef Py_ssize_t position, other
        cdef double distance
        self.cells.rows[site], self.nearest[site] = row, INFINITY
        for position in range(self.cells.neighbours.shape[1]):
            other = self.cells.neighbours[site, position]
            distance = self.manhattan(site, other)
            self.try_nearest_site(site, other, distance)
            self.try_nearest_site(other, site, distance)

    cdef Py_ssize_t cheapest_row(self, Py_ssize_t site, double spacing_weight, double noise,
                                 StepCounter counter) except -1 nogil:
        cdef double unit = self.mean_separation * self.distance_per_site
        cdef double attraction = ATTRACTION * self.cell_sizes[site] / unit
        cdef double cost, least = INFINITY
        cdef Py_ssize_t row = self.first_members[site], cheapest = self.cells.rows[site], j
        while row != NO_ROW:
            cost = noise * random_below(&self.seed, NOISE_LEVELS) / NOISE_LEVELS
            cost += self.neighbour_cost(row, spacing_weight)
            for j in range(self.centroids.shape[1]):
                cost += attraction * square(self.cells.points[row, j] - self.centroids[site, j])
            # Where every distance underflows the cost is NaN, and the site stays.
            if cost < least:
                least, cheapest = cost, row
            row = self.next_members[row]
            counter.step()
        return cheapest

    cdef inline double neighbour_cost(self, Py_ssize_t row, double spacing_weight) noexcept nogil:
        """Unevenness and repulsion, with the site at `row`. Fixed lanes fix the order of the sums."""
        cdef double squared[LANES]
        cdef double manhattan[LANES]
        cdef double nearest[LANES]
        cdef double costs[LANES]
        cdef double usual_square = square(self.mean_separation)
        cdef double weight = spacing_weight / square(self.mean_nearest)
        cdef double difference, their_nearest, energy, total = 0, own_nearest = INFINITY
        cdef Py_ssize_t block, lane, j
        for lane in range(LANES):
            nearest[lane], costs[lane] = INFINITY, 0
        for block in range(self.around.shape[1] // LANES):
            for lane in range(LANES):
                squared[lane], manhattan[lane] = SOFTENING * usual_square, 0
            for j in range(self.around.shape[0]):
                for lane in range(LANES):
                    difference = self.around[j, block * LANES + lane] - self.cells.points[row, j]
                    squared[lane] += square(difference)
                    manhattan[lane] += fabs(difference)
            for lane in range(LANES):
                nearest[lane] = min(nearest[lane], manhattan[lane])
                their_nearest = min(self.around_nearest[block * LANES + lane], manhattan[lane])
                costs[lane] += weight * square(their_nearest - self.mean_nearest)
                energy = square(usual_square / squared[lane])
                costs[lane] += (
                    self.long_range_repulsion * energy + SHORT_RANGE_REPULSION * square(square(energy))
                )
        for lane in range(LANES):
            own_nearest = min(own_nearest, nearest[lane])
            total += costs[lane]
        return total + weight * square(own_nearest - self.mean_nearest)

    cdef void find_nearest_site(self, Py_ssize_t site, Py_ssize_t without) noexcept nogil:
        cdef Py_ssize_t position, other
        self.nearest[site] = INFINITY
        for position in range(self.cells.neighbours.shape[1]):
            other = self.cells.neighbours[site, position]
            if other != without:
                self.try_nearest_site(site, other, self.manhattan(site, other))

    cdef inline void try_nearest_site(self, Py_ssize_t site, Py_ssize_t other,
                                      double distance) noexcept nogil:
        if distance < self.nearest[site]:
            self.nearest[site], self.nearest_sites[site] = distance, <int32_t>other

    cdef inline double manhattan(self, Py_ssize_t site, Py_ssize_t other) noexcept nogil:
        cdef Py_ssize_t row = self.cells.rows[site], other_row = self.cells.rows[other], j
        cdef double total = 0
        for j in range(self.cells.points.shape[1]):
            total += fabs(self.cells.points[row, j] - self.cells.points[other_row, j])
        return total


cdef inline double square(double value) noexcept nogil:
    return value * value


def spread_on_line(const double[::1] positions, Py_ssize_t n, StepCounter counter):
    """Return the `n` >= 2 rows, ends included, whose shortest step is longest, as (n,), ascending.

    It bisects on the length of that step, and takes O(rows) time.

    positions : (rows,), IN. They ascend.
    """
    cdef Py_ssize_t[::1] chosen = np.empty(n, np.intp)
    cdef double step = 0, too_long = 2 * (positions[positions.shape[0] - 1] - positions[0]), trial
    cdef int _
    with nogil:
        for _ in range(BISECTIONS):
            trial = (step + too_long) / 2
            if pack_from_end(positions, trial, chosen, counter):
                step = trial
            else:
                too_long = trial
        pack_from_end(positions, step, chosen, counter)
        share_slack(positions, step, chosen)
    return np.asarray(chosen)


cdef bint pack_from_end(const double[::1] positions, double step, Py_ssize_t[::1] chosen,
                        StepCounter counter) except -1 nogil:
    """Choose the last rows that lie at least `step` apart. Returns False if they do not fit.

    positions : (rows,), IN
    chosen : (n,), OUT
    """
    cdef Py_ssize_t row = positions.shape[0] - 1, i
    counter.step()
    for i in range(chosen.shape[0] - 1, -1, -1):
        if row < 0:
            return False
        chosen[i] = row
        row -= 1
        while row >= 0 and positions[chosen[i]] - positions[row] < step:
            row -= 1
    return True


cdef void share_slack(const double[::1] positions, double step, Py_ssize_t[::1] chosen) noexcept nogil:
    """Even the steps out, as far as `step` allows. Packing leaves all the slack in the first one.

    positions : (rows,), IN
    chosen : (n,), INOUT
    """
    cdef Py_ssize_t last = chosen.shape[0] - 1, row, i
    cdef double previous, ideal
    chosen[0] = 0
    for i in range(1, last):
        previous = positions[chosen[i - 1]]
        ideal = previous + (positions[chosen[last]] - previous) / (last - i + 1)
        row = chosen[i - 1] + 1
        while row < chosen[i] and (
            positions[row] - previous < step or positions[row + 1] - ideal < ideal - positions[row]
        ):
            row += 1
        chosen[i] = row
