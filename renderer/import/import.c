#include "renderer/import/import.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/memory_budget.h"
#include "renderer/import/decode/decode.h"
#include "renderer/import/process/relay.h"
#include "renderer/import/process/reply.h"
#include "renderer/import/process/request.h"
#include "renderer/import/process/spawner.h"

/* If the spawner died, the file is not at fault, so it is tried again in a new child. */
enum { MAX_ORPHANS = 3 };
/* Starting a thread costs about as much as reading this much of a STEP file. */
enum { BYTES_PER_THREAD = 16 << 10 };

/* Where the answer goes: the member that suits the request. */
union result {
    struct model **model;
    struct image *image;
    struct references *references;
};

bool import_start(struct error *error) {
    return spawner_start(error);
}

void import_stop(void) {
    spawner_stop();
}

static bool send_and_receive(struct channel *channel, const struct request *request,
                             union result result) {
    /* If sending fails, the child may still have replied with the reason. */
    if (!request_send(channel, request) && !channel->broken)
        return false;
    channel->broken = false;
    switch (request->kind) {
    case REQUEST_MODEL:
        *result.model = reply_receive_model(channel);
        return *result.model != NULL;
    case REQUEST_IMAGE:
        return reply_receive_image(channel, result.image);
    case REQUEST_REFERENCES:
        return reply_receive_references(channel, result.references);
    default:
        return false;
    }
}

static void set_converting(struct import_progress *progress, bool converting) {
    if (progress) {
        progress->percent = 0;
        progress->converting = converting;
    }
}

static bool run_in_child(struct request request, struct import_progress *progress,
                         const struct limits *limits, union result result, struct error *error) {
    bool with_assimp = false;
    for (int orphans = 0; orphans < MAX_ORPHANS;) {
        struct child child;
        if (!limits_check_time(limits, error) || !child_init(&child, with_assimp, error))
            return false;
        struct error cause = {0};
        struct relay relay = {0};
        struct channel channel = {.socket = child.socket,
                                  .limits = limits,
                                  .error = &cause,
                                  .progress = progress,
                                  .relay = relay_question,
                                  .relay_context = &relay};
        bool done = send_and_receive(&channel, &request, result);
        bool orphaned = channel.broken && child_is_orphan(&child);
        child_finish(&child);
        relay_finish(&relay);
        if (done)
            return true;
        if (orphaned && error->code != ERROR_NONE)
            return false; /* it was killed from outside */
        if (orphaned) {
            orphans++;
        } else if (cause.code == ERROR_NEEDS_ASSIMP && !with_assimp) {
            with_assimp = true;
        } else if (cause.code == ERROR_NEEDS_CAD && !request.with_cad) {
            request.with_cad = true;
            set_converting(progress, true);
        } else if (cause.code == ERROR_NEEDS_CODECS && !request.with_codecs) {
            request.with_codecs = true;
        } else {
            bool lacking = error_needs_library(cause.code);
            return error_set(error, lacking ? ERROR_INTERNAL : cause.code, "%s", cause.detail);
        }
    }
    return error_set(error, ERROR_INTERNAL,
                     "No process could be kept running to decode the file; the server may be at "
                     "its limit of processes or memory.");
}

struct model *import_model(const struct file_set *files, struct import_options options,
                           uint32_t spare_cores, struct import_progress *progress,
                           const struct limits *limits, struct error *error) {
    struct model *model = NULL;
    size_t bytes = 0;
    for (size_t i = 0; i < files->count; i++)
        bytes += files->files[i].size;
    const struct request request = {REQUEST_MODEL, *files, options,
                                    .spare_cores = spare_cores < bytes / BYTES_PER_THREAD
                                                       ? spare_cores
                                                       : bytes / BYTES_PER_THREAD};
    if (run_in_child(request, progress, limits, (union result){.model = &model}, error))
        set_converting(progress, false);
    return model;
}

bool import_image(const struct file *file, const struct limits *limits, struct image *image,
                  struct error *error) {
    return run_in_child((struct request){.kind = REQUEST_IMAGE, .files = {file, 1}}, NULL, limits,
                        (union result){.image = image}, error);
}

bool import_list_references(const struct file *file, const struct limits *limits,
                            void (*found)(void *context, const char *name), void *context,
                            struct error *error) {
    struct references *references = calloc(1, sizeof *references);
    if (!references)
        return error_no_memory(error);
    bool listed = run_in_child((struct request){.kind = REQUEST_REFERENCES, .files = {file, 1}},
                               NULL, limits, (union result){.references = references}, error);
    for (size_t at = 0; listed && at < references->size; at += strlen(references->names + at) + 1)
        found(context, references->names + at);
    free(references);
    return listed;
}
