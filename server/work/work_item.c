#include "server/work/work_item.h"

#include <stdlib.h>
#include <string.h>

#include "api/describe/replies.h"
#include "api/sections/uploads.h"
#include "renderer/base/memory_budget.h"
#include "renderer/base/store/claim.h"
#include "server/models/sources.h"
#include "server/models/store.h"
#include "server/request/submission.h"
#include "server/support/hex.h"

/* After a job this long the heap is trimmed: it has probably grown, and the cost is small. */
static const double LONG_JOB_SECONDS = 0.25;

/* The HTTP thread hashes it, so more would hold up other clients. */
enum { LARGEST_KEYED_BODY = 1 << 20 };
enum { MOST_DEFERRALS = 3 };

struct work_item *work_item_create(const struct backend *backend, enum work_item_kind kind,
                                   const char *query, const char *content_type,
                                   const char *if_none_match) {
    struct work_item *work = calloc(1, sizeof *work);
    if (!work)
        return NULL;
    work->backend = backend;
    work->kind = kind;
    if ((work->query = strdup(query)) &&
        (!content_type || (work->content_type = strdup(content_type))) &&
        (!if_none_match || (work->if_none_match = strdup(if_none_match))))
        return work;
    work_item_destroy(work);
    return NULL;
}

void work_item_destroy(struct work_item *work) {
    if (!work)
        return;
    free(work->query);
    free(work->content_type);
    free(work->if_none_match);
    free(work->body.data);
    free(work->result.file.data);
    free(work);
}

static struct digest digest_of_text(const char *text) {
    return digest_of(text, text ? strlen(text) : 0);
}

void work_item_find_key(struct work_item *work, uint64_t epoch) {
    work->key = (struct digest){0};
    if (work->kind != WORK_RENDER || work->body.size > LARGEST_KEYED_BODY)
        return;
    const uint64_t settings[] = {epoch, work->wants_etag};
    const struct digest parts[] = {digest_of(settings, sizeof settings),
                                   digest_of_text(work->query), digest_of_text(work->content_type),
                                   digest_of(work->body.data, work->body.size)};
    work->key = digest_of(parts, sizeof parts);
}

bool work_item_equals(const struct work_item *work, const struct work_item *other) {
    return memcmp(&work->key, &(struct digest){0}, sizeof work->key) &&
           !memcmp(&work->key, &other->key, sizeof work->key);
}

bool work_item_is_heavy(const struct work_item *work) {
    return work->kind == WORK_RENDER || work->kind == WORK_STORE || work->kind == WORK_INSPECT;
}

bool work_item_may_convert(const struct work_item *work) {
    return work->kind == WORK_STORE || work->kind == WORK_DESCRIBE || work->kind == WORK_INSPECT;
}

static bool find_etag(struct work_item *work, const struct job *job) {
    const char *device = engine_device_name(work->backend->engine);
    struct digest parts[] = {{{0}}, backend_build_digest(), digest_of(device, strlen(device))};
    if (!job_digest(job, &parts[0], &work->error))
        return false;
    struct digest whole = digest_of(parts, sizeof parts);
    struct hex hex = hex_of(&whole);
    snprintf(work->etag, sizeof work->etag, "\"%.*s\"", ETAG_SIZE - 3, hex.text);
    /* The header lists quoted tags, and a weak one (W/"...") matches too. */
    const char *known = work->if_none_match;
    work->not_modified = known && (!strcmp(known, "*") || strstr(known, work->etag));
    return true;
}

static void drop_body(struct work_item *work) {
    free(work->body.data);
    work->body = (struct bytes){0};
}

static void drop_body_if_last_use(void *work) {
    if (!memory_job_may_restart())
        drop_body(work);
}

/* An upload that holds only the one model need not stay in memory while that is drawn. */
static void drop_body_once_imported(struct work_item *work, struct job *job) {
    struct model_spec *model = (struct model_spec *)job->models;
    if (job->model_count > 1 || model->source.load || model->texture.image.size ||
        model->bump.image.size)
        return;
    model->source.unload = drop_body_if_last_use;
    model->source.load_context = work;
}

static struct sources sources_for(const struct work_item *work) {
    return (struct sources){.data_dir = work->backend->config->data_dir,
                            .library = work->backend->library,
                            .recurring = true,
                            .derived = work->backend->derived,
                            .limits = &work->limits};
}

static bool render(struct work_item *work, const struct request *request,
                   struct renderer *renderer) {
    double start = clock_seconds();
    struct sources sources = sources_for(work);
    struct finder finder = sources_finder(&sources);
    struct job *job = job_read(request, &finder, &work->limits, &work->error);
    bool done = job && (!work->wants_etag || find_etag(work, job));
    double reading_seconds = clock_seconds() - start;
    if (done && work->kind == WORK_RENDER && !work->not_modified) {
        drop_body_once_imported(work, job);
        sources_watch(job, &work->progress);
        job->manual.progress = &work->manual_progress;
        done = renderer_draw(renderer, job, &work->limits, &work->result, &work->error);
        warnings_merge(&work->result.warnings, job_warnings(job));
    }
    work->result.seconds[STAGE_IMPORT] += reading_seconds;
    work->used_library = sources.used_library;
    job_destroy(job);
    sources_finish(&sources);
    return done;
}

/* Takes `facts`. */
static bool give_facts(struct work_item *work, char *facts) {
    free(work->result.file.data);
    work->result.file = (struct bytes){(uint8_t *)facts, facts ? strlen(facts) : 0};
    work->result.content_type = "application/json";
    return facts != NULL;
}

static bool find_facts(struct work_item *work, const char *id, const struct source *source) {
    struct model_facts facts;
    struct claim claim; /* so that others who want the file at the same time find it cached */
    const struct digest key = digest_of(id, strlen(id));
    if (!claim_take(&claim, &key, &work->limits, &work->error))
        return false;
    bool found = engine_inspect(work->backend->engine, source, &work->limits, &facts, &work->error);
    claim_release(&claim);
    char *text = found ? facts_text(id, &facts) : NULL;
    if (work->kind == WORK_STORE)
        work->result.warnings = facts.warnings;
    model_facts_finish(&facts);
    return text ? give_facts(work, text) : found && error_no_memory(&work->error);
}

static bool describe(struct work_item *work) {
    const char *data_dir = work->backend->config->data_dir;
    if (!store_has(data_dir, &work->id, &work->error))
        return false;
    char *facts = store_read_facts(data_dir, &work->id);
    work->lacks_facts = !facts || !facts_are_complete(facts);
    give_facts(work, facts);
    return true;
}

static bool inspect(struct work_item *work) {
    struct source source = {.kind = SOURCE_BUILTIN, .builtin = work->builtin};
    if (work->builtin_name)
        return find_facts(work, work->builtin_name, &source);
    struct hex id = hex_of(&work->id);
    struct sources sources = sources_for(work);
    struct finder finder = sources_finder(&sources);
    bool found = finder.stored(finder.context, id.text, &source, &work->error) &&
                 find_facts(work, id.text, &source);
    sources_finish(&sources);
    if (found)
        store_repair_facts(sources.data_dir, &work->id, (const char *)work->result.file.data,
                           &work->limits);
    return found;
}

/* A stored model is one file and its companions, so any other model is left out. */
static bool warn_of_other_models(struct work_item *work, struct file_set files) {
    struct arena arena = {0};
    const bool *is_model = uploads_find_models(files, &arena, &work->error);
    for (size_t i = 1; is_model && i < files.count; i++)
        if (is_model[i])
            warnings_add(&work->result.warnings,
                         "\"%.50s\" is not drawn: this id is the model \"%.50s\" alone. Store each "
                         "model by itself, and give a job the list of their ids.",
                         files.files[i].name, files.files[0].name);
    arena_finish(&arena);
    return is_model != NULL;
}

static bool store(struct work_item *work, const struct request *request) {
    const struct config *config = work->backend->config;
    struct file_set files =
        request->uploads.count ? request->uploads : (struct file_set){&request->body, 1};
    if (!files.files[0].size)
        return error_set(&work->error, ERROR_MALFORMED,
                         "The request holds no model; send a file, as with curl --data-binary "
                         "@FILE or -F model=@FILE.");
    work->id = digest_of_files(&files);
    const struct source source = {.kind = SOURCE_FILES,
                                  .digest = work->id,
                                  .files = files,
                                  .recurring = true,
                                  .derived = work->backend->derived};
    struct hex id = hex_of(&work->id);
    if (!find_facts(work, id.text, &source) || !warn_of_other_models(work, files))
        return false;
    if (request->pair_count || (request->uploads.count && request->body.size))
        warnings_add(&work->result.warnings,
                     "Only files are stored; send the job and its keys to /v1/render.");
    const char *text = (const char *)work->result.file.data;
    return store_add(config->data_dir, &(struct stored_model){work->id, files, text},
                     (uint64_t)config->max_store, work->backend->derived, &work->limits,
                     &work->error);
}

static bool remove_model(struct work_item *work) {
    if (!store_remove(work->backend->config->data_dir, &work->id, &work->limits, &work->error))
        return false;
    blob_store_forget(work->backend->derived, &work->id);
    return true;
}

static bool perform(struct work_item *work, struct renderer *renderer) {
    if (work->kind == WORK_DESCRIBE)
        return describe(work);
    if (work->kind == WORK_INSPECT)
        return inspect(work);
    if (work->kind == WORK_DELETE)
        return remove_model(work);

    struct submission submission;
    const struct file body = {"", work->body.data, work->body.size};
    bool done = submission_init(&submission, &body, work->content_type, work->query, &work->error);
    if (done) {
        struct request request = submission_request(&submission);
        done = work->kind == WORK_STORE ? store(work, &request) : render(work, &request, renderer);
    }
    submission_finish(&submission);
    return done;
}

struct attempt {
    struct work_item *work;
    struct renderer *renderer;
};

static bool attempt_work(void *context) {
    const struct attempt *attempt = context;
    return perform(attempt->work, attempt->renderer);
}

static bool perform_within_memory(struct work_item *work, struct renderer *renderer) {
    if (work->kind == WORK_DESCRIBE || work->kind == WORK_DELETE)
        return perform(work, renderer);
    return memory_run((struct memory_job){attempt_work, &(struct attempt){work, renderer},
                                          &work->limits, &work->error, work->body.size});
}

void work_item_run(struct queue_item *item, struct renderer *renderer) {
    struct work_item *work = (struct work_item *)item;
    double start = thread_seconds();
    bool had_body = work->body.size;
    work->started_at = clock_seconds();
    if (limits_check_time(&work->limits, &work->error) && perform_within_memory(work, renderer))
        work->error.code = ERROR_NONE; /* a step may have failed and been worked around */
    work->is_deferred = work->error.code == ERROR_QUEUE_FULL && had_body == (work->body.size > 0) &&
                        work->deferrals++ < MOST_DEFERRALS;
    if (!work->is_deferred)
        drop_body(work);
    if (thread_seconds() - start > LONG_JOB_SECONDS)
        backend_trim_memory();
}
