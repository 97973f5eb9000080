/* An HTTP reply being put together. If memory runs short, the connection is closed instead. */
#ifndef INKPOT_SERVER_HTTP_REPLY_H
#define INKPOT_SERVER_HTTP_REPLY_H

#include <microhttpd.h>

#include "renderer/base/error.h"

/* Zero is no reply yet. */
struct reply {
    int status;
    struct MHD_Response *response;
    const void *body;
    size_t size;
};

/* Neither copies the body: the first borrows it for good, and the second frees it when done. */
void reply_borrow(struct reply *reply, int status, const char *type, const void *body, size_t size);
void reply_take(struct reply *reply, int status, const char *type, void *body, size_t size);
/* Takes `text`, which is NULL if there was no memory for it. */
void reply_take_text(struct reply *reply, int status, const char *type, char *text);
void reply_empty(struct reply *reply, int status);
void reply_problem(struct reply *reply, const struct error *error);
void reply_finish(struct reply *reply);

/* Anything but printable ASCII in the value is written as %XX. */
void reply_header(struct reply *reply, const char *name, const char *format, ...) PRINTF_LIKE(3);

/* Writes a short reply straight to a socket, as the last thing that is sent on it. */
void reply_write_last(const struct reply *reply, int fd);

#endif
