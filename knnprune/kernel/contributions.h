/* The innermost loops of contributions.pyx, which explains the terms. blocks.h says why they are C. */
#ifndef KNNPRUNE_CONTRIBUTIONS_H
#define KNNPRUNE_CONTRIBUTIONS_H

#include "blocks.h"

#define EACH_ROW for (intptr_t i = 0; i < rows; i++)

/* Finds the low corner of the bounding box of what only the corner `high` covers, and returns how many rows cover
 * all of it. A row that falls short in one objective alone covers everything below its value there.
 * IN: columns[objective][row], high[objective]. OUT: low[objective]. Scratch space: shortfalls[row]. */
DEFINE_VECTORISED(int32_t, find_bounding_box,
    (const int32_t *columns, intptr_t rows, int objectives, const int32_t *high, int32_t *low,
     int32_t *__restrict shortfalls),
    (columns, rows, objectives, high, low, shortfalls)) {
    int32_t covering = 0;
    EACH_ROW shortfalls[i] = 0;
    for (int j = 0; j < objectives; j++) {
        const int32_t *column = columns + j * rows, end = high[j];
        EACH_ROW shortfalls[i] += column[i] < end;
    }
    for (int j = 0; j < objectives; j++) {
        const int32_t *column = columns + j * rows, end = high[j];
        int32_t start = 0;
        EACH_ROW {
            int32_t value = column[i] & -((shortfalls[i] == 1) & (column[i] < end));
            start = value > start ? value : start;
        }
        low[j] = start;
    }
    EACH_ROW covering += shortfalls[i] == 0;
    return covering;
}

/* Writes the share of a box that each row covers.
 * IN: columns[objective][row], low[objective], high[objective]. OUT: shares[row]. */
DEFINE_VECTORISED(void, covered_shares,
    (const int32_t *columns, intptr_t rows, int objectives, const int32_t *low, const int32_t *high,
     float *__restrict shares),
    (columns, rows, objectives, low, high, shares)) {
    EACH_ROW shares[i] = 1;
    for (int j = 0; j < objectives; j++) {
        const int32_t *column = columns + j * rows, start = low[j], end = high[j];
        float per_unit = 1.0f / (float)(end - start);
        EACH_ROW {
            int32_t reach = column[i] < end ? column[i] : end;
            shares[i] *= (float)((reach > start ? reach : start) - start) * per_unit;
        }
    }
}

DEFINE_VECTORISED(int32_t, count_above, (const float *shares, intptr_t rows, float limit), (shares, rows, limit)) {
    int32_t count = 0;
    EACH_ROW count += shares[i] > limit;
    return count;
}

#endif
