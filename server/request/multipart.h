/*
 * multipart/form-data (RFC 7578), read in place. libmicrohttpd's post processor would run on the
 * HTTP thread, copy every part, and misread some headers that clients send.
 */
#ifndef INKPOT_SERVER_REQUEST_MULTIPART_H
#define INKPOT_SERVER_REQUEST_MULTIPART_H

#include "renderer/base/error.h"
#include "renderer/base/files.h"

enum { MAX_BOUNDARY = 200, MAX_PART_NAME = 1024 };

struct form_part {
    char field[MAX_PART_NAME], filename[MAX_PART_NAME];
    bool has_filename;
    const uint8_t *data; /* within the body */
    size_t size;
};

struct multipart {
    bool done; /* no part is left */

    const char *next, *end;
    char delimiter[MAX_BOUNDARY + 4]; /* "\n--BOUNDARY" */
    bool crlf;
    size_t count;
};

/* False if the body is not a form. Its content decides; `content_type`, or NULL, is a hint. */
bool multipart_init(struct multipart *form, const struct file *body, const char *content_type);
/* Call it while the form is not done. */
bool multipart_next(struct multipart *form, struct form_part *part, struct error *error);

#endif
