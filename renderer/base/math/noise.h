/* Hashes and smooth noise: the same arguments always give the same value. */
#ifndef INKPOT_BASE_MATH_NOISE_H
#define INKPOT_BASE_MATH_NOISE_H

#include <stddef.h>
#include <stdint.h>

#include "renderer/base/math/vec.h"

static inline uint32_t hash_numbers(uint32_t a, uint32_t b, uint32_t c) {
    uint64_t bits = a * 0x9e3779b97f4a7c15u + b * 0xc2b2ae3d27d4eb4fu + c * 0xd6e8feb86659fd93u;
    bits ^= bits >> 31;
    return (uint32_t)((bits * 0xbf58476d1ce4e5b9u) >> 32);
}

/* In −1..1. */
static inline float random_at(uint32_t a, uint32_t b, uint32_t seed) {
    return (float)(hash_numbers(a, b, seed) >> 8) / (1 << 23) - 1;
}

/* In −1..1, with features about one unit across. */
static inline float noise_at(float x, float y, uint32_t seed) {
    float left = floorf(x), top = floorf(y);
    uint32_t i = (uint32_t)(int32_t)left, j = (uint32_t)(int32_t)top;
    float across = smooth_step(0, 1, x - left), down = smooth_step(0, 1, y - top);
    return mix(mix(random_at(i, j, seed), random_at(i + 1, j, seed), across),
               mix(random_at(i, j + 1, seed), random_at(i + 1, j + 1, seed), across), down);
}

#endif
