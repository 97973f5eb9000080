#ifndef INKPOT_BASE_IMAGE_COLOR_H
#define INKPOT_BASE_IMAGE_COLOR_H

#include <math.h>
#include <stdbool.h>

/* sRGB values as written, in 0..1, with straight alpha. */
struct color {
    float r, g, b, a;
};

/* No colour was given: something else decides. */
#define COLOR_UNSET ((struct color){NAN, NAN, NAN, NAN})

static inline bool color_is_set(struct color color) {
    return !isnan(color.r);
}

static inline struct color color_or(struct color color, struct color fallback) {
    return color_is_set(color) ? color : fallback;
}

static inline bool color_equals(struct color a, struct color b) {
    return a.r == b.r && a.g == b.g && a.b == b.b && a.a == b.a;
}

#endif
