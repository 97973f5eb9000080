#include "server/work/errand.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "api/replies.h"
#include "server/hex.h"
#include "server/http/submission.h"
#include "server/models/sources.h"
#include "server/models/store.h"

/* A job this long has probably left a lot of free memory, and will not notice its return. */
static const double LONG_JOB_SECONDS = 0.25;

struct errand *errand_create(const struct backend *backend, enum errand_kind kind,
                             const char *query, const char *content_type,
                             const char *if_none_match) {
    struct errand *errand = calloc(1, sizeof *errand);
    if (!errand)
        return NULL;
    errand->backend = backend;
    errand->kind = kind;
    if ((errand->query = strdup(query)) &&
        (!content_type || (errand->content_type = strdup(content_type))) &&
        (!if_none_match || (errand->if_none_match = strdup(if_none_match))))
        return errand;
    errand_destroy(errand);
    return NULL;
}

void errand_destroy(struct errand *errand) {
    if (!errand)
        return;
    free(errand->query);
    free(errand->content_type);
    free(errand->if_none_match);
    free(errand->body.data);
    free(errand->result.file.data);
    free(errand);
}

bool errand_is_heavy(const struct errand *errand) {
    return errand->kind == ERRAND_RENDER || errand->kind == ERRAND_STORE;
}

static bool find_etag(struct errand *errand, const struct job *job) {
    const char *device = engine_device_name(errand->backend->engine);
    struct digest parts[] = {
        {{0}}, digest_of(INKPOT_VERSION, sizeof INKPOT_VERSION), digest_of(device, strlen(device))};
    if (!job_digest(job, &parts[0], &errand->error))
        return false;
    struct digest whole = digest_of(parts, sizeof parts);
    struct hex hex = hex_of(&whole);
    snprintf(errand->etag, sizeof errand->etag, "\"%.*s\"", ETAG_SIZE - 3, hex.text);
    /* The header lists quoted tags, and a weak one (W/"...") matches too. */
    const char *known = errand->if_none_match;
    errand->not_modified = known && (!strcmp(known, "*") || strstr(known, errand->etag));
    return true;
}

static void drop_body(void *context) {
    struct errand *errand = context;
    free(errand->body.data);
    errand->body = (struct bytes){0};
}

/* An upload that holds only the one model need not stay in memory while that is drawn. */
static void drop_body_once_imported(struct errand *errand, struct job *job) {
    struct model_spec *model = (struct model_spec *)job->models;
    if (job->model_count > 1 || model->source.load || model->texture.image.size ||
        model->bump.image.size)
        return;
    model->source.unload = drop_body;
    model->source.load_context = errand;
}

static bool render(struct errand *errand, const struct request *request,
                   struct renderer *renderer) {
    double start = clock_seconds();
    struct sources sources = {.data_dir = errand->backend->config->data_dir,
                              .library = errand->backend->library,
                              .recurring = true,
                              .limits = &errand->limits};
    struct finder finder = sources_finder(&sources);
    struct job *job = job_read(request, &finder, &errand->limits, &errand->error);
    bool done = job && (!errand->wants_etag || find_etag(errand, job));
    double reading_seconds = clock_seconds() - start;
    if (done && errand->kind == ERRAND_RENDER && !errand->not_modified) {
        drop_body_once_imported(errand, job);
        done = renderer_draw(renderer, job, &errand->limits, &errand->result, &errand->error);
        warnings_merge(&errand->result.warnings, job_warnings(job));
    }
    errand->result.seconds[STAGE_IMPORT] += reading_seconds;
    errand->used_library = sources.used_library;
    job_destroy(job);
    sources_finish(&sources);
    return done;
}

/* Takes `facts`. */
static bool give_facts(struct errand *errand, char *facts) {
    errand->result.file = (struct bytes){(uint8_t *)facts, facts ? strlen(facts) : 0};
    errand->result.content_type = "application/json";
    return facts != NULL;
}

static bool store(struct errand *errand, const struct request *request) {
    const struct config *config = errand->backend->config;
    struct file_set files =
        request->uploads.count ? request->uploads : (struct file_set){&request->body, 1};
    if (!files.files[0].size)
        return error_set(&errand->error, ERROR_MALFORMED,
                         "The request holds no model; send a file, as with curl --data-binary "
                         "@FILE or -F model=@FILE.");
    errand->id = digest_of_files(&files);
    const struct source source = {
        .kind = SOURCE_FILES, .digest = errand->id, .files = files, .recurring = true};
    struct model_facts facts = {0};
    if (!engine_inspect(errand->backend->engine, &source, &errand->limits, &facts, &errand->error))
        return false;
    char *text = facts_text(&errand->id, &facts);
    errand->result.warnings = facts.warnings;
    free(facts.materials);
    if (request->pair_count || (request->uploads.count && request->body.size))
        warnings_add(&errand->result.warnings,
                     "Only files are stored; send the job and its keys to /v1/render.");
    if (!give_facts(errand, text))
        return error_no_memory(&errand->error);
    return store_add(config->data_dir, &(struct stored_model){errand->id, files, text},
                     (uint64_t)config->max_store, &errand->limits, &errand->error);
}

static bool perform(struct errand *errand, struct renderer *renderer) {
    const char *data_dir = errand->backend->config->data_dir;
    if (errand->kind == ERRAND_DESCRIBE)
        return give_facts(errand, store_read_facts(data_dir, &errand->id, &errand->error));
    if (errand->kind == ERRAND_DELETE)
        return store_remove(data_dir, &errand->id, &errand->limits, &errand->error);

    struct submission submission;
    const struct file body = {"", errand->body.data, errand->body.size};
    bool done =
        submission_init(&submission, &body, errand->content_type, errand->query, &errand->error);
    if (done) {
        struct request request = submission_request(&submission);
        done = errand->kind == ERRAND_STORE ? store(errand, &request)
                                            : render(errand, &request, renderer);
    }
    submission_finish(&submission);
    return done;
}

/* CPU time, which a busy machine does not stretch. */
static double thread_seconds(void) {
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + (double)used.tv_nsec * 1e-9;
}

void errand_run(struct queue_item *item, struct renderer *renderer) {
    struct errand *errand = (struct errand *)item;
    double start = thread_seconds();
    errand->waiting_seconds += clock_seconds() - errand->queued_at;
    if (limits_check_time(&errand->limits, &errand->error) && perform(errand, renderer))
        errand->error.code = ERROR_NONE; /* a step may have failed and been worked around */
    drop_body(errand);
    if (thread_seconds() - start > LONG_JOB_SECONDS)
        backend_trim_memory();
}
