/* Models, images and meshes by content: taken from the cache, or made and put there. Each is held
 * until the task ends. */
#ifndef INKPOT_PIPELINE_ASSETS_H
#define INKPOT_PIPELINE_ASSETS_H

#include "renderer/base/cache.h"
#include "renderer/prepare/intersect.h"
#include "renderer/view/materials.h"

/* A task's way into the cache. */
struct assets {
    struct task *task;
    struct cache *cache;
};

struct keyed_model {
    const struct model *model;
    struct digest key;
};

struct keyed_mesh {
    const struct mesh *mesh;
    struct digest key;
};

/* A source as it is given, perhaps still in patches. A built-in has no model until it is
 * tessellated.
 */
struct keyed_model assets_source(struct assets assets, const struct source *source);
/* Whether assets_tessellate is needed to get triangles. */
bool assets_is_curved(struct keyed_model source);
struct keyed_model assets_tessellate(struct assets assets, const struct source *source,
                                     struct keyed_model curved, struct fineness fineness);
/* An empty file gives no image. */
struct keyed_image assets_image(struct assets assets, const struct file *file,
                                struct warnings *warnings);

/* `images` gives the key of each item's model. */
struct keyed_mesh assets_mesh(struct assets assets, const struct scene *scene,
                              const struct item_images *images);
struct keyed_mesh assets_simplified(struct assets assets, const struct scene *scene,
                                    struct keyed_mesh full, uint32_t face_count, float error);
const struct intersections *assets_intersections(struct assets assets, struct keyed_mesh mesh);

#endif
