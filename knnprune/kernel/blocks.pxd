from libc.stdint cimport int32_t, uint32_t


cdef extern from "blocks.h" nogil:
    enum:
        BLOCK_ROWS
        NEAREST_MEDOIDS

    ctypedef enum Cost:
        DISTANCE
        DISTANCE_PLUS
        RAY_VOLUME

    void add_overlaps(const double* block, const double* low, const double* high, int objectives, double sign,
                      double* gains)
    void update_min_distances(const double* columns, const double* points, Py_ssize_t count, int objectives,
                              double* min_distances)
    void pair_costs(Cost cost, const float* block, const float* low, const float* high, int objectives,
                    float* costs)
    uint32_t lanes_below(const float* costs, const float* limits)
    uint32_t lanes_below_one(const float* costs, float limit)
    uint32_t lanes_with(const int32_t* medoids, int32_t medoid)
    void add_savings(const float* costs, float limit, double* totals)
    float insert_medoid(int32_t medoid, float* new_costs, float* costs, int32_t* medoids)
