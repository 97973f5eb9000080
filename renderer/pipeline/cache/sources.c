#include "renderer/pipeline/cache/sources.h"

#include <stdlib.h>

#include "renderer/import/import.h"
#include "renderer/import/saved.h"

static void destroy_model(void *model) {
    model_destroy(model);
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

static struct digest source_key(const struct source *source, struct import_options options) {
    struct sha256_ctx hash = key_start("source");
    KEY_ADD(&hash, source->kind);
    if (source->kind == SOURCE_BUILTIN)
        KEY_ADD(&hash, source->builtin);
    else
        KEY_ADD(&hash, source->digest);
    KEY_ADD(&hash, options);
    return key_end(&hash);
}

static bool is_from_cad(const struct model *model) {
    return model->vertex_faces != NULL;
}

/* The options that bear on a model that is not from CAD. */
static struct import_options plate_of(struct import_options options) {
    return (struct import_options){.plate = options.plate};
}

/* A smaller mesh is imported again about as fast as it would be read back. */
static bool is_worth_saving(const struct model *model) {
    return is_from_cad(model) || model_bytes(model) >= 1 << 20;
}

static void save_model(struct assets assets, const struct source *source,
                       struct keyed_model imported) {
    if (is_worth_saving(imported.model))
        saved_model_write(source->derived, &(struct blob_name){source->digest, imported.key},
                          imported.model, assets.task->limits);
}

/* From memory, or else from disk. The model is NULL if it is in neither. */
static struct keyed_model recall_model(struct assets assets, const struct source *source,
                                       struct digest key) {
    struct hold *hold = hold_find(assets, &key);
    const struct blob_name name = {source->digest, key};
    struct model *saved =
        hold->entry ? NULL : saved_model_read(source->derived, &name, assets.task->limits);
    if (saved)
        hold_model(assets, hold, &key, saved);
    struct keyed_model known = {hold->entry ? cache_value(hold->entry) : NULL, key};
    /* A file that is being stored may be in memory from when it was only uploaded. */
    if (known.model && !source->load && !blob_store_has(source->derived, &name))
        save_model(assets, source, known);
    return known;
}

static struct keyed_model import_files(struct assets assets, const struct source *source,
                                       struct import_options options) {
    struct task *task = assets.task;
    struct file_set files = source->files;
    if (source->load && !source->load(source->load_context, &files, task->error))
        task_fail(task);
    struct hold *hold = hold_empty(assets);
    struct model *model =
        import_model(&files, options, source->progress, task->limits, task->error);
    struct digest key =
        source_key(source, model && is_from_cad(model) ? options : plate_of(options));
    hold_model(assets, hold, &key, model);
    struct keyed_model imported = {cache_value(hold->entry), key};
    save_model(assets, source, imported);
    return imported;
}

static struct import_options options_of(const struct model_spec *spec) {
    if (spec->segments)
        return (struct import_options){.plate = spec->plate, .segments = spec->segments};
    return (struct import_options){.plate = spec->plate,
                                   .tolerance =
                                       spec->tolerance == DEFAULT_TOLERANCE ? 0 : spec->tolerance};
}

static struct keyed_model assets_source(struct assets assets, const struct model_spec *spec) {
    const struct source *source = &spec->source;
    struct import_options options = options_of(spec);
    struct digest key = source_key(source, plate_of(options));
    if (source->kind != SOURCE_FILES)
        return (struct keyed_model){source->kind == SOURCE_INLINE ? source->model : NULL, key};
    /* Only CAD files depend on the fineness, and a file's format is unknown until it is read. */
    struct keyed_model found = recall_model(assets, source, key);
    if ((options.segments || options.tolerance > 0) && (!found.model || is_from_cad(found.model)))
        found = recall_model(assets, source, source_key(source, options));
    if (!found.model)
        found = import_files(assets, source, options);
    if (source->unload)
        source->unload(source->load_context);
    return found;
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

/* An empty file gives no image. */
static struct keyed_image assets_image(struct assets assets, const struct file *file,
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

struct imports import_sources(struct assets assets, const struct job *job,
                              struct warnings *warnings) {
    struct keyed_model *sources = task_alloc(assets.task, job->model_count, sizeof *sources);
    struct item_images *images = task_zeroed(assets.task, job->model_count, sizeof *images);
    bool adaptive = false;
    uint64_t triangles = 0;
    for (size_t i = 0; i < job->model_count; i++) {
        const struct model_spec *spec = &job->models[i];
        struct keyed_model source = sources[i] = assets_source(assets, spec);
        adaptive |= assets_is_curved(source) && spec->segments == 0;
        images[i].texture = assets_image(assets, &spec->texture.image, warnings);
        images[i].bump = assets_image(assets, &spec->bump.image, warnings);
        if (spec->plate && !(source.model && source.model->plate_count))
            warnings_add(warnings,
                         "model.plate has no effect: it needs a slicer project with plates.");
        if (source.model) {
            warnings_merge(warnings, &source.model->warnings);
            task_check_triangles(assets.task, triangles += source.model->triangle_count);
        }
    }
    return (struct imports){sources, images, adaptive};
}
