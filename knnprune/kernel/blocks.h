/* The innermost loops of `hv`, `igd`, `igd+` and `fps`'s pools, over a block of rows stored column-wise.
 *
 * This is C because Cython cannot compile one function for several instruction sets. The loops are plain,
 * and a lane is a row, so the compiler vectorises them without changing a bit of the results.
 */
#ifndef KNNPRUNE_BLOCKS_H
#define KNNPRUNE_BLOCKS_H

#include <math.h>
#include <stdint.h>

#include "processor.h"

#define BLOCK_ROWS 32
#define NEAREST_MEDOIDS 3

#define EACH_LANE for (int i = 0; i < BLOCK_ROWS; i++)
#define EACH_COLUMN for (int j = 0; j < objectives; j++, block += BLOCK_ROWS)

static inline float lesser(float a, float b) { return a < b ? a : b; }
static inline float greater(float a, float b) { return a > b ? a : b; }

/* Adds to each lane's gain `sign` times the part of the box [low, high] that lies below the lane's corner.
 * IN: block[objective][lane], low[objective], high[objective]. INOUT: gains[lane]. */
DEFINE_VECTORISED(void, add_overlaps,
    (const double *block, const double *low, const double *high, int objectives, double sign,
     double *__restrict gains),
    (block, low, high, objectives, sign, gains)) {
    double volumes[BLOCK_ROWS];
    EACH_LANE volumes[i] = sign;
    EACH_COLUMN {
        double from = low[j], to = high[j];
        EACH_LANE {
            double end = block[i] < to ? block[i] : to;
            volumes[i] *= (end > from ? end : from) - from;
        }
    }
    EACH_LANE gains[i] += volumes[i];
}

/* Lowers each lane's min distance to its squared distance from the nearest of some points, if that is less.
 * IN: columns[objective][lane], points[count][objective]. INOUT: min_distances[lane]. */
DEFINE_VECTORISED(void, update_min_distances,
    (const double *columns, const double *points, intptr_t count, int objectives, double *__restrict min_distances),
    (columns, points, count, objectives, min_distances)) {
    if (objectives < 1) return; /* Knowing this, GCC keeps the sums in registers. */
    for (; count > 0; count--, points += objectives) {
        const double *block = columns;
        double sums[BLOCK_ROWS];
        EACH_LANE sums[i] = 0;
        EACH_COLUMN EACH_LANE { double gap = block[i] - points[j]; sums[i] += gap * gap; }
        EACH_LANE min_distances[i] = sums[i] < min_distances[i] ? sums[i] : min_distances[i];
    }
}

typedef enum { DISTANCE, DISTANCE_PLUS, RAY_VOLUME } Cost;

#define ROOT_OF_SQUARES(gap_of_lane)                                           \
    {                                                                          \
        EACH_LANE sums[i] = 0;                                                 \
        EACH_COLUMN EACH_LANE { float gap = gap_of_lane; sums[i] += gap * gap; } \
        EACH_LANE costs[i] = sqrtf(sums[i]);                                   \
    }

/* Writes the cost between each lane and the point `low`, or a lower bound for all points in the box up to `high`.
 * Points are stored negated and medoids are not. That makes each cost symmetric, so the lanes may be either.
 * IN: block[objective][lane], low[objective], high[objective]. OUT: costs[lane]. */
DEFINE_VECTORISED(void, pair_costs,
    (Cost cost, const float *block, const float *low, const float *high, int objectives, float *__restrict costs),
    (cost, block, low, high, objectives, costs)) {
    float sums[BLOCK_ROWS], reaches[BLOCK_ROWS];
    if (objectives < 1) return; /* Knowing this, GCC vectorises the roots. */
    if (cost == RAY_VOLUME) {
        EACH_LANE reaches[i] = INFINITY, sums[i] = -1;
        EACH_COLUMN EACH_LANE reaches[i] = lesser(reaches[i], block[i] * -low[j]);
        for (int power = objectives; power > 1; power >>= 1) {
            if (power & 1) EACH_LANE sums[i] *= reaches[i];
            EACH_LANE reaches[i] *= reaches[i];
        }
        EACH_LANE costs[i] = sums[i] * reaches[i];
    } else if (cost == DISTANCE_PLUS) ROOT_OF_SQUARES(greater(block[i], -low[j]) + low[j])
    else if (low == high) ROOT_OF_SQUARES(block[i] + low[j])
    else ROOT_OF_SQUARES(block[i] - lesser(greater(block[i], -high[j]), -low[j]))
}

/* These return a bit for each lane that passes a test. IN: all arrays, [lane]. */
#define RETURN_LANES(test) uint32_t mask = 0; EACH_LANE mask |= (uint32_t)(test) << i; return mask
DEFINE_VECTORISED(uint32_t, lanes_below, (const float *costs, const float *limits), (costs, limits)) {
    RETURN_LANES(costs[i] < limits[i]);
}
DEFINE_VECTORISED(uint32_t, lanes_below_one, (const float *costs, float limit), (costs, limit)) {
    RETURN_LANES(costs[i] < limit);
}
DEFINE_VECTORISED(uint32_t, lanes_with, (const int32_t *medoids, int32_t medoid), (medoids, medoid)) {
    RETURN_LANES(medoids[i] == medoid);
}

/* Adds to each lane's total by how much its cost is below the limit. IN: costs[lane]. INOUT: totals[lane]. */
DEFINE_VECTORISED(void, add_savings,
    (const float *costs, float limit, double *__restrict totals), (costs, limit, totals)) {
    EACH_LANE totals[i] += limit - lesser(costs[i], limit);
}

/* Sorts `medoid` into each lane's NEAREST_MEDOIDS nearest medoids, and returns the highest cost that is left.
 * INOUT: new_costs[lane], which is overwritten, costs[rank][lane] and medoids[rank][lane]. */
DEFINE_VECTORISED(float, insert_medoid,
    (int32_t medoid, float *__restrict new_costs, float *__restrict costs, int32_t *__restrict medoids),
    (medoid, new_costs, costs, medoids)) {
    int32_t incoming[BLOCK_ROWS];
    EACH_LANE incoming[i] = medoid;
    for (int rank = 0; rank < NEAREST_MEDOIDS; rank++, costs += BLOCK_ROWS, medoids += BLOCK_ROWS) EACH_LANE {
        float held = costs[i];
        int32_t exchange = (medoids[i] ^ incoming[i]) & -(new_costs[i] < held);
        costs[i] = lesser(new_costs[i], held), new_costs[i] = greater(held, new_costs[i]);
        medoids[i] ^= exchange, incoming[i] ^= exchange;
    }
    float highest[BLOCK_ROWS / 4];
    costs -= BLOCK_ROWS;
    for (int i = 0; i < 8; i++)
        highest[i] = greater(greater(costs[i], costs[i + 8]), greater(costs[i + 16], costs[i + 24]));
    for (int i = 1; i < 8; i++) highest[0] = greater(highest[0], highest[i]);
    return highest[0];
}

#endif
