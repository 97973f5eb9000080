#include "api/request.h"

#include <stdlib.h>
#include <string.h>

#include "api/form.h"
#include "api/parse/document.h"
#include "api/query.h"
#include "api/sections/figure.h"
#include "api/sections/idle.h"
#include "api/sections/manual.h"
#include "api/sections/models.h"
#include "api/sections/rules.h"
#include "api/sections/style.h"
#include "renderer/base/text/text.h"

struct owned_job {
    struct job job; /* first, so that a pointer to it is one to the whole */
    struct arena arena;
    struct warnings warnings;
};

/* The sections that are plain groups of stored values. */
static const char *const plain_sections[] = {"camera", "frames", "output"};
enum { PLAIN_SECTION_COUNT = sizeof plain_sections / sizeof *plain_sections };

static bool is_blank(const struct file *body) {
    const char *text = (const char *)body->data;
    return body->size == 0 || json_skip_space(text, text + body->size) == text + body->size;
}

static json_t *empty_job(struct error *error) {
    return tree_tidy(&job_option, json_null(), NULL, error);
}

static json_t *parse_form(const struct file *body, struct arena *arena, struct error *error) {
    size_t count;
    const struct pair *pairs = form_read(body, arena, &count, error);
    json_t *tidy = pairs ? empty_job(error) : NULL;
    if (!tidy || query_apply(tidy, pairs, count, error))
        return tidy;
    json_decref(tidy);
    return NULL;
}

/* The tidy tree of a job's text. It points into `text` or the arena. */
static json_t *parse_body(const struct file *body, struct text *text, struct arena *arena,
                          struct error *error) {
    if (body->size > MAX_JOB_BYTES) {
        error_set(error, ERROR_TOO_LARGE,
                  "The job is %zu bytes of text and the limit is 32 MiB; send the model as a raw "
                  "body or a multipart file, which only --max-body limits.",
                  body->size);
        return NULL;
    }
    if (is_form_text(body))
        return parse_form(body, arena, error);
    if (!text_init(text, body->data, body->size) || !text_repair(text)) {
        error_no_memory(error);
        return NULL;
    }
    json_t *tree = document_parse(text->data, text->size, "The job", error);
    json_t *tidy = tree ? tree_tidy(&job_option, tree, NULL, error) : NULL;
    json_decref(tree);
    return tidy;
}

static bool read_settings(json_t *tidy, struct owned_job *owned, const struct limits *limits,
                          struct error *error) {
    struct selector_store store = {.arena = &owned->arena, .error = error};
    if (!manual_read(&store, tidy, &owned->job.manual))
        return false;
    for (size_t i = 0; i < PLAIN_SECTION_COUNT; i++) {
        const struct option *section = option_find(&job_option, plain_sections[i]);
        void *fields = (char *)&owned->job + section->offset;
        json_t *given = json_object_get(tidy, section->key);
        const struct place *place = AT_KEY(NULL, section->key);
        if (!tree_reset(section, fields, error) ||
            !tree_apply(section, given, fields, place, error) ||
            !selector_read_members(&store, section, given, fields, place))
            return false;
    }
    bool ok = style_read(json_object_get(tidy, "style"), &owned->job.style, &owned->arena, error) &&
              figure_read(&store, json_object_get(tidy, "figure"), &owned->job.figure) &&
              rules_settle(tidy, &owned->job, limits, &owned->warnings, error);
    owned->job.figure.items.may_be_stale = owned->job.manual.enabled;
    return ok;
}

/* Copies the list, which may not outlive the request, but not the files. */
static bool keep_uploads(struct file_set uploads, struct model_reader *reader) {
    struct file *files = arena_take(reader->arena, uploads.count, sizeof *files, reader->error);
    for (size_t i = 0; files && i < uploads.count; i++) {
        files[i] = uploads.files[i];
        files[i].name = files[i].name ? files[i].name : "";
    }
    reader->uploads = (struct file_set){files, uploads.count};
    return files;
}

struct job *job_read(const struct request *request, const struct finder *finder,
                     const struct limits *limits, struct error *error) {
    struct owned_job *owned = calloc(1, sizeof *owned);
    if (!owned) {
        error_no_memory(error);
        return NULL;
    }
    struct model_reader reader = {.finder = finder,
                                  .budget = {.limits = limits},
                                  .arena = &owned->arena,
                                  .warnings = &owned->warnings,
                                  .error = error};
    const struct file *body = &request->body;
    bool has_body = !is_blank(body);
    /* Beside uploads, the body is the `job` part, however badly it is written. */
    bool is_job =
        has_body && (request->uploads.count > 0 || is_job_text(body) || is_form_text(body));
    struct file_set uploads = has_body && !is_job ? (struct file_set){body, 1} : request->uploads;
    struct text text = {0};
    json_t *tidy = is_job ? parse_body(body, &text, &owned->arena, error) : empty_job(error);
    bool ok = tidy && query_apply(tidy, request->pairs, request->pair_count, error) &&
              read_settings(tidy, owned, limits, error) && keep_uploads(uploads, &reader) &&
              models_read(&reader, json_object_get(tidy, "model"), &owned->job) &&
              idle_warn(tidy, &owned->job, &owned->warnings, error);
    json_decref(tidy);
    text_finish(&text);
    if (ok)
        return &owned->job;
    job_destroy(&owned->job);
    return NULL;
}

void job_destroy(struct job *job) {
    if (!job)
        return;
    struct owned_job *owned = (struct owned_job *)job;
    models_finish(job);
    arena_finish(&owned->arena);
    free(owned);
}

const struct warnings *job_warnings(const struct job *job) {
    return &((const struct owned_job *)job)->warnings;
}

/* ---- the digest: every setting is written out in one spelling, and that text is hashed ---- */

static json_t *write_image(const struct file *image) {
    return image->size ? value_from_digest(digest_of(image->data, image->size)) : json_null();
}

static json_t *write_model(const struct model_spec *spec) {
    struct model_spec settings = *spec;
    bool is_builtin = spec->source.kind == SOURCE_BUILTIN;
    settings.source.builtin = is_builtin ? spec->source.builtin : 0;
    return json_pack("[os?ooo]", tree_write(option_find(&job_option, "model"), &settings),
                     spec->name, is_builtin ? json_null() : value_from_digest(spec->source.digest),
                     write_image(&spec->texture.image), write_image(&spec->bump.image));
}

bool job_digest(const struct job *job, struct digest *digest, struct error *error) {
    json_t *list = value_append(json_array(), style_write(&job->style));
    list = value_append(list, figure_write(&job->figure));
    list = value_append(list, manual_write(&job->manual));
    for (size_t i = 0; i < PLAIN_SECTION_COUNT; i++) {
        const struct option *section = option_find(&job_option, plain_sections[i]);
        list = value_append(list, tree_write(section, (const char *)job + section->offset));
    }
    for (size_t i = 0; i < job->model_count; i++)
        list = value_append(list, write_model(&job->models[i]));
    char *text = list ? json_dumps(list, JSON_COMPACT) : NULL;
    json_decref(list);
    if (!text)
        return error_no_memory(error);
    *digest = digest_of(text, strlen(text));
    free(text);
    return true;
}
