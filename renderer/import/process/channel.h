/* The byte stream between the daemon and one child, or a saved reply. */
#ifndef INKPOT_IMPORT_PROCESS_CHANNEL_H
#define INKPOT_IMPORT_PROCESS_CHANNEL_H

#include "renderer/base/limits.h"
#include "renderer/base/store/blob_store.h"
#include "renderer/base/task.h"
#include "renderer/job/import_options.h"

struct channel {
    int socket;
    const struct limits *limits; /* waiting stops when the job should */
    struct error *error;
    bool broken;                      /* the other end went away */
    struct blob *blob;                /* optional: it takes the place of the socket */
    struct import_progress *progress; /* optional: where the child's reports go */
    /* Optional: it receives a child's question for OpenCASCADE, and sends the answer. */
    bool (*relay)(struct channel *channel);
    void *relay_context;
};

/* Each moves every byte, or sets the error. */
bool channel_send(struct channel *channel, const void *bytes, size_t size);
bool channel_receive(struct channel *channel, void *bytes, size_t size);
/* Bytes after their count. `task` gets the memory, and fails if the channel does. */
bool channel_send_sized(struct channel *channel, const void *bytes, uint64_t size);
void *channel_receive_sized(struct task *task, struct channel *channel, size_t *size);

#endif
