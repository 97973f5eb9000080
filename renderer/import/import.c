#include "renderer/import/import.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/import/decode.h"
#include "renderer/import/process/reply.h"
#include "renderer/import/process/request.h"
#include "renderer/import/process/spawner.h"

/* If the spawner died, the file is not at fault, so it is tried again in a new child. */
enum { MAX_ORPHANS = 3 };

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

static bool send_and_receive(struct channel *channel, enum request request,
                             const struct file_set *files, union result result) {
    /* If sending fails, the child may still have replied with the reason. */
    if (!request_send(channel, request, files) && !channel->broken)
        return false;
    channel->broken = false;
    switch (request) {
    case REQUEST_MODEL:
        *result.model = reply_receive_model(channel);
        return *result.model != NULL;
    case REQUEST_IMAGE:
        return reply_receive_image(channel, result.image);
    case REQUEST_REFERENCES:
        return reply_receive_references(channel, result.references);
    }
    return false;
}

static bool run_in_child(enum request request, const struct file_set *files,
                         const struct limits *limits, union result result, struct error *error) {
    bool with_assimp = false;
    for (int orphans = 0; orphans < MAX_ORPHANS;) {
        struct child child;
        if (!limits_check_time(limits, error) || !child_init(&child, with_assimp, error))
            return false;
        struct error cause = {0};
        struct channel channel = {.socket = child.socket, .limits = limits, .error = &cause};
        bool done = send_and_receive(&channel, request, files, result);
        bool orphaned = channel.broken && child_is_orphan(&child);
        child_finish(&child);
        if (done)
            return true;
        if (orphaned)
            orphans++;
        else if (cause.code == ERROR_NEEDS_ASSIMP && !with_assimp)
            with_assimp = true;
        else
            return error_set(error, cause.code == ERROR_NEEDS_ASSIMP ? ERROR_INTERNAL : cause.code,
                             "%s", cause.detail);
    }
    return error_set(error, ERROR_INTERNAL,
                     "No process could be kept running to decode the file; the server may be at "
                     "its limit of processes or memory.");
}

struct model *import_model(const struct file_set *files, const struct limits *limits,
                           struct error *error) {
    struct model *model = NULL;
    run_in_child(REQUEST_MODEL, files, limits, (union result){.model = &model}, error);
    return model;
}

bool import_image(const struct file *file, const struct limits *limits, struct image *image,
                  struct error *error) {
    return run_in_child(REQUEST_IMAGE, &(struct file_set){file, 1}, limits,
                        (union result){.image = image}, error);
}

bool import_list_references(const struct file *file, const struct limits *limits,
                            void (*found)(void *context, const char *name), void *context,
                            struct error *error) {
    struct references *references = calloc(1, sizeof *references);
    if (!references)
        return error_no_memory(error);
    bool listed = run_in_child(REQUEST_REFERENCES, &(struct file_set){file, 1}, limits,
                               (union result){.references = references}, error);
    for (size_t at = 0; listed && at < references->size; at += strlen(references->names + at) + 1)
        found(context, references->names + at);
    free(references);
    return listed;
}
