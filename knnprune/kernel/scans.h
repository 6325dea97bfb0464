/* Distances from one query to a block of rows or boxes, in vector lanes chosen at run time.
 *
 * This is C because Cython cannot compile one function for several instruction sets. Blocks are stored
 * column-wise and a lane is a row, so every lane adds its terms in column order, as scalar code would.
 * Rounding is monotonic, so the distance to a box never exceeds the distance to a row inside it.
 */
#ifndef KNNPRUNE_SCANS_H
#define KNNPRUNE_SCANS_H

#include "lanes.h"
#include "processor.h"

/* In these templates, `v` is the prefix of an instruction set's operations, which go by Intel's names. */
#define ROW_GAP(v, at, value) v##_sub_pd(v##_loadu_pd(at), value)
#define BOX_GAP(v, at, value) \
    v##_sub_pd(v##_max_pd(v##_min_pd(value, v##_loadu_pd(at + FAN_OUT)), v##_loadu_pd(at)), value)
#define SQUARE(v, gap) v##_mul_pd(gap, gap)
#define MAGNITUDE(v, gap) v##_max_pd(gap, v##_sub_pd(v##_set1_pd(0), gap))

#define DEFINE_SCAN(name, target, v, Vector, lanes, column_size, GAP, TERM)                                 \
    target static uint32_t name(const double *block, const Query *query, double bound, double *distances) { \
        enum { WIDTH = sizeof(Vector) / sizeof(double) };                                                   \
        Vector sums[lanes / WIDTH];                                                                         \
        uint32_t mask = 0;                                                                                  \
        for (int i = 0; i < lanes / WIDTH; i++) sums[i] = v##_set1_pd(0);                                   \
        for (int j = 0; j < query->objectives; j++, block += column_size) {                                 \
            Vector value = v##_set1_pd(query->values[j * query->stride]);                                   \
            for (int i = 0; i < lanes / WIDTH; i++) {                                                       \
                Vector gap = GAP(v, block + i * WIDTH, value);                                              \
                sums[i] = v##_add_pd(sums[i], TERM(v, gap));                                                \
            }                                                                                               \
        }                                                                                                   \
        for (int i = 0; i < lanes / WIDTH; i++) {                                                           \
            v##_storeu_pd(distances + i * WIDTH, sums[i]);                                                  \
            mask |= (uint32_t)BELOW##v(sums[i], v##_set1_pd(bound)) << (i * WIDTH);                         \
        }                                                                                                   \
        return mask;                                                                                        \
    }

#define QUANTIZED_SQUARE(v, gap) v##_mulhi_epi16(gap, gap)
#define QUANTIZED_MAGNITUDE(v, gap) v##_srli_epi16(v##_abs_epi16(gap), 2)

/* Four queries share each load and each turn of the loop. If fewer are left, the last one is repeated. */
#define DEFINE_FILTER(name, target, v, Words, TERM)                                                             \
    target static uint32_t name(const uint16_t *block, const QuantizedQueries *queries, uint32_t chosen,        \
                                uint32_t *hits) {                                                               \
        enum { WIDTH = sizeof(Words) / sizeof(uint16_t), PARTS = LEAF_ROWS / WIDTH, AT_ONCE = 4 };              \
        uint32_t with_hits = 0;                                                                                 \
        while (chosen) {                                                                                        \
            Words sums[AT_ONCE][PARTS];                                                                         \
            const uint32_t *values[AT_ONCE];                                                                    \
            int numbers[AT_ONCE], number = 0;                                                                   \
            for (int q = 0; q < AT_ONCE; q++, chosen &= chosen - 1) {                                           \
                numbers[q] = number = chosen ? lowest_bit(chosen) : number;                                     \
                values[q] = queries->values + number * queries->objectives;                                     \
                for (int i = 0; i < PARTS; i++) sums[q][i] = LOAD##v(block + i * WIDTH);                        \
            }                                                                                                   \
            for (intptr_t j = 0; j < queries->objectives; j++) {                                                \
                prefetch(block + (2 + queries->objectives + j) * LEAF_ROWS); /* the next block */               \
                for (int q = 0; q < AT_ONCE; q++)                                                               \
                    for (int i = 0; i < PARTS; i++) {                                                           \
                        Words column = LOAD##v(block + (1 + j) * LEAF_ROWS + i * WIDTH);                        \
                        Words gap = v##_sub_epi16(column, v##_set1_epi32((int)values[q][j]));                   \
                        sums[q][i] = v##_adds_epu16(sums[q][i], TERM(v, gap));                                  \
                    }                                                                                           \
            }                                                                                                   \
            for (int q = 0; q < AT_ONCE; q++) {                                                                 \
                Words limit = v##_set1_epi16((short)queries->limits[numbers[q]]);                               \
                uint32_t mask = 0;                                                                              \
                for (int i = 0; i < PARTS; i++) mask |= (uint32_t)AT_MOST##v(sums[q][i], limit) << (i * WIDTH); \
                hits[numbers[q]] = mask;                                                                        \
                with_hits |= (uint32_t)(mask != 0) << numbers[q];                                               \
            }                                                                                                   \
        }                                                                                                       \
        return with_hits;                                                                                       \
    }

#define DEFINE_METRICS(v, target, Vector, word_target, Words)                                       \
    DEFINE_SCAN(squared_rows##v, target, v, Vector, LEAF_ROWS, LEAF_ROWS, ROW_GAP, SQUARE)          \
    DEFINE_SCAN(squared_boxes##v, target, v, Vector, FAN_OUT, 2 * FAN_OUT, BOX_GAP, SQUARE)         \
    DEFINE_FILTER(squared_quantized##v, word_target, v, Words, QUANTIZED_SQUARE)                    \
    DEFINE_SCAN(manhattan_rows##v, target, v, Vector, LEAF_ROWS, LEAF_ROWS, ROW_GAP, MAGNITUDE)     \
    DEFINE_SCAN(manhattan_boxes##v, target, v, Vector, FAN_OUT, 2 * FAN_OUT, BOX_GAP, MAGNITUDE)    \
    DEFINE_FILTER(manhattan_quantized##v, word_target, v, Words, QUANTIZED_MAGNITUDE)               \
    static const Metric metrics##v[2] = {{squared_rows##v, squared_boxes##v, squared_quantized##v}, \
                                         {manhattan_rows##v, manhattan_boxes##v, manhattan_quantized##v}};

/* Vectors of one lane run everywhere. */
#define _scalar_set1_pd(a) (a)
#define _scalar_loadu_pd(at) (*(at))
#define _scalar_storeu_pd(at, a) (*(at) = (a))
#define _scalar_add_pd(a, b) ((a) + (b))
#define _scalar_sub_pd(a, b) ((a) - (b))
#define _scalar_mul_pd(a, b) ((a) * (b))
#define _scalar_min_pd(a, b) ((a) < (b) ? (a) : (b))
#define _scalar_max_pd(a, b) ((a) > (b) ? (a) : (b))
#define BELOW_scalar(a, b) ((a) < (b))
#define LOAD_scalar(at) (*(at))
#define _scalar_set1_epi16(a) (uint16_t)(a)
#define _scalar_set1_epi32(pair) (uint16_t)(pair)
#define _scalar_sub_epi16(a, b) (uint16_t)((a) - (b))
#define _scalar_mulhi_epi16(a, b) (uint16_t)((int16_t)(a) * (int16_t)(b) >> 16)
#define _scalar_abs_epi16(a) (uint16_t)((int16_t)(a) < 0 ? -(a) : (a))
#define _scalar_srli_epi16(a, bits) (uint16_t)((a) >> (bits))
#define _scalar_adds_epu16(a, b) (uint16_t)((a) + _scalar_min_pd(b, (uint16_t)~(a)))
#define AT_MOST_scalar(a, b) ((a) <= (b))
DEFINE_METRICS(_scalar, , double, , uint16_t)

#ifdef HAS_AVX
#include <immintrin.h>
#define BELOW_mm256(a, b) _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ))
#define LOAD_mm256(at) _mm256_loadu_si256((const __m256i *)(at))
TARGET("avx2") static inline int AT_MOST_mm256(__m256i a, __m256i b) {
    __m256i holds = _mm256_cmpeq_epi16(_mm256_min_epu16(a, b), a);
    return _mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128(holds), _mm256_extracti128_si256(holds, 1)));
}
DEFINE_METRICS(_mm256, TARGET("avx"), __m256d, TARGET("avx2"), __m256i)
#define BELOW_mm512(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ)
#define LOAD_mm512 _mm512_loadu_si512
#define AT_MOST_mm512 _mm512_cmple_epu16_mask
DEFINE_METRICS(_mm512, TARGET("avx512f"), __m512d, TARGET("avx512bw"), __m512i)
#endif

#ifdef HAS_NEON
#include <arm_neon.h>
#define _neon_set1_pd vdupq_n_f64
#define _neon_loadu_pd vld1q_f64
#define _neon_storeu_pd vst1q_f64
#define _neon_add_pd vaddq_f64
#define _neon_sub_pd vsubq_f64
#define _neon_mul_pd vmulq_f64
#define _neon_min_pd vminq_f64
#define _neon_max_pd vmaxq_f64
#define BELOW_neon(a, b) vaddvq_u64(vandq_u64(vcltq_f64(a, b), vcombine_u64(vcreate_u64(1), vcreate_u64(2))))
#define SIGNED vreinterpretq_s16_u16
#define LOAD_neon vld1q_u16
#define _neon_set1_epi16 vdupq_n_u16
#define _neon_set1_epi32(pair) vreinterpretq_u16_s32(vdupq_n_s32(pair))
#define _neon_sub_epi16 vsubq_u16
/* NEON's high half is that of twice the product. */
#define _neon_mulhi_epi16(a, b) vreinterpretq_u16_s16(vshrq_n_s16(vqdmulhq_s16(SIGNED(a), SIGNED(b)), 1))
#define _neon_abs_epi16(a) vreinterpretq_u16_s16(vabsq_s16(SIGNED(a)))
#define _neon_srli_epi16 vshrq_n_u16
#define _neon_adds_epu16 vqaddq_u16
#define AT_MOST_neon(a, b) vaddv_u8(vand_u8(vmovn_u16(vcleq_u16(a, b)), vcreate_u8(0x8040201008040201)))
DEFINE_METRICS(_neon, , float64x2_t, , uint16x8_t)
#endif

/* The scans with the widest vectors, of at most `bits`, that this processor runs. */
static inline Metric widest_metric(int manhattan, int bits) {
#ifdef HAS_AVX
    if (bits >= 512 && widest_set() == SET_AVX512) return metrics_mm512[manhattan];
    if (bits >= 256 && widest_set() >= SET_AVX) {
        Metric metric = metrics_mm256[manhattan];
        if (widest_set() < SET_AVX2) metric.quantized = metrics_scalar[manhattan].quantized;
        return metric;
    }
#endif
#ifdef HAS_NEON
    if (bits >= 128) return metrics_neon[manhattan];
#endif
    return metrics_scalar[manhattan];
}

#endif
