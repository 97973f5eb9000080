/* What the daemon asks of a child, and the child's main function. */
#ifndef INKPOT_IMPORT_PROCESS_REQUEST_H
#define INKPOT_IMPORT_PROCESS_REQUEST_H

#include "renderer/base/files.h"
#include "renderer/import/process/channel.h"

/* The last has no files and no reply: the child answers questions. See relay.h. */
enum request_kind { REQUEST_MODEL, REQUEST_IMAGE, REQUEST_REFERENCES, REQUEST_ANSWERS };

struct request {
    enum request_kind kind;
    struct file_set files;
    struct import_options options;
    uint32_t spare_cores;
    /* The child loads these modules itself, so no other process grows by them. */
    bool with_cad, with_codecs;
};

/* The channel's limits go along with the files. */
bool request_send(struct channel *channel, const struct request *request);

/* Confines this process, then receives one request and replies. The caller must exit next. */
void request_serve(int socket);

#endif
