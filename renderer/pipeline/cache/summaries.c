#include "renderer/pipeline/cache/summaries.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/import/saved.h"

enum { FEWEST_TRIANGLES_TO_SUMMARISE = 100000 };

struct summary {
    struct digest key; /* of the whole model */
    uint64_t triangle_count;
    struct model *model;
};

/* On disk, the fields before `model` are followed by the model, cut down to one triangle. */
enum { SAVED_FIELDS = offsetof(struct summary, model) };

static size_t size_of_summary(const void *summary) {
    struct model cut = *((const struct summary *)summary)->model;
    cut.triangle_count = 1;
    return model_bytes(&cut);
}

static void destroy_summary(void *memory) {
    struct summary *summary = memory;
    model_destroy(summary->model);
    free(summary);
}

static bool write_summary(struct task *task, struct blob *blob, const void *value) {
    const struct summary *summary = value;
    struct model cut = *summary->model;
    cut.vertex_count = cut.triangle_count = 1;
    cut.edge_count = cut.exact_count = 0;
    cut.indices = (uint32_t[3]){0};
    return blob_write(blob, summary, SAVED_FIELDS) && saved_model_write(blob, &cut, task->limits);
}

static void *read_summary(struct task *task, struct blob *blob) {
    struct summary *summary = task_alloc_lasting(task, sizeof *summary);
    if (!blob_read(blob, summary, SAVED_FIELDS) ||
        !(summary->model = saved_model_read(blob, task->limits))) {
        free(summary);
        return NULL;
    }
    free(summary->model->indices);
    summary->model->indices = NULL; /* which marks it as a summary */
    summary->model->triangle_count = (uint32_t)summary->triangle_count;
    summary->model->copied_triangle_count = 0;
    return summary;
}

static const struct memo_type SUMMARY_MEMO = {size_of_summary, destroy_summary, write_summary,
                                              .read = read_summary};

/* By every setting but those that are known to leave the import alone. */
static struct recipe recipe_of_summary(const struct model_spec *spec) {
    struct model_spec settings;
    memcpy(&settings, spec, sizeof settings);
#define IGNORE(field) memset(&settings.field, 0, sizeof settings.field)
    IGNORE(source), IGNORE(name), IGNORE(color), IGNORE(texture), IGNORE(bump), IGNORE(transform);
    IGNORE(unit);
#undef IGNORE
    struct sha256_ctx hash = key_start("summary");
    KEY_ADD(&hash, spec->source.digest);
    KEY_ADD(&hash, settings);
    return (struct recipe){&SUMMARY_MEMO, key_end(&hash), .disk = spec->source.derived,
                           .owner = spec->source.digest};
}

static struct imports import_summary(struct assets assets, const struct job *job,
                                     const struct summary *summary, struct warnings *warnings) {
    struct job given = *job;
    struct model_spec spec = job->models[0];
    spec.source = (struct source){.kind = SOURCE_INLINE, .model = summary->model};
    given.models = &spec;
    struct imports imports = import_sources(assets, &given, warnings);
    struct keyed_model *source = task_alloc(assets.task, 1, sizeof *source);
    *source = (struct keyed_model){summary->model, summary->key};
    imports.sources = source;
    return imports;
}

struct imports import_for_drawing(struct assets assets, const struct job *job,
                                  struct warnings *warnings) {
    if (job->model_count > 1 || !job->models->source.derived)
        return import_sources(assets, job, warnings);
    struct recipe recipe = recipe_of_summary(job->models);
    const struct summary *summary = memoize(assets, &recipe);
    if (summary)
        return import_summary(assets, job, summary, warnings);
    struct imports imports = import_sources(assets, job, warnings);
    struct model whole = *imports.sources->model;
    if (whole.triangle_count >= FEWEST_TRIANGLES_TO_SUMMARISE)
        memo_save(assets.task, &recipe,
                  &(struct summary){imports.sources->key, model_placed_triangles(&whole), &whole});
    return imports;
}

struct scene scene_with_triangles(struct assets assets, const struct scene *scene) {
    struct scene whole = *scene;
    const struct scene_item *first = scene->items;
    if (first->model->indices || !first->model->triangle_count)
        return whole;
    const struct job job = {.model_count = 1, .models = first->spec};
    struct warnings *repeated = task_zeroed(assets.task, 1, sizeof *repeated);
    struct scene_item *item = task_alloc(assets.task, 1, sizeof *item);
    *item = (struct scene_item){import_sources(assets, &job, repeated).sources->model, first->spec};
    whole.items = item;
    return whole;
}
