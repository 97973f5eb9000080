/*
 * Prepared meshes, and what is derived from them, through the cache. Those of one stored or library
 * model are kept on disk too. Jobs that want one value at the same time make it once.
 */
#ifndef INKPOT_PIPELINE_CACHE_MESHES_H
#define INKPOT_PIPELINE_CACHE_MESHES_H

#include "renderer/lines/segments/segments.h"
#include "renderer/pipeline/cache/assets.h"
#include "renderer/prepare/fillets/fillets.h"
#include "renderer/prepare/intersections/intersect.h"
#include "renderer/view/materials.h"

struct keyed_mesh {
    const struct mesh *mesh;
    struct digest key;
};

/* `images` gives the key of each item's model. */
struct digest key_of_scene(const struct scene *scene, const struct item_images *images);
/* Takes the mesh. */
void hold_mesh(struct assets assets, struct hold *hold, const struct digest *key,
               struct mesh *mesh);
struct keyed_mesh assets_mesh(struct assets assets, const struct scene *scene,
                              const struct item_images *images);

/* From here on, `full.mesh` may be NULL for the scene's own, which is then got only if need be. */
struct keyed_mesh assets_simplified(struct assets assets, const struct scene *scene,
                                    struct keyed_mesh full, uint32_t face_count, float error);
struct keyed_mesh assets_decimated(struct assets assets, const struct scene *scene,
                                   struct keyed_mesh full, float error);
/* The counts and measures of a mesh, and enough of its vertices to aim a camera by. No faces. */
const struct mesh *assets_vertex_sample(struct assets assets, const struct scene *scene,
                                        struct keyed_mesh full);

/* For `full` itself, or a level of it. A `fillet_unit` of 0 asks for no fillets. */
struct line_sources assets_line_sources(struct assets assets, const struct scene *scene,
                                        struct keyed_mesh mesh, struct keyed_mesh full,
                                        float fillet_unit);

#endif
