/* Closed, outward-wound solids with exact normals, made from outlines and added to one model. */
#ifndef INKPOT_BUILTINS_GEARBOX_SOLID_H
#define INKPOT_BUILTINS_GEARBOX_SOLID_H

#include "renderer/builtins/gearbox/outline.h"
#include "renderer/geometry/model.h"

struct solid_builder {
    struct sketch sketch; /* its `failed` stands for the whole solid_builder */
    struct model *model;
    size_t vertex_capacity, triangle_capacity;

    uint32_t assembly; /* for the parts that follow, from 1; 0 for none */

    /* For the solids that follow, which all join the model's last part. */
    uint32_t material;
    struct point origin;
    bool upright; /* the solid's z is the model's y, and its y the model's -z */
};

/* The area inside an outline, less the regions inside it, and how far it reaches along z. */
struct region {
    struct outline outline;
    int parent;             /* the earlier region that this one lies in; the first has none */
    double bottom, top;     /* both 0 for a hole right through the parent */
    double chamfer, fillet; /* for the outer and the inner corners of the walls on the outline */
};

enum { MAX_REGIONS = 40 };

void solid_extrude(struct solid_builder *builder, const struct region *regions, int count);
/* Turns a section about z. The section's x is the radius, and its y is z. */
void solid_turn(struct solid_builder *builder, struct outline section);
/* A chamfered hexagon head above z = 0, and a shank below. */
void solid_bolt(struct solid_builder *builder, double shank_radius, double length);

#endif
