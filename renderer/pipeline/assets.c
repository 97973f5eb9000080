#include "renderer/pipeline/assets.h"

#include <nettle/sha2.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/import/import.h"
#include "renderer/prepare/prepare.h"

/* A key is the hash of what sort of thing it names, and of everything that went into making it. */
static struct sha256_ctx key_start(const char *sort) {
    struct sha256_ctx hash;
    sha256_init(&hash);
    sha256_update(&hash, strlen(sort) + 1, (const uint8_t *)sort);
    return hash;
}

#define KEY_ADD(hash, value) sha256_update(hash, sizeof(value), (const uint8_t *)&(value))

static void key_add_text(struct sha256_ctx *hash, const char *text) {
    struct digest digest = text ? digest_of(text, strlen(text)) : (struct digest){0};
    KEY_ADD(hash, digest);
}

static struct digest key_end(struct sha256_ctx *hash) {
    struct digest key;
    sha256_digest(hash, sizeof key.bytes, key.bytes);
    return key;
}

struct hold {
    struct cache *cache;
    struct cache_entry *entry;
};

static void release_hold(void *memory) {
    struct hold *hold = memory;
    cache_release(hold->cache, hold->entry);
}

/* The hold's entry is NULL on a miss; hold_fill then gives it one. */
static struct hold *hold_find(struct assets assets, const struct digest *key) {
    struct hold *hold = task_guard(assets.task, sizeof *hold, release_hold);
    *hold = (struct hold){assets.cache, cache_find(assets.cache, key)};
    return hold;
}

/* A NULL value is a failure whose error has been set. */
static void hold_fill(struct assets assets, struct hold *hold, const struct digest *key,
                      void *value, size_t bytes, void (*destroy)(void *)) {
    if (!value)
        task_fail(assets.task);
    hold->entry = cache_insert(hold->cache, key, value, bytes, destroy);
    if (!hold->entry) {
        error_no_memory(assets.task->error);
        task_fail(assets.task);
    }
}

static void destroy_model(void *model) {
    model_destroy(model);
}

static void destroy_mesh(void *mesh) {
    mesh_destroy(mesh);
}

struct decoded_image {
    struct image image;
    bool translucent;
};

static void destroy_image(void *image) {
    free(((struct decoded_image *)image)->image.pixels);
    free(image);
}

static void hold_model(struct assets assets, struct hold *hold, const struct digest *key,
                       struct model *model) {
    hold_fill(assets, hold, key, model, model ? model_bytes(model) : 0, destroy_model);
}

static void hold_mesh(struct assets assets, struct hold *hold, const struct digest *key,
                      struct mesh *mesh) {
    hold_fill(assets, hold, key, mesh, sizeof *mesh + pool_bytes(&mesh->pool), destroy_mesh);
}

struct keyed_model assets_source(struct assets assets, const struct source *source) {
    struct sha256_ctx hash = key_start("source");
    KEY_ADD(&hash, source->kind);
    if (source->kind == SOURCE_BUILTIN)
        KEY_ADD(&hash, source->builtin);
    else
        KEY_ADD(&hash, source->digest);
    struct digest key = key_end(&hash);
    if (source->kind != SOURCE_FILES)
        return (struct keyed_model){source->kind == SOURCE_INLINE ? source->model : NULL, key};
    struct hold *hold = hold_find(assets, &key);
    if (!hold->entry) {
        struct file_set files = source->files;
        if (source->load && !source->load(source->load_context, &files, assets.task->error))
            task_fail(assets.task);
        hold_model(assets, hold, &key,
                   import_model(&files, assets.task->limits, assets.task->error));
    }
    if (source->unload)
        source->unload(source->load_context);
    return (struct keyed_model){cache_value(hold->entry), key};
}

bool assets_is_curved(struct keyed_model source) {
    return !source.model || source.model->patch_count > 0;
}

struct keyed_model assets_tessellate(struct assets assets, const struct source *source,
                                     struct keyed_model curved, struct fineness fineness) {
    struct sha256_ctx hash = key_start("tessellated");
    KEY_ADD(&hash, curved.key);
    KEY_ADD(&hash, fineness.segments);
    KEY_ADD(&hash, fineness.tolerance);
    struct digest key = key_end(&hash);
    struct hold *hold = hold_find(assets, &key);
    struct task *task = assets.task;
    if (!hold->entry)
        hold_model(assets, hold, &key,
                   curved.model
                       ? tessellate(curved.model, fineness, task->limits, task->error)
                       : builtin_create(source->builtin, fineness, task->limits, task->error));
    return (struct keyed_model){cache_value(hold->entry), key};
}

/* NULL, with a warning, if the file is no image. */
static struct decoded_image *decode_image(struct assets assets, const struct file *file,
                                          struct warnings *warnings) {
    struct error *error = assets.task->error;
    struct decoded_image *decoded = task_alloc_lasting(assets.task, sizeof *decoded);
    if (import_image(file, assets.task->limits, &decoded->image, error)) {
        decoded->translucent = false;
        for (size_t i = 0; i < (size_t)decoded->image.width * decoded->image.height; i++)
            decoded->translucent |= decoded->image.pixels[4 * i + 3] < 255;
        return decoded;
    }
    free(decoded);
    if (error->code != ERROR_BAD_MODEL && error->code != ERROR_UNKNOWN_FORMAT)
        task_fail(assets.task);
    warnings_add(warnings, "A texture was left out: %.200s", error->detail);
    *error = (struct error){0};
    return NULL;
}

struct keyed_image assets_image(struct assets assets, const struct file *file,
                                struct warnings *warnings) {
    if (file->size == 0)
        return (struct keyed_image){0};
    struct sha256_ctx hash = key_start("image");
    sha256_update(&hash, file->size, file->data);
    struct digest key = key_end(&hash);
    struct hold *hold = hold_find(assets, &key);
    if (!hold->entry) {
        struct decoded_image *fresh = decode_image(assets, file, warnings);
        if (!fresh)
            return (struct keyed_image){0};
        hold_fill(assets, hold, &key, fresh, (size_t)4 * fresh->image.width * fresh->image.height,
                  destroy_image);
    }
    const struct decoded_image *decoded = cache_value(hold->entry);
    return (struct keyed_image){&decoded->image, key, decoded->translucent};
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

const struct intersections *assets_intersections(struct assets assets, struct keyed_mesh mesh) {
    struct sha256_ctx hash = key_start("intersections");
    KEY_ADD(&hash, mesh.key);
    struct digest key = key_end(&hash);
    struct hold *hold = hold_find(assets, &key);
    if (!hold->entry) {
        struct intersections *found = mesh_intersect(assets.task, mesh.mesh);
        hold_fill(assets, hold, &key, found, sizeof *found + found->count * sizeof *found->lines,
                  free);
    }
    return cache_value(hold->entry);
}
