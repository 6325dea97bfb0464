from libc.stdint cimport int32_t, uint32_t


cdef extern from "blocks.h" nogil:
    enum:
        BLOCK_ROWS
        RANKS

    ctypedef enum Cost:
        DISTANCE
        SHORTFALL
        REACH

    void add_overlaps(const double* block, const double* low, const double* high, int objectives, double sign,
                      double* gains)
    void narrow_block(const double* columns, const double* points, Py_ssize_t count, int objectives,
                      double* gaps)
    void pair_costs(Cost cost, const float* block, const float* low, const float* high, int objectives,
                    float* costs)
    uint32_t lanes_below(const float* costs, const float* limits)
    uint32_t lanes_below_one(const float* costs, float limit)
    uint32_t lanes_with(const int32_t* sites, int32_t site)
    void add_savings(const float* costs, float limit, double* totals)
    float rank_site(int32_t site, float* offers, float* costs, int32_t* sites)
