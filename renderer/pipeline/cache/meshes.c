#include "renderer/pipeline/cache/meshes.h"

#include "renderer/base/memory_budget.h"
#include "renderer/pipeline/cache/saved_mesh.h"
#include "renderer/pipeline/cache/summaries.h"
#include "renderer/prepare/prepare.h"

/* What comes of a smaller mesh is made again about as fast as it would be read back. */
enum { FEWEST_FACES_TO_SAVE = 20000 };

/* Besides its model, a mesh takes more than the first for each triangle, and the second to prepare.
 */
enum { LEAST_BYTES_OF_A_COPY = 48, LEAST_BYTES_A_TRIANGLE = 96 };

static void key_add_placing(struct sha256_ctx *hash, const struct model_spec *spec) {
    const struct transform *transform = &spec->transform;
    KEY_ADD(hash, transform->has_matrix);
    if (transform->has_matrix) {
        KEY_ADD(hash, transform->matrix);
    } else {
        KEY_ADD(hash, transform->translate);
        KEY_ADD(hash, transform->rotate);
        KEY_ADD(hash, transform->scale);
    }
    KEY_ADD(hash, spec->explode);
    KEY_ADD(hash, spec->normals);
    KEY_ADD(hash, spec->surface);
    KEY_ADD(hash, spec->sides);
    KEY_ADD(hash, spec->subdivide);
}

static struct digest key_of_scene(const struct scene *scene, const struct item_images *images) {
    struct sha256_ctx hash = key_start("mesh");
    double crease_angle = isnan(scene->crease_angle) ? -1 : scene->crease_angle;
    KEY_ADD(&hash, crease_angle);
    KEY_ADD(&hash, scene->count);
    for (size_t i = 0; i < scene->count; i++) {
        KEY_ADD(&hash, images[i].model_key);
        key_add_placing(&hash, scene->items[i].spec);
    }
    bool hides = false;
    for (size_t i = 0; i < scene->override_count; i++)
        if (!scene->overrides[i].visible) {
            key_add_text(&hash, scene->overrides[i].name);
            hides = true;
        }
    for (size_t i = 0; hides && i < scene->count; i++)
        key_add_text(&hash, scene->items[i].spec->name);
    key_add_array(&hash, scene->part_sets, scene_part_count(scene), sizeof *scene->part_sets);
    return key_end(&hash);
}

struct keyed_scene scene_with_key(struct scene scene, const struct item_images *images) {
    return (struct keyed_scene){scene, images, key_of_scene(&scene, images)};
}

/* A blob has one owner, so a scene of several models stays off the disk, where deleting one of them
 * could not remove it. */
struct recipe scene_recipe(const struct keyed_scene *scene, uint64_t face_count,
                           struct recipe recipe) {
    const struct source *source = &scene->scene.items->spec->source;
    recipe.disk =
        scene->scene.count == 1 && face_count >= FEWEST_FACES_TO_SAVE ? source->derived : NULL;
    recipe.owner = source->digest;
    return recipe;
}

static void refuse_if_hopeless(struct task *task, const struct scene *scene) {
    size_t bytes = model_bytes(scene->items->model); /* the rest may be the same one */
    for (size_t i = 0; i < scene->count; i++) {
        const struct model *model = scene->items[i].model;
        bytes += (size_t)model->triangle_count * LEAST_BYTES_A_TRIANGLE +
                 model->copied_triangle_count * LEAST_BYTES_OF_A_COPY;
    }
    if (!memory_could_hold(bytes, task->error))
        task_fail(task);
}

static void *make_mesh(struct assets assets, const void *scene) {
    refuse_if_hopeless(assets.task, scene);
    struct scene whole = scene_with_triangles(assets, scene);
    return mesh_prepare(assets.task, &whole);
}

struct keyed_mesh assets_mesh(struct assets assets, const struct keyed_scene *scene) {
    uint64_t faces = scene_triangle_count(&scene->scene) << 2 * scene->scene.items->spec->subdivide;
    struct recipe recipe = scene_recipe(
        scene, faces, (struct recipe){&MESH_MEMO, scene->key, make_mesh, .context = &scene->scene});
    return (struct keyed_mesh){memoize(assets, &recipe), .key = scene->key};
}

struct keyed_mesh assets_complete(struct assets assets, const struct keyed_scene *scene,
                                  struct keyed_mesh mesh) {
    return mesh.mesh ? mesh : assets_mesh(assets, scene);
}

struct posing {
    const struct mesh *mesh;
    const struct scene_pose *pose;
};

static void *make_pose(struct assets assets, const void *context) {
    const struct posing *posing = context;
    struct mesh posed = mesh_pose(assets.task, posing->mesh, posing->pose);
    return mesh_detach(assets.task, &posed);
}

struct keyed_mesh assets_posed(struct assets assets, const struct keyed_scene *scene,
                               struct keyed_mesh source, const struct scene_pose *pose,
                               bool is_one_of_many) {
    uint32_t parts = scene_part_count(&scene->scene);
    struct sha256_ctx hash = key_start("pose");
    KEY_ADD(&hash, source.key);
    KEY_ADD(&hash, is_one_of_many);
    key_add_array(&hash, pose->present, parts, sizeof *pose->present);
    key_add_array(&hash, pose->motions, parts, sizeof *pose->motions);
    key_add_array(&hash, pose->bounds, 1, sizeof *pose->bounds);
    struct recipe recipe = {&MESH_MEMO, key_end(&hash), make_pose,
                            &(struct posing){source.mesh, pose}, .is_transient = is_one_of_many};
    return (struct keyed_mesh){memoize(assets, &recipe), recipe.key,
                               task_copy(assets.task, &source, 1, sizeof source), is_one_of_many};
}
