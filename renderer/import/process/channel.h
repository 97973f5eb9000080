/* The byte stream between the daemon and one child. */
#ifndef INKPOT_IMPORT_PROCESS_CHANNEL_H
#define INKPOT_IMPORT_PROCESS_CHANNEL_H

#include "renderer/base/limits.h"

struct channel {
    int socket;
    const struct limits *limits; /* waiting stops when the job should */
    struct error *error;
    bool broken; /* the other end went away */
};

/* Each moves every byte, or sets the error. */
bool channel_send(struct channel *channel, const void *bytes, size_t size);
bool channel_receive(struct channel *channel, void *bytes, size_t size);

#endif
