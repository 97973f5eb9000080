#include "renderer/pipeline/cache/summaries.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/store/claim.h"
#include "renderer/import/process/reply.h"

enum { FEWEST_TRIANGLES_TO_SUMMARISE = 100000 };

struct summary {
    struct digest key; /* of the whole model */
    uint64_t triangle_count;
    struct model *model;
};

/* On disk, the fields before `model` are followed by the model, cut down to one triangle. */
enum { SAVED_FIELDS = offsetof(struct summary, model) };

/* By every setting but those that are known to leave the import alone. */
static struct blob_name name_of_summary(const struct model_spec *spec) {
    struct model_spec settings;
    memcpy(&settings, spec, sizeof settings);
#define IGNORE(field) memset(&settings.field, 0, sizeof settings.field)
    IGNORE(source), IGNORE(name), IGNORE(color), IGNORE(texture), IGNORE(bump), IGNORE(transform);
    IGNORE(unit);
#undef IGNORE
    struct sha256_ctx hash = key_start("summary");
    KEY_ADD(&hash, spec->source.digest);
    KEY_ADD(&hash, settings);
    return (struct blob_name){spec->source.digest, key_end(&hash)};
}

static void write_summary(struct task *task, const struct model_spec *spec,
                          struct keyed_model whole) {
    const struct blob_name name = name_of_summary(spec);
    const struct summary summary = {whole.key, whole.model->triangle_count, NULL};
    struct model cut = *whole.model;
    cut.vertex_count = cut.triangle_count = 1;
    cut.edge_count = 0;
    cut.indices = (uint32_t[3]){0};
    struct channel channel = {.blob = blob_create(spec->source.derived, &name),
                              .limits = task->limits,
                              .error = &(struct error){0}};
    if (channel.blob && blob_write(channel.blob, &summary, SAVED_FIELDS) &&
        reply_send_model(&channel, &cut))
        blob_commit(channel.blob);
    blob_close(channel.blob);
}

static void destroy_summary(void *memory) {
    struct summary *summary = memory;
    model_destroy(summary->model);
    free(summary);
}

/* False if it is absent or damaged. */
static bool read_summary(struct task *task, struct blob_store *store, const struct blob_name *name,
                         struct summary *summary) {
    struct channel channel = {
        .blob = blob_open(store, name), .limits = task->limits, .error = &(struct error){0}};
    bool whole = channel.blob && blob_read(channel.blob, summary, SAVED_FIELDS) &&
                 (summary->model = reply_receive_model(&channel)) && blob_verify(channel.blob);
    blob_close(channel.blob);
    return whole;
}

static const struct summary *recall_summary(struct assets assets, const struct model_spec *spec) {
    const struct blob_name name = name_of_summary(spec);
    struct hold *hold = hold_find(assets, &name.key);
    if (hold->entry)
        return cache_value(hold->entry);
    struct summary *summary = task_alloc_lasting(assets.task, sizeof *summary);
    summary->model = NULL;
    if (!read_summary(assets.task, spec->source.derived, &name, summary)) {
        destroy_summary(summary);
        return NULL;
    }
    size_t bytes = model_bytes(summary->model);
    free(summary->model->indices);
    summary->model->indices = NULL; /* which marks it as a summary */
    summary->model->triangle_count = (uint32_t)summary->triangle_count;
    hold_fill(assets, hold, &name.key, summary, bytes, destroy_summary);
    return cache_value(hold->entry);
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

static int compare_digests(const void *left, const void *right) {
    return memcmp(left, right, sizeof(struct digest));
}

/* Claims are taken in order of digest, so that two jobs never wait for each other. */
static struct imports import_once(struct assets assets, const struct job *job,
                                  struct warnings *warnings) {
    struct digest *digests = task_alloc(assets.task, job->model_count, sizeof *digests);
    struct claim **claims = task_zeroed(assets.task, job->model_count, sizeof *claims);
    size_t count = 0;
    for (size_t i = 0; i < job->model_count; i++)
        if (job->models[i].source.kind == SOURCE_FILES)
            digests[count++] = job->models[i].source.digest;
    qsort(digests, count, sizeof *digests, compare_digests);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || compare_digests(&digests[i - 1], &digests[i]))
            claims[i] = task_claim(assets.task, &digests[i]);
    struct imports imports = import_sources(assets, job, warnings);
    for (size_t i = 0; i < count; i++)
        pool_free(claims[i]);
    return imports;
}

struct imports import_for_drawing(struct assets assets, const struct job *job,
                                  struct warnings *warnings) {
    const struct model_spec *spec = job->models;
    bool may_summarise = job->model_count == 1 && spec->source.derived;
    const struct summary *summary = may_summarise ? recall_summary(assets, spec) : NULL;
    if (summary)
        return import_summary(assets, job, summary, warnings);
    struct imports imports = import_once(assets, job, warnings);
    if (may_summarise && imports.sources->model->triangle_count >= FEWEST_TRIANGLES_TO_SUMMARISE)
        write_summary(assets.task, spec, *imports.sources);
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
    *item = (struct scene_item){import_once(assets, &job, repeated).sources->model, first->spec};
    whole.items = item;
    return whole;
}
