#include "renderer/pipeline/meshes.h"

#include <stdlib.h>

#include "renderer/prepare/prepare.h"

static void destroy_mesh(void *mesh) {
    mesh_destroy(mesh);
}

void hold_mesh(struct assets assets, struct hold *hold, const struct digest *key,
               struct mesh *mesh) {
    hold_fill(assets, hold, key, mesh, sizeof *mesh + pool_bytes(&mesh->pool), destroy_mesh);
}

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

struct digest key_of_scene(const struct scene *scene, const struct item_images *images) {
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
    return key_end(&hash);
}

struct keyed_mesh assets_mesh(struct assets assets, const struct scene *scene,
                              const struct item_images *images) {
    struct digest key = key_of_scene(scene, images);
    struct hold *hold = hold_find(assets, &key);
    if (!hold->entry)
        hold_mesh(assets, hold, &key, mesh_prepare(assets.task, scene));
    return (struct keyed_mesh){cache_value(hold->entry), key};
}

struct keyed_mesh assets_simplified(struct assets assets, const struct scene *scene,
                                    struct keyed_mesh full, uint32_t face_count, float error) {
    struct sha256_ctx hash = key_start("simplified");
    KEY_ADD(&hash, full.key);
    KEY_ADD(&hash, face_count);
    KEY_ADD(&hash, error);
    struct digest key = key_end(&hash);
    struct hold *hold = hold_find(assets, &key);
    if (!hold->entry)
        hold_mesh(assets, hold, &key,
                  mesh_simplify(assets.task, scene, full.mesh, face_count, error));
    return (struct keyed_mesh){cache_value(hold->entry), key};
}

static struct digest key_of_derived(const char *sort, struct keyed_mesh mesh, float setting) {
    struct sha256_ctx hash = key_start(sort);
    KEY_ADD(&hash, mesh.key);
    KEY_ADD(&hash, setting);
    return key_end(&hash);
}

const struct intersections *assets_intersections(struct assets assets, struct keyed_mesh mesh) {
    struct digest key = key_of_derived("intersections", mesh, 0);
    struct hold *hold = hold_find(assets, &key);
    if (!hold->entry) {
        struct intersections *found = mesh_intersect(assets.task, mesh.mesh);
        hold_fill(assets, hold, &key, found, sizeof *found + found->count * sizeof *found->lines,
                  free);
    }
    return cache_value(hold->entry);
}

const struct fillets *assets_fillets(struct assets assets, struct keyed_mesh mesh, float unit) {
    struct digest key = key_of_derived("fillets", mesh, unit);
    struct hold *hold = hold_find(assets, &key);
    if (!hold->entry) {
        struct fillets *found = mesh_find_fillets(assets.task, mesh.mesh, unit);
        hold_fill(assets, hold, &key, found, sizeof *found + found->count * sizeof *found->lines,
                  free);
    }
    return cache_value(hold->entry);
}
