/* Eight numbers at a time, for functions that are marked SIMD_CLONES. */
#ifndef INKPOT_BASE_MATH_LANES_H
#define INKPOT_BASE_MATH_LANES_H

#include <stdint.h>

#include "renderer/base/math/simd.h"

enum { LANES = 8 };
/* They need no more alignment than one number does. A comparison gives −1 or 0 in each lane. */
typedef float lanes __attribute__((vector_size(4 * LANES), aligned(4)));
typedef int32_t lane_ints __attribute__((vector_size(4 * LANES), aligned(4)));
typedef uint64_t lane_pairs __attribute__((vector_size(4 * LANES), aligned(4)));

/* So that each clone of the caller compiles it for its own CPU. */
#define INLINE static inline __attribute__((always_inline))

/* Macros, as a function that takes 32-byte vectors has another calling convention under AVX. */
#define ALL_LANES(value) ((lanes){0} + (value))
#define LANE_NUMBERS ((lanes){0, 1, 2, 3, 4, 5, 6, 7})
#define CHOOSE(mask, chosen, otherwise) \
    ((lanes)(((mask) & (lane_ints)(chosen)) | (~(mask) & (lane_ints)(otherwise))))
#define LESSER(a, b) CHOOSE((a) < (b), a, b)
#define GREATER(a, b) CHOOSE((a) > (b), a, b)

/* Bit i is set if lane i of a comparison holds. */
INLINE unsigned lane_bits(const lane_ints *mask) {
    lane_pairs pairs = (lane_pairs)(*mask & (lane_ints){1, 2, 4, 8, 16, 32, 64, 128});
    pairs |= __builtin_shufflevector(pairs, pairs, 2, 3, 0, 1);
    pairs |= __builtin_shufflevector(pairs, pairs, 1, 0, 3, 2);
    return (unsigned)(pairs[0] | pairs[0] >> 32);
}

#endif
