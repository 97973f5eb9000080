/* The shaders' formulas for tone, compiled as C. */
#ifndef INKPOT_VIEW_TONE_H
#define INKPOT_VIEW_TONE_H

#include <stdbool.h>

#include "renderer/base/image/color.h"
#include "renderer/base/math/vec.h"

typedef struct vec2 vec2;
typedef struct vec3 vec3;
typedef struct SurfacePoint SurfacePoint;
typedef struct Light Light;
typedef struct Exposure Exposure;

static inline float inversesqrt(float value) {
    return 1 / sqrtf(value);
}

#define SHARED static inline
#define vec3(x, y, z) ((vec3){x, y, z})
#include "shaders/tone.glsl"
#undef vec3
#undef SHARED

static inline struct vec3 rgb_of(struct color color) {
    return (struct vec3){color.r, color.g, color.b};
}

#endif
