/* Points and directions in double precision. */
#ifndef INKPOT_GEOMETRY_POINT_H
#define INKPOT_GEOMETRY_POINT_H

#include <math.h>

struct point {
    double x, y, z;
};

static inline struct point point_add(struct point a, struct point b) {
    return (struct point){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline struct point point_sub(struct point a, struct point b) {
    return (struct point){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline struct point point_scale(struct point a, double factor) {
    return (struct point){a.x * factor, a.y * factor, a.z * factor};
}

/* a + factor × b */
static inline struct point point_step(struct point a, struct point b, double factor) {
    return point_add(a, point_scale(b, factor));
}

static inline double point_dot(struct point a, struct point b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline struct point point_cross(struct point a, struct point b) {
    return (struct point){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double point_length(struct point a) {
    return sqrt(point_dot(a, a));
}

static inline double point_distance(struct point a, struct point b) {
    return point_length(point_sub(a, b));
}

/* Zero stays zero. */
static inline struct point point_unit(struct point a) {
    double length = point_length(a);
    return length > 0 ? point_scale(a, 1 / length) : a;
}

static inline struct point point_load(const float *xyz) {
    return (struct point){xyz[0], xyz[1], xyz[2]};
}

/* Adding zero turns -0 into +0, so that equal points have equal bits. */
static inline void point_store(struct point a, float *xyz) {
    xyz[0] = (float)a.x + 0.0f;
    xyz[1] = (float)a.y + 0.0f;
    xyz[2] = (float)a.z + 0.0f;
}

#endif
