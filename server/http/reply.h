/* An HTTP reply being put together. If memory runs short, the connection is closed instead. */
#ifndef INKPOT_SERVER_HTTP_REPLY_H
#define INKPOT_SERVER_HTTP_REPLY_H

#include <microhttpd.h>

#include "renderer/base/error.h"
#include "renderer/base/files.h"

/* Zero is no reply yet. */
struct reply {
    int status;
    struct MHD_Response *response;
    const void *body;
    size_t size;
};

/* Bytes that several replies send, freed with the last of them. For one thread. */
struct shared_body;

/* Takes the bytes, unless it gives NULL: if there are none, or memory is short. */
struct shared_body *shared_body_create(struct bytes *bytes);
/* Accepts NULL. */
void shared_body_release(void *shared);

/* Neither copies the body: the first borrows it for good, and the second holds it until done. */
void reply_borrow(struct reply *reply, int status, const char *type, const void *body, size_t size);
void reply_share(struct reply *reply, int status, const char *type, struct shared_body *body);
/* Takes `text`, which is NULL if there was no memory for it. */
void reply_take_text(struct reply *reply, int status, const char *type, char *text);
void reply_empty(struct reply *reply, int status);
void reply_not_modified(struct reply *reply);
void reply_problem(struct reply *reply, const struct error *error);
void reply_finish(struct reply *reply);

/* Anything but printable ASCII in the value is written as %XX. */
void reply_header(struct reply *reply, const char *name, const char *format, ...) PRINTF_LIKE(3);

/* Writes a short reply straight to a socket, as the last thing that is sent on it. */
void reply_write_last(const struct reply *reply, int fd);

#endif
