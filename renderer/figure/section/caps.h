/* Tells neighbouring caps apart, and writes them and the cut bodies into a new shape. */
#ifndef INKPOT_FIGURE_SECTION_CAPS_H
#define INKPOT_FIGURE_SECTION_CAPS_H

#include "renderer/figure/section/cut.h"
#include "renderer/figure/section/section_planes.h"

/* One instance that a plane passes through. */
struct cut_instance {
    const struct instance *source;
    struct point
        offset; /* by which model.explode moved it, and its planes with it; in mesh space */
    struct cut_plane planes[MAX_CUTS];
    struct shape_editor editor;
    struct instance_bodies solid;
    const uint32_t *levels; /* by body: how many steps its caps are raised */
    uint32_t pattern;       /* of its hatching; as low as it can be */
};

/* Sets the levels and the patterns, so that those of neighbours differ. */
void caps_number(struct task *task, const struct cuts *cuts, struct cut_instance *all,
                 size_t count);

/* Adds the bodies' faces to the editor, and frees the bodies. */
void caps_write_bodies(const struct cuts *cuts, struct cut_instance *cut);

#endif
