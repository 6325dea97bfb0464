/* Compares a row with the 16 lanes of a block, for front_tree.pyx. GCC does not vectorise this well itself. */
#ifndef KNNPRUNE_CORNERS_H
#define KNNPRUNE_CORNERS_H

#include <stddef.h>
#include <stdint.h>

#define CORNER_LANES 16

/* Returns a bit for each lane of block[objective][lane] whose values are all at most those of the row if
 * `below`, and otherwise all at least those. A lane with a NaN gets no bit. */
#if defined(__SSE2__) || defined(_M_X64)
#include <emmintrin.h>

static inline uint32_t lanes_beside(const double *block, const double *row, ptrdiff_t objectives, int below) {
    uint32_t lanes = (1 << CORNER_LANES) - 1;
    for (ptrdiff_t j = 0; j < objectives; j++, block += CORNER_LANES) {
        __m128d value = _mm_set1_pd(row[j]);
        __m128i passed[CORNER_LANES / 4];
        for (int i = 0; i < CORNER_LANES / 4; i++) {
            __m128d a = _mm_loadu_pd(block + 4 * i), b = _mm_loadu_pd(block + 4 * i + 2);
            a = below ? _mm_cmple_pd(a, value) : _mm_cmple_pd(value, a);
            b = below ? _mm_cmple_pd(b, value) : _mm_cmple_pd(value, b);
            passed[i] = _mm_packs_epi32(_mm_castpd_si128(a), _mm_castpd_si128(b));
        }
        lanes &= _mm_movemask_epi8(
            _mm_packs_epi16(_mm_packs_epi32(passed[0], passed[1]), _mm_packs_epi32(passed[2], passed[3])));
    }
    return lanes;
}
#else
static inline uint32_t lanes_beside(const double *block, const double *row, ptrdiff_t objectives, int below) {
    uint32_t lanes = (1 << CORNER_LANES) - 1;
    for (ptrdiff_t j = 0; j < objectives; j++, block += CORNER_LANES) {
        uint32_t passed = 0;
        for (int lane = 0; lane < CORNER_LANES; lane++)
            passed |= (uint32_t)(below ? block[lane] <= row[j] : block[lane] >= row[j]) << lane;
        lanes &= passed;
    }
    return lanes;
}
#endif

#endif
