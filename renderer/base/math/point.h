/* Points and directions in double precision. */
#ifndef INKPOT_BASE_MATH_POINT_H
#define INKPOT_BASE_MATH_POINT_H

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

static inline struct point point_of(const double xyz[3]) {
    return (struct point){xyz[0], xyz[1], xyz[2]};
}

static inline struct point point_of_axis(int axis) {
    return (struct point){axis == 0, axis == 1, axis == 2};
}

static inline double point_component(struct point point, int axis) {
    return axis == 0 ? point.x : axis == 1 ? point.y : point.z;
}

/* Its length is twice the triangle's area. */
static inline struct point area_vector(const struct point corners[3]) {
    return point_cross(point_sub(corners[1], corners[0]), point_sub(corners[2], corners[0]));
}

/* Right-handed and orthonormal. */
struct basis {
    struct point u, v, w;
};

/* For a coordinate axis, the other two are coordinate axes as well. */
static inline struct basis basis_about(struct point w) {
    struct point u = point_unit(point_cross(point_of_axis(fabs(w.x) > 0.7), w));
    return (struct basis){u, point_cross(w, u), w};
}

static inline struct point basis_coordinates(const struct basis *basis, struct point point) {
    return (struct point){point_dot(basis->u, point), point_dot(basis->v, point),
                          point_dot(basis->w, point)};
}

#endif
