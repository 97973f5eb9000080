#include "renderer/import/process/request.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/memory.h"
#include "renderer/import/cad/library.h"
#include "renderer/import/cad/question.h"
#include "renderer/import/codecs/library.h"
#include "renderer/import/decode/decode.h"
#include "renderer/import/input/charsets.h"
#include "renderer/import/process/confine.h"
#include "renderer/import/process/reply.h"
#include "renderer/import/raster/raster.h"

/* Followed, for each file, by a file_header, its name and its bytes. */
struct request_header {
    uint64_t kind, file_count, with_cad, with_codecs;
    uint32_t spare_cores, unused;
    struct import_options options;
    uint64_t max_triangles, max_pixels, max_bytes;
    double deadline;
};

struct file_header {
    uint64_t name_size, size;
};

bool request_send(struct channel *channel, const struct request *request) {
    const struct limits *limits = channel->limits;
    const struct file_set *files = &request->files;
    struct request_header header = {request->kind,        files->count,          request->with_cad,
                                    request->with_codecs, request->spare_cores,  0,
                                    request->options,     limits->max_triangles, limits->max_pixels,
                                    limits->max_bytes,    limits->deadline};
    bool sent = channel_send(channel, &header, sizeof header);
    for (size_t i = 0; sent && i < files->count; i++) {
        const struct file *file = &files->files[i];
        struct file_header sizes = {strlen(file->name) + 1, file->size};
        sent = channel_send(channel, &sizes, sizeof sizes) &&
               channel_send(channel, file->name, sizes.name_size) &&
               channel_send(channel, file->data, file->size);
    }
    return sent;
}

/* What a child allocates lasts until it exits: freeing it would only delay that. */
static struct {
    struct file *files;
    struct model *model;
    struct image image;
    struct references references;
    struct channel *channel; /* only while a request is performed */
    int percent;             /* as last reported */
} held;

static void report_progress(int percent) {
    if (percent > held.percent && percent <= 100)
        reply_send_progress(held.channel, held.percent = percent);
}

static void *ask_cad(struct task *task, const void *question, size_t *size) {
    if (!reply_send_question(held.channel, question, *size))
        task_fail(task);
    return channel_receive_sized(task, held.channel, size);
}

static void answer_question(struct task *task, void *channel) {
    struct cad_text question;
    question.data = channel_receive_sized(task, channel, &question.size);
    struct cad_text answer = cad_answer(task, question);
    if (!channel_send_sized(channel, answer.data, answer.size))
        task_fail(task);
}

static bool receive_files(struct channel *channel, size_t count) {
    held.files = calloc(count, sizeof *held.files);
    if (!held.files)
        return error_no_memory(channel->error);
    for (size_t i = 0; i < count; i++) {
        struct file_header sizes;
        if (!channel_receive(channel, &sizes, sizeof sizes))
            return false;
        char *bytes = malloc(sizes.name_size + sizes.size);
        if (!bytes)
            return error_no_memory(channel->error);
        memory_expect_use(bytes, sizes.name_size + sizes.size);
        held.files[i] = (struct file){bytes, (uint8_t *)bytes + sizes.name_size, sizes.size};
        if (!channel_receive(channel, bytes, sizes.name_size + sizes.size))
            return false;
    }
    return true;
}

static bool perform(struct channel *channel, const struct request_header *header) {
    const struct file_set *files = &(struct file_set){held.files, header->file_count};
    const struct limits *limits = channel->limits;
    struct error *error = channel->error;
    switch (header->kind) {
    case REQUEST_MODEL:
        held.channel = channel;
        held.model = decode_model(
            files,
            &(struct decode_settings){
                header->options, report_progress, header->spare_cores, {.ask = ask_cad}},
            limits, error);
        held.channel = NULL;
        return held.model && reply_send_model(channel, held.model);
    case REQUEST_IMAGE:
        return raster_decode(files->files, MAX_TEXTURE_SIDE, limits, &held.image, error) &&
               reply_send_image(channel, &held.image);
    case REQUEST_REFERENCES:
        return decode_references(files->files, limits, &held.references, error) &&
               reply_send_references(channel, &held.references);
    default:
        return false;
    }
}

void request_serve(int socket) {
    struct error error = {0};
    struct limits unlimited = {.deadline = INFINITY};
    struct channel channel = {.socket = socket, .limits = &unlimited, .error = &error};
    struct request_header header;
    if (!channel_receive(&channel, &header, sizeof header))
        return;
    struct limits limits = {.max_triangles = header.max_triangles,
                            .max_pixels = header.max_pixels,
                            .max_bytes = header.max_bytes,
                            .deadline = header.deadline};
    if (header.with_cad)
        cad_library_load();
    if (header.with_codecs)
        codecs_library_load();
    if (header.with_codecs || header.with_cad)
        charsets_load();
    bool confined = confine_process(socket, &limits, &header.spare_cores, &error);
    limits.deadline = INFINITY; /* the daemon enforces the deadline */
    channel.limits = &limits;
    if (header.kind == REQUEST_ANSWERS) {
        while (confined && task_run(answer_question, &channel, &limits, &error))
            continue;
        return;
    }
    if (confined && receive_files(&channel, header.file_count) && perform(&channel, &header))
        return;
    if (error.code == ERROR_OUT_OF_MEMORY)
        error_set(&error, ERROR_TOO_LARGE,
                  "Decoding the file takes more memory than it may have (at most %" PRIu64
                  " MiB); simplify it, or raise --max-triangles or --max-body.",
                  confine_memory_allowed(&limits) >> 20);
    reply_send_error(&channel, &error);
}
