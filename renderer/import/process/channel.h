/* The byte stream between the daemon and one child, or a saved reply. */
#ifndef INKPOT_IMPORT_PROCESS_CHANNEL_H
#define INKPOT_IMPORT_PROCESS_CHANNEL_H

#include "renderer/base/limits.h"
#include "renderer/base/store/blob_store.h"
#include "renderer/job/import_options.h"

struct channel {
    int socket;
    const struct limits *limits; /* waiting stops when the job should */
    struct error *error;
    bool broken;                      /* the other end went away */
    struct blob *blob;                /* optional: it takes the place of the socket */
    struct import_progress *progress; /* optional: where the child's reports go */
};

/* Each moves every byte, or sets the error. */
bool channel_send(struct channel *channel, const void *bytes, size_t size);
bool channel_receive(struct channel *channel, void *bytes, size_t size);

#endif
