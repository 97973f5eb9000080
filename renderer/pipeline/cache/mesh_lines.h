/* The lines that lie on a mesh whatever the view, through the cache. */
#ifndef INKPOT_PIPELINE_CACHE_MESH_LINES_H
#define INKPOT_PIPELINE_CACHE_MESH_LINES_H

#include "renderer/lines/segments/segments.h"
#include "renderer/pipeline/cache/meshes.h"

/* What a render plan calls for. */
struct line_needs {
    bool self_crossings;   /* of each shape, by which back faces are culled */
    bool intersections;    /* between shapes too */
    float reference_pixel; /* for fillets, in the units of the mesh at the end of the `source`s;
                              else 0 */
};

struct line_sources assets_line_sources(struct assets assets, const struct keyed_scene *scene,
                                        struct keyed_mesh mesh, struct line_needs needs);

#endif
