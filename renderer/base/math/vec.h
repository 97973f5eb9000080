/* Small vectors in single precision. */
#ifndef INKPOT_BASE_MATH_VEC_H
#define INKPOT_BASE_MATH_VEC_H

#include <math.h>

#define RADIANS(degrees) ((degrees) * (M_PI / 180))

struct vec2 {
    float x, y;
};

struct vec3 {
    float x, y, z;
};

/* Unlike fminf and fmaxf, these compile to one instruction. */
static inline float lesser(float a, float b) {
    return a < b ? a : b;
}

static inline float greater(float a, float b) {
    return a > b ? a : b;
}

/* NAN gives `low`. */
static inline float clamp(float value, float low, float high) {
    return lesser(greater(value, low), high);
}

static inline int clamp_int(int value, int low, int high) {
    return value < low ? low : value > high ? high : value;
}

static inline float mix(float a, float b, float t) {
    return a + (b - a) * t;
}

static inline float smooth_step(float low, float high, float value) {
    float t = clamp((value - low) / (high - low), 0, 1);
    return t * t * (3 - 2 * t);
}

static inline struct vec2 add2(struct vec2 a, struct vec2 b) {
    return (struct vec2){a.x + b.x, a.y + b.y};
}

static inline struct vec2 sub2(struct vec2 a, struct vec2 b) {
    return (struct vec2){a.x - b.x, a.y - b.y};
}

static inline struct vec2 scale2(struct vec2 a, float factor) {
    return (struct vec2){a.x * factor, a.y * factor};
}

static inline float dot2(struct vec2 a, struct vec2 b) {
    return a.x * b.x + a.y * b.y;
}

static inline float cross2(struct vec2 a, struct vec2 b) {
    return a.x * b.y - a.y * b.x;
}

static inline float length2(struct vec2 a) {
    return sqrtf(dot2(a, a));
}

static inline float distance2(struct vec2 a, struct vec2 b) {
    return length2(sub2(a, b));
}

/* Zero stays zero. */
static inline struct vec2 unit2(struct vec2 a) {
    float length = length2(a);
    return scale2(a, length > 0 ? 1 / length : 0);
}

/*
 * The unit vector at half the angle. (1 + cos 2θ, sin 2θ) and (sin 2θ, 1 − cos 2θ) both lie along
 * θ, either way; the longer is the more exact.
 */
static inline struct vec2 halve_angle(struct vec2 doubled) {
    struct vec2 a = unit2(doubled);
    return unit2(a.x >= 0 ? (struct vec2){1 + a.x, a.y} : (struct vec2){a.y, 1 - a.x});
}

/* Exact at both ends, so that pieces of lines meet bit for bit. */
static inline struct vec2 mix2(struct vec2 a, struct vec2 b, float t) {
    return add2(scale2(a, 1 - t), scale2(b, t));
}

static inline struct vec2 lesser2(struct vec2 a, struct vec2 b) {
    return (struct vec2){lesser(a.x, b.x), lesser(a.y, b.y)};
}

static inline struct vec2 greater2(struct vec2 a, struct vec2 b) {
    return (struct vec2){greater(a.x, b.x), greater(a.y, b.y)};
}

static inline struct vec3 add3(struct vec3 a, struct vec3 b) {
    return (struct vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline struct vec3 sub3(struct vec3 a, struct vec3 b) {
    return (struct vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline struct vec3 scale3(struct vec3 a, float factor) {
    return (struct vec3){a.x * factor, a.y * factor, a.z * factor};
}

static inline struct vec3 times3(struct vec3 a, struct vec3 b) {
    return (struct vec3){a.x * b.x, a.y * b.y, a.z * b.z};
}

static inline struct vec3 add_scaled3(struct vec3 a, struct vec3 b, float factor) {
    return add3(a, scale3(b, factor));
}

static inline float dot3(struct vec3 a, struct vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline struct vec3 cross3(struct vec3 a, struct vec3 b) {
    return (struct vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline float length3(struct vec3 a) {
    return sqrtf(dot3(a, a));
}

static inline struct vec3 unit3(struct vec3 a) {
    float length = length3(a);
    return scale3(a, length > 0 ? 1 / length : 0);
}

static inline struct vec3 mix3(struct vec3 a, struct vec3 b, float t) {
    return add3(scale3(a, 1 - t), scale3(b, t));
}

static inline struct vec3 lesser3(struct vec3 a, struct vec3 b) {
    return (struct vec3){lesser(a.x, b.x), lesser(a.y, b.y), lesser(a.z, b.z)};
}

static inline struct vec3 greater3(struct vec3 a, struct vec3 b) {
    return (struct vec3){greater(a.x, b.x), greater(a.y, b.y), greater(a.z, b.z)};
}

static inline float component3(struct vec3 a, int axis) {
    return axis == 0 ? a.x : axis == 1 ? a.y : a.z;
}

/* `a` turned anticlockwise about a unit axis (Rodrigues' formula). */
static inline struct vec3 turn3(struct vec3 a, struct vec3 axis, double radians) {
    float cosine = (float)cos(radians);
    struct vec3 turned = add_scaled3(scale3(a, cosine), cross3(axis, a), (float)sin(radians));
    return add_scaled3(turned, axis, dot3(axis, a) * (1 - cosine));
}

/* (b − a) × (c − a), worked out in double precision because a sliver's terms all but cancel. */
static inline struct vec3 triangle_cross(struct vec3 a, struct vec3 b, struct vec3 c) {
    double u[3] = {(double)b.x - a.x, (double)b.y - a.y, (double)b.z - a.z};
    double v[3] = {(double)c.x - a.x, (double)c.y - a.y, (double)c.z - a.z};
    return (struct vec3){u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2],
                         u[0] * v[1] - u[1] * v[0]};
}

#endif
