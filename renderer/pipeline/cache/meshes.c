#include "renderer/pipeline/cache/meshes.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/memory_budget.h"
#include "renderer/base/store/claim.h"
#include "renderer/base/subtask.h"
#include "renderer/mesh/mesh_arrays.h"
#include "renderer/pipeline/cache/saved_mesh.h"
#include "renderer/pipeline/cache/summaries.h"
#include "renderer/prepare/detail/carry_lines.h"
#include "renderer/prepare/detail/decimate.h"
#include "renderer/prepare/prepare.h"

/* What comes of a smaller mesh is made again about as fast as it would be read back. */
enum { FEWEST_FACES_TO_SAVE = 20000 };
/* Besides its model, preparing the plainest mesh takes more than this. */
enum { LEAST_BYTES_A_TRIANGLE = 96 };
enum { SAMPLED_VERTICES = 4096 };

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

/* A value on its way from the cache, from disk or from its maker. */
struct fetch {
    struct hold *hold;
    struct claim *claim;
    struct blob_store *store; /* NULL if it is not kept on disk */
    struct blob_name name;
};

/*
 * Unless the hold has an entry, the caller must fill it. A blob has one owner, so a scene of
 * several models stays off the disk, where deleting one of them could not remove it.
 */
static struct fetch fetch_start(struct assets assets, const struct scene *scene,
                                struct digest key) {
    const struct source *source = &scene->items->spec->source;
    struct claim *claim = task_claim(assets.task, &key);
    return (struct fetch){hold_find(assets, &key),
                          claim,
                          scene->count == 1 ? source->derived : NULL,
                          {source->digest, key}};
}

static const void *fetch_finish(const struct fetch *fetch) {
    pool_free(fetch->claim);
    return cache_value(fetch->hold->entry);
}

/* False if it is neither in memory nor on disk. */
static bool recall_mesh(struct assets assets, const struct fetch *fetch) {
    struct mesh *saved =
        fetch->hold->entry ? NULL : saved_mesh_read(assets.task, fetch->store, &fetch->name);
    if (saved)
        hold_mesh(assets, fetch->hold, &fetch->name.key, saved);
    return fetch->hold->entry != NULL;
}

static void keep_mesh(struct assets assets, const struct fetch *fetch, struct mesh *mesh,
                      uint32_t source_faces) {
    if (source_faces >= FEWEST_FACES_TO_SAVE)
        saved_mesh_write(fetch->store, &fetch->name, mesh);
    hold_mesh(assets, fetch->hold, &fetch->name.key, mesh);
}

static void refuse_if_hopeless(struct task *task, const struct scene *scene) {
    size_t bytes = 0;
    for (size_t i = 0; i < scene->count; i++) {
        const struct model *model = scene->items[i].model;
        bytes += (size_t)model->triangle_count * LEAST_BYTES_A_TRIANGLE;
        bytes += i == 0 ? model_bytes(model) : 0; /* the rest may be the same one */
    }
    if (!memory_could_hold(bytes, task->error))
        task_fail(task);
}

static const struct mesh *whole_mesh(struct assets assets, const struct scene *scene,
                                     struct keyed_mesh full) {
    if (full.mesh)
        return full.mesh;
    struct fetch fetch = fetch_start(assets, scene, full.key);
    if (!recall_mesh(assets, &fetch)) {
        refuse_if_hopeless(assets.task, scene);
        struct scene whole = scene_with_triangles(assets, scene);
        struct mesh *mesh = mesh_prepare(assets.task, &whole);
        keep_mesh(assets, &fetch, mesh, mesh->face_count);
    }
    return fetch_finish(&fetch);
}

struct keyed_mesh assets_mesh(struct assets assets, const struct scene *scene,
                              const struct item_images *images) {
    struct keyed_mesh full = {.key = key_of_scene(scene, images)};
    full.mesh = whole_mesh(assets, scene, full);
    return full;
}

static struct digest key_of_derived(const char *sort, struct keyed_mesh mesh, uint32_t count,
                                    float setting) {
    struct sha256_ctx hash = key_start(sort);
    KEY_ADD(&hash, mesh.key);
    KEY_ADD(&hash, count);
    KEY_ADD(&hash, setting);
    return key_end(&hash);
}

struct keyed_mesh assets_simplified(struct assets assets, const struct scene *scene,
                                    struct keyed_mesh full, uint32_t face_count, float error) {
    struct fetch fetch =
        fetch_start(assets, scene, key_of_derived("simplified", full, face_count, error));
    if (!recall_mesh(assets, &fetch)) {
        const struct mesh *mesh = whole_mesh(assets, scene, full);
        keep_mesh(assets, &fetch, mesh_simplify(assets.task, scene, mesh, face_count, error),
                  mesh->face_count);
    }
    return (struct keyed_mesh){fetch_finish(&fetch), fetch.name.key};
}

/* The furthest each way along each axis, which may be specks, and then an even spread. */
static void choose_vertices(const struct mesh *mesh, uint32_t chosen[SAMPLED_VERTICES]) {
    for (uint32_t i = 0; i < SAMPLED_VERTICES; i++)
        chosen[i] = (uint32_t)((uint64_t)i * mesh->vertex_count / SAMPLED_VERTICES);
    for (int way = 0; way < 6; way++) {
        float furthest = -INFINITY;
        for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
            float reach = component3(mesh->positions[vertex], way / 2) * (way % 2 ? -1 : 1);
            chosen[way] = reach > furthest ? vertex : chosen[way];
            furthest = greater(furthest, reach);
        }
    }
}

static struct mesh *sample_vertices(struct task *task, const struct mesh *mesh) {
    uint32_t chosen[SAMPLED_VERTICES], count = SAMPLED_VERTICES;
    choose_vertices(mesh, chosen);
    struct mesh sample = mesh_without_arrays(mesh);
    sample.vertex_count = count;
    sample.marked_count = 0;
    sample.positions = task_gather(task, mesh->positions, chosen, count, sizeof *mesh->positions);
    sample.uvs = task_gather(task, mesh->uvs, chosen, count, sizeof *mesh->uvs);
    sample.colors = task_gather(task, mesh->colors, chosen, count, sizeof *mesh->colors);
    return mesh_detach(task, &sample);
}

const struct mesh *assets_vertex_sample(struct assets assets, const struct scene *scene,
                                        struct keyed_mesh full) {
    struct fetch fetch = fetch_start(assets, scene, key_of_derived("sample", full, 0, 0));
    if (!recall_mesh(assets, &fetch)) {
        const struct mesh *mesh = whole_mesh(assets, scene, full);
        keep_mesh(assets, &fetch, sample_vertices(assets.task, mesh), mesh->face_count);
    }
    return fetch_finish(&fetch);
}

static struct fetch fetch_lines(struct assets assets, const struct scene *scene, const char *sort,
                                struct keyed_mesh mesh, float setting) {
    struct fetch fetch = fetch_start(assets, scene, key_of_derived(sort, mesh, 0, setting));
    fetch.store =
        mesh.mesh->face_count >= FEWEST_FACES_TO_SAVE || mesh.mesh->heirs ? fetch.store : NULL;
    size_t size;
    void *saved =
        fetch.hold->entry ? NULL : saved_block_read(assets.task, fetch.store, &fetch.name, &size);
    if (saved)
        hold_fill(assets, fetch.hold, &fetch.name.key, saved, size, free);
    return fetch;
}

static void keep_lines(struct assets assets, const struct fetch *fetch, void *lines, size_t size) {
    saved_block_write(fetch->store, &fetch->name, lines, size);
    hold_fill(assets, fetch->hold, &fetch->name.key, lines, size, free);
}

/* It belongs to the task, as another thread works on it. */
struct fillet_search {
    const struct mesh *mesh;
    float unit;
    struct fillets *found; /* until the cache has it */
};

static void find_fillets(struct task *task, void *context) {
    struct fillet_search *search = context;
    search->found = mesh_find_fillets(task, search->mesh, search->unit);
}

static void free_fillets(void *search) {
    free(((struct fillet_search *)search)->found);
}

static const struct intersections *intersections_of(struct assets assets, const struct scene *scene,
                                                    struct keyed_mesh mesh) {
    struct fetch fetch = fetch_lines(assets, scene, "intersections", mesh, 0);
    if (!fetch.hold->entry) {
        struct intersections *found = mesh_intersect(assets.task, mesh.mesh);
        keep_lines(assets, &fetch, found, intersections_size(found));
    }
    return fetch_finish(&fetch);
}

static struct line_sources own_lines(struct assets assets, const struct scene *scene,
                                     struct keyed_mesh mesh, float fillet_unit) {
    if (fillet_unit == 0)
        return (struct line_sources){.intersections = intersections_of(assets, scene, mesh)};
    struct task *task = assets.task;
    struct fetch fetch = fetch_lines(assets, scene, "fillets", mesh, fillet_unit);
    struct fillet_search *search = task_guard(task, sizeof *search, free_fillets);
    *search = (struct fillet_search){mesh.mesh, fillet_unit, NULL};
    struct subtask *finder =
        fetch.hold->entry ? NULL : subtask_start(task, task->spare_cores, find_fillets, search);
    const struct intersections *intersections = intersections_of(assets, scene, mesh);
    if (finder) {
        subtask_finish(task, finder);
        struct fillets *found = search->found;
        search->found = NULL;
        keep_lines(assets, &fetch, found, fillets_size(found));
    }
    pool_free(search);
    return (struct line_sources){intersections, fetch_finish(&fetch)};
}

struct keyed_mesh assets_decimated(struct assets assets, const struct scene *scene,
                                   struct keyed_mesh full, float error) {
    struct fetch fetch = fetch_start(assets, scene, key_of_derived("decimated", full, 0, error));
    if (!recall_mesh(assets, &fetch)) {
        full.mesh = whole_mesh(assets, scene, full);
        keep_mesh(
            assets, &fetch,
            mesh_decimate(assets.task, full.mesh, intersections_of(assets, scene, full), error),
            full.mesh->face_count);
    }
    return (struct keyed_mesh){fetch_finish(&fetch), fetch.name.key};
}

static const struct intersections *carried_intersections(struct assets assets,
                                                         const struct scene *scene,
                                                         struct keyed_mesh mesh,
                                                         struct keyed_mesh full) {
    struct fetch fetch = fetch_lines(assets, scene, "intersections", mesh, 0);
    if (!fetch.hold->entry) {
        full.mesh = whole_mesh(assets, scene, full);
        struct intersections *found =
            intersections_carry(assets.task, intersections_of(assets, scene, full), mesh.mesh);
        keep_lines(assets, &fetch, found, intersections_size(found));
    }
    return fetch_finish(&fetch);
}

static const struct fillets *carried_fillets(struct assets assets, const struct scene *scene,
                                             struct keyed_mesh mesh, struct keyed_mesh full,
                                             float unit) {
    struct fetch fetch = fetch_lines(assets, scene, "fillets", mesh, unit);
    if (!fetch.hold->entry) {
        full.mesh = whole_mesh(assets, scene, full);
        struct fillets *found =
            fillets_carry(assets.task, own_lines(assets, scene, full, unit).fillets, mesh.mesh);
        keep_lines(assets, &fetch, found, fillets_size(found));
    }
    return fetch_finish(&fetch);
}

struct line_sources assets_line_sources(struct assets assets, const struct scene *scene,
                                        struct keyed_mesh mesh, struct keyed_mesh full,
                                        float fillet_unit) {
    if (!mesh.mesh->heirs)
        return own_lines(assets, scene, mesh, fillet_unit);
    return (struct line_sources){
        carried_intersections(assets, scene, mesh, full),
        fillet_unit == 0 ? NULL : carried_fillets(assets, scene, mesh, full, fillet_unit)};
}
