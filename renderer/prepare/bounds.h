#ifndef INKPOT_PREPARE_BOUNDS_H
#define INKPOT_PREPARE_BOUNDS_H

#include <math.h>

struct bounds {
    double min[3], max[3];
};

#define EMPTY_BOUNDS \
    ((struct bounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline void bounds_add(struct bounds *bounds, const double point[3]) {
    for (int i = 0; i < 3; i++) {
        bounds->min[i] = point[i] < bounds->min[i] ? point[i] : bounds->min[i];
        bounds->max[i] = point[i] > bounds->max[i] ? point[i] : bounds->max[i];
    }
}

static inline double bounds_centre(const struct bounds *bounds, int axis) {
    return (bounds->min[axis] + bounds->max[axis]) / 2;
}

/* Half the diagonal. */
static inline double bounds_radius(const struct bounds *bounds) {
    const double *min = bounds->min, *max = bounds->max;
    return hypot(hypot(max[0] - min[0], max[1] - min[1]), max[2] - min[2]) / 2;
}

#endif
