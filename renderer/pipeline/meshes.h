/* Prepared meshes, and what is derived from them, through the cache. */
#ifndef INKPOT_PIPELINE_MESHES_H
#define INKPOT_PIPELINE_MESHES_H

#include "renderer/pipeline/assets.h"
#include "renderer/prepare/fillets.h"
#include "renderer/prepare/intersect.h"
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
struct keyed_mesh assets_simplified(struct assets assets, const struct scene *scene,
                                    struct keyed_mesh full, uint32_t face_count, float error);
const struct intersections *assets_intersections(struct assets assets, struct keyed_mesh mesh);
const struct fillets *assets_fillets(struct assets assets, struct keyed_mesh mesh, float unit);

#endif
