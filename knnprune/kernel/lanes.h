/* The shapes of blocks and scans. The scans themselves are in scans.h, which is slow to compile. */
#ifndef KNNPRUNE_LANES_H
#define KNNPRUNE_LANES_H

#include <stdint.h>

#define LEAF_ROWS 32
#define FAN_OUT 16

/* Without the empty asm, GCC takes a function that only prefetches for useless, and drops the calls to it. */
static inline void prefetch(const void *address) { __builtin_prefetch(address, 0, 2); __asm__ volatile(""); }
#define lowest_bit(mask) __builtin_ctz(mask)

typedef struct {
    const double *values; /* objective j is values[j * stride] */
    int stride;
    int objectives;
} Query;

/* Reads a block, writes every lane's distance to distances[lane], and returns a bit for each one below `bound`. */
typedef uint32_t (*Scan)(const double *block, const Query *query, double bound, double *distances);

/* Queries with quantized coordinates of 15 bits. Each value fills both halves of its 32 bits. */
typedef struct {
    const uint32_t *values; /* [query][objective] */
    const uint16_t *limits; /* [query] */
    int objectives;
} QuantizedQueries;

/* For each query with a bit in `chosen`, writes to hits[query] a bit for each lane whose sum is at most the
 * query's limit, and returns the queries that have any. A sum starts at its lane of the block's first column,
 * gains gap^2 >> 16 or |gap| >> 2 for each objective, and stops at 65535. */
typedef uint32_t (*Filter)(const uint16_t *block, const QuantizedQueries *queries, uint32_t chosen,
                           uint32_t *hits);

typedef struct {
    Scan rows;        /* block[objective][LEAF_ROWS] */
    Scan boxes;       /* block[objective][low, high][FAN_OUT] */
    Filter quantized; /* block[1 + objective][LEAF_ROWS] */
} Metric;

#endif
