/* Where the surfaces of a mesh pass through each other. */
#ifndef INKPOT_PREPARE_INTERSECTIONS_INTERSECTIONS_H
#define INKPOT_PREPARE_INTERSECTIONS_INTERSECTIONS_H

#include "renderer/mesh/mesh.h"

struct intersection {
    struct line3 line;
    uint32_t faces[2];
};

/* One allocation from malloc. */
struct intersections {
    size_t count;
    size_t first_fold;  /* the lines from here on are where an organic shell crosses itself */
    size_t shell_count; /* 0 unless some shell crosses itself; else a flag for each follows the
                           lines */
    bool incomplete;    /* there were too many to find */
    struct intersection lines[];
};

static inline size_t intersections_size(const struct intersections *found) {
    return sizeof *found + found->count * sizeof *found->lines + found->shell_count;
}

/* By shell: it crosses itself, so some of it may be inside out. NULL if none does. */
static inline const bool *self_crossing_shells(const struct intersections *found) {
    return found->shell_count ? (const bool *)(found->lines + found->count) : NULL;
}

#endif
