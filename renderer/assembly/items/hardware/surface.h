/* The triangles of some parts taken together, and what is measured of them in a few passes. */
#ifndef INKPOT_ASSEMBLY_ITEMS_HARDWARE_SURFACE_H
#define INKPOT_ASSEMBLY_ITEMS_HARDWARE_SURFACE_H

#include "renderer/figure/parts/parts.h"

/* At least one part, each with triangles. */
struct part_set {
    const struct part_table *table;
    const uint32_t *parts;
    uint32_t count;
};

static inline const struct placed_part *part_set_at(struct part_set set, uint32_t i) {
    return &set.table->placed[set.parts[i]];
}

/* In scene coordinates. */
struct surface_measures {
    double area, volume;
    struct point centre; /* of the area */
    struct basis frame;  /* along its largest flats, or about its axis */
    double sides[3];     /* of its box in that frame, the longest first */
    bool is_symmetric;   /* its second moments are the same all round `frame.w` */
};

struct surface_measures surface_measure(struct task *task, struct part_set set);

/* The least and greatest coordinates of its vertices in a frame. */
struct bounds surface_bounds(struct part_set set, struct point origin, const struct basis *frame);

/* Of the material that covers most of a part, with its vertex colours; else COLOR_UNSET. */
struct color surface_color(struct task *task, const struct placed_part *part);

#endif
