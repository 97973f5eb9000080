/* A job's `style`. */
#ifndef INKPOT_JOB_STYLE_H
#define INKPOT_JOB_STYLE_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

#include "renderer/job/line_kinds.h"
#include "renderer/job/values.h"

struct light {
    triple direction, position; /* exactly one is present */
    struct color color;
    double intensity;
    enum light_space space;
    bool marker;
};

/* Exactly one of bands, steps and ramp is in use. */
struct toon_style {
    int bands;
    int step_count;
    double steps[MAX_RAMP][2]; /* threshold and level, by rising threshold */
    struct ramp ramp, specular_ramp;
    double softness; /* 0..1: how much of n·l a border between tones spreads over */
};

struct gooch_style {
    struct color cool, warm;
    double alpha, beta;
};

struct hatch_style {
    double spacing; /* auto: by the picture's size and `weight` */
    double weight;
    enum hatch_direction direction; /* the coordinate that is cut into stripes */
    double angle;                   /* turns the strokes from that direction */
    int layers;                     /* 1 to 4 */
    double noise;
    struct color ink, paper;
};

struct paint_style {
    double brush; /* auto: the width of the broadest brush */
    double grain; /* 0..1: how much the paper shows */
};

struct shadow_style {
    bool enabled, cast, ground, occlusion;
    double strength; /* 0..1 */
    double softness; /* 0..1; auto: by the shading */
};

/* Until the size of a pixel on paper is settled, a line's width in mm is kept as a negative one. */
static inline double width_from_mm(double mm) {
    return 0 - mm;
}

/* 0 for a width that is in pixels, or auto. */
static inline double width_in_mm(double width) {
    return width < 0 ? -width : 0;
}

struct line_kind_style {
    bool enabled;
    double width;       /* auto: the width of all lines */
    struct color color; /* auto: the colour of all lines */
    double weight;      /* scales the width only where it comes from the picture's size */
    bool rounded;       /* of crease */
    double detail;      /* of form: 0..1 */
};

struct line_style {
    enum line_method method;
    double width; /* auto: by the picture's size and each kind's weight */
    struct color color;
    double crease_angle; /* auto: by whether each shell looks machined or organic */
    enum hidden_lines hidden;
    double hidden_opacity; /* auto: by `hidden` */
    double taper;          /* 0..1 */
    double wobble;         /* pixels at the default size */
    enum crowded_lines crowded;
    struct line_kind_style kinds[LINE_KIND_COUNT];
    double depth_gain, normal_gain; /* lines.image */
    double cutoff;                  /* lines.normal */
    struct ramp ramp;               /* lines.normal */
};

struct material_override {
    const char *name;             /* of a material, a part or a model */
    struct color color, specular; /* auto */
    double shininess;             /* auto */
    enum shading shading;
    bool visible;
};

struct style {
    enum shading shading;
    struct color color;      /* auto: the model's own */
    struct color base_color; /* for surfaces that have no colour of their own */
    struct color accent;     /* auto: highlighted parts keep their colours */
    struct color background; /* auto: hatch.paper */
    int light_count;
    struct light lights[MAX_LIGHTS];
    struct color ambient, diffuse, specular; /* a number n is (n, n, n), and may pass 1 */
    double shininess;
    enum highlight highlight;
    struct toon_style toon;
    struct gooch_style gooch;
    struct hatch_style hatch;
    struct paint_style paint;
    struct shadow_style shadows;
    struct line_style lines;
    size_t material_count;
    const struct material_override *materials;
    uint32_t seed;
};

static inline bool style_has_shadows(const struct style *style) {
    return style->shadows.enabled && style->shadows.strength > 0;
}

/* Shadings of flat tones or of strokes have crisp shadows, and smooth shadings soft ones. */
static inline float shadow_softness(const struct style *style) {
    if (!isnan(style->shadows.softness))
        return (float)style->shadows.softness;
    if (style->shading == SHADING_TOON || style->shading >= SHADING_UNLIT)
        return 0;
    return style->shading == SHADING_HATCH ? 0.15f : 0.35f;
}

#endif
