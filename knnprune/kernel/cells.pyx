"""Farthest-point sampling inside small k-d cells, which tells the approximate search what rows to drop early.

A *cell* is a run of CELL_ROWS slots of the k-d order. Its rows are taken one by one, always the one that is
farthest from those taken before. A row's *gap* is its squared distance to the nearest of them when its turn
comes. Gaps only fall, so the rows whose gaps reach any threshold are at least that far apart within their
cell, and each other row lies closer than that to one of them. One threshold thus thins all cells alike.

blocks : (CELL_BLOCKS, objectives, BLOCK_ROWS). The rows of the current cell.
min_distances : (CELL_ROWS,). Each row's squared distance to the nearest taken row, or TAKEN for a taken row
    and an unused lane.
"""

from functools import partial

import numpy as np

from .kdorder import kd_order

from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from .blocks cimport BLOCK_ROWS, update_min_distances
from .kdtree cimport aligned_blocks
from .progress cimport StepCounter

cdef double TAKEN = -1
cdef enum:
    CELL_ROWS = 256
    CELL_BLOCKS = CELL_ROWS // BLOCK_ROWS
    CELLS_PER_TASK = 8


def gaps_in_cells(points, share):
    """Return each row's gap, (rows,). The first row of each cell has inf. It counts one step a row.

    points : (rows, objectives), IN
    """
    gaps = np.empty(len(points))
    task = partial(_sample_cells, points, kd_order(points, share), gaps)
    share(task, (len(points) + CELL_ROWS - 1) // CELL_ROWS, CELLS_PER_TASK)
    return gaps


def _sample_cells(const double[:, ::1] points, const int32_t[::1] row_at, double[::1] gaps, Py_ssize_t start,
                  Py_ssize_t stop, StepCounter counter):
    """Set the gaps of these cells' rows.

    points : (rows, objectives), IN
    row_at : (rows,), IN
    gaps : (rows,), OUT
    """
    cdef int objectives = <int>points.shape[1], size, place, block, j, _
    cdef double[:, :, ::1] blocks = aligned_blocks(CELL_BLOCKS, objectives, BLOCK_ROWS, np.float64)
    cdef double min_distances[CELL_ROWS]
    cdef const int32_t* rows
    cdef Py_ssize_t cell
    with nogil:
        for cell in range(start, stop):
            rows = &row_at[cell * CELL_ROWS]
            size = <int>min(<Py_ssize_t>CELL_ROWS, row_at.shape[0] - cell * CELL_ROWS)
            for place in range(CELL_ROWS):
                min_distances[place] = INFINITY if place < size else TAKEN
                for j in range(objectives):
                    blocks[place // BLOCK_ROWS, j, place % BLOCK_ROWS] = points[rows[min(place, size - 1)], j]
            for _ in range(size):
                place = farthest_place(min_distances)
                gaps[rows[place]], min_distances[place] = min_distances[place], TAKEN
                for block in range(CELL_BLOCKS):
                    update_min_distances(&blocks[block, 0, 0], &points[rows[place], 0], 1, objectives,
                                         &min_distances[block * BLOCK_ROWS])
                counter.step()


cdef inline int farthest_place(const double* min_distances) noexcept nogil:
    """Return the first place with the largest min distance.

    min_distances : (CELL_ROWS,), IN
    """
    cdef int place, farthest = 0
    cdef double largest = TAKEN
    for place in range(CELL_ROWS):
        if min_distances[place] > largest:
            farthest, largest = place, min_distances[place]
    return farthest
