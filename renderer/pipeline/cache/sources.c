#include "renderer/pipeline/cache/sources.h"

#include <stdlib.h>

#include "renderer/import/import.h"
#include "renderer/import/saved.h"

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

static size_t size_of_model(const void *model) {
    return model_bytes(model);
}

static void destroy_model(void *model) {
    model_destroy(model);
}

static bool write_model(struct task *task, struct blob *blob, const void *model) {
    return saved_model_write(blob, model, task->limits);
}

static void *read_model(struct task *task, struct blob *blob) {
    return saved_model_read(blob, task->limits);
}

/* A smaller mesh is imported again about as fast as it would be read back. */
static bool is_worth_saving(const void *model) {
    return is_from_cad(model) || model_bytes(model) >= 1 << 20;
}

static const struct memo_type MODEL_MEMO = {size_of_model, destroy_model, write_model, read_model,
                                            is_worth_saving};

struct file_import {
    const struct source *source;
    struct import_options options;
};

static void *import_files(struct assets assets, const void *context) {
    const struct file_import *import = context;
    const struct source *source = import->source;
    struct task *task = assets.task;
    struct file_set files = source->files;
    struct model *model = !source->load || source->load(source->load_context, &files, task->error)
                              ? import_model(&files, import->options, task->spare_cores,
                                             source->progress, task->limits, task->error)
                              : NULL;
    if (!model)
        task_fail(task);
    return model;
}

/* A file that is being stored may be in memory from when it was only uploaded. */
static struct keyed_model model_of_files(struct assets assets, struct file_import import,
                                         bool may_import) {
    const struct source *source = import.source;
    struct recipe recipe = {&MODEL_MEMO,
                            source_key(source, import.options),
                            may_import ? import_files : NULL,
                            &import,
                            source->derived,
                            source->digest,
                            .must_be_on_disk = !source->load};
    return (struct keyed_model){memoize(assets, &recipe), recipe.key};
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
    bool sets_fineness = options.segments || options.tolerance > 0;
    struct keyed_model found =
        model_of_files(assets, (struct file_import){source, plate_of(options)}, !sets_fineness);
    if (sets_fineness && (!found.model || is_from_cad(found.model)))
        found = model_of_files(assets, (struct file_import){source, options}, true);
    if (source->unload)
        source->unload(source->load_context);
    return found;
}

bool assets_is_curved(struct keyed_model source) {
    return !source.model || source.model->patch_count > 0;
}

struct tessellation {
    const struct model *patches; /* NULL for a built-in */
    enum builtin builtin;
    struct fineness fineness;
};

static void *make_triangles(struct assets assets, const void *context) {
    const struct tessellation *wanted = context;
    struct task *task = assets.task;
    struct model *model =
        wanted->patches
            ? tessellate(wanted->patches, wanted->fineness, task->limits, task->error)
            : builtin_create(wanted->builtin, wanted->fineness, task->limits, task->error);
    if (!model)
        task_fail(task);
    return model;
}

struct keyed_model assets_tessellate(struct assets assets, const struct source *source,
                                     struct keyed_model curved, struct fineness fineness) {
    struct sha256_ctx hash = key_start("tessellated");
    KEY_ADD(&hash, curved.key);
    KEY_ADD(&hash, fineness.segments);
    KEY_ADD(&hash, fineness.tolerance);
    struct recipe recipe = {&MODEL_MEMO, key_end(&hash), make_triangles,
                            .context =
                                &(struct tessellation){curved.model, source->builtin, fineness}};
    return (struct keyed_model){memoize(assets, &recipe), recipe.key};
}

struct decoded_image {
    struct image image;
    bool translucent;
};

static size_t size_of_image(const void *value) {
    const struct decoded_image *decoded = value;
    return (size_t)4 * decoded->image.width * decoded->image.height;
}

static void destroy_image(void *image) {
    free(((struct decoded_image *)image)->image.pixels);
    free(image);
}

static const struct memo_type IMAGE_MEMO = {size_of_image, .destroy = destroy_image};

struct image_import {
    const struct file *file;
    struct warnings *warnings;
};

/* NULL, with a warning, if the file is no image. */
static void *decode_image(struct assets assets, const void *context) {
    const struct image_import *import = context;
    struct error *error = assets.task->error;
    struct decoded_image *decoded = task_alloc_lasting(assets.task, sizeof *decoded);
    if (import_image(import->file, assets.task->limits, &decoded->image, error)) {
        decoded->translucent = false;
        for (size_t i = 0; i < (size_t)decoded->image.width * decoded->image.height; i++)
            decoded->translucent |= decoded->image.pixels[4 * i + 3] < 255;
        return decoded;
    }
    free(decoded);
    if (error->code != ERROR_BAD_MODEL && error->code != ERROR_UNKNOWN_FORMAT)
        task_fail(assets.task);
    warnings_add(import->warnings, "A texture was left out: %.200s", error->detail);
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
    struct recipe recipe = {&IMAGE_MEMO, key_end(&hash), decode_image,
                            .context = &(struct image_import){file, warnings}};
    const struct decoded_image *decoded = memoize(assets, &recipe);
    return decoded ? (struct keyed_image){&decoded->image, recipe.key, decoded->translucent}
                   : (struct keyed_image){0};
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
            task_check_triangles(assets.task, triangles += model_placed_triangles(source.model));
        }
    }
    return (struct imports){sources, images, adaptive};
}
