/*
 * Prepared meshes, their poses and their levels of detail, through the cache. Those of one stored
 * or library model are kept on disk too.
 */
#ifndef INKPOT_PIPELINE_CACHE_MESHES_H
#define INKPOT_PIPELINE_CACHE_MESHES_H

#include "renderer/base/store/memo.h"
#include "renderer/mesh/pose.h"
#include "renderer/view/materials.h"

struct keyed_scene {
    struct scene scene;
    const struct item_images *images; /* they give the key of each item's model */
    struct digest key;                /* of its mesh */
};

struct keyed_scene scene_with_key(struct scene scene, const struct item_images *images);

struct keyed_mesh {
    const struct mesh
        *mesh; /* where it is NULL, it is the scene's own, which is got only if need be */
    struct digest key;
    /* The mesh that it is a pose or a decimated copy of, and takes its lines from; else NULL. */
    const struct keyed_mesh *source;
    bool is_one_of_many; /* poses of its source, each of which is drawn once */
};

/* A recipe that goes to disk, where the scene can and the work took at least so many faces. */
struct recipe scene_recipe(const struct keyed_scene *scene, uint64_t face_count,
                           struct recipe recipe);

/* The scene's own, with every part in its place. */
struct keyed_mesh assets_mesh(struct assets assets, const struct keyed_scene *scene);
/* The same mesh, got now if it was not yet. */
struct keyed_mesh assets_complete(struct assets assets, const struct keyed_scene *scene,
                                  struct keyed_mesh mesh);

struct keyed_mesh assets_posed(struct assets assets, const struct keyed_scene *scene,
                               struct keyed_mesh source, const struct scene_pose *pose,
                               bool is_one_of_many);

#endif
