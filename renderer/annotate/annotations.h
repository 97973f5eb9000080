/* A figure's annotations, with every selector resolved. Lengths are pixels. */
#ifndef INKPOT_ANNOTATE_ANNOTATIONS_H
#define INKPOT_ANNOTATE_ANNOTATIONS_H

#include "renderer/assembly/items/items.h"
#include "renderer/page/drawing/drawing.h"

struct label {
    const char *text;
    const bool *parts; /* NULL if it has a point */
    struct vec3 point; /* in mesh space */
};

struct overall_size {
    struct vec3 low, high; /* in mesh space */
    double lengths[3];
    const char *unit;
};

struct annotations {
    const struct part_table *table;
    const struct item_table *items; /* may be NULL with no parts list or balloons */
    const bool *listed;    /* by part: those that the whole figure has; NULL for no parts list */
    const bool *ballooned; /* by part; NULL for no balloons */
    const struct label *labels;
    size_t label_count;
    const struct overall_size *size; /* NULL for no dimensions */
    bool numbers_steps;
};

struct lettering {
    float text_size, line_width;
    struct color ink, paper;
};

static inline struct stroke rule_style(const struct lettering *lettering, int layer) {
    return (struct stroke){
        .part = NO_INDEX, .layer = layer, .width = lettering->line_width, .color = lettering->ink};
}

static inline void draw_rule(struct task *task, struct drawing *drawing,
                             const struct lettering *lettering, int layer, struct vec2 from,
                             struct vec2 to) {
    drawing_add_stroke(task, drawing, rule_style(lettering, layer), (struct vec2[]){from, to}, 2);
}

#endif
