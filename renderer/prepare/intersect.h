#ifndef INKPOT_PREPARE_INTERSECT_H
#define INKPOT_PREPARE_INTERSECT_H

#include "renderer/prepare/mesh.h"

struct intersection {
    struct line3 line;
    uint32_t faces[2];
};

/* Where surfaces pass through each other. One allocation from malloc. */
struct intersections {
    size_t count;
    size_t first_fold;   /* the lines from here on are where an organic shell crosses itself */
    bool crosses_itself; /* so some of it may be inside out */
    bool incomplete;     /* there were too many to find */
    struct intersection lines[];
};

struct intersections *mesh_intersect(struct task *task, const struct mesh *mesh);

#endif
