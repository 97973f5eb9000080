#include "server/http/reply.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/describe/replies.h"

enum { MAX_VALUE = 1024 };

void reply_borrow(struct reply *reply, int status, const char *type, const void *body,
                  size_t size) {
    struct MHD_Response *response =
        MHD_create_response_from_buffer(size, (void *)body, MHD_RESPMEM_PERSISTENT);
    *reply = (struct reply){status, response, body, size};
    if (type)
        reply_header(reply, "Content-Type", "%s", type);
}

struct shared_body {
    struct bytes bytes;
    size_t holders;
};

struct shared_body *shared_body_create(struct bytes *bytes) {
    struct shared_body *body = bytes->data ? malloc(sizeof *body) : NULL;
    if (body) {
        *body = (struct shared_body){*bytes, 1};
        bytes->data = NULL;
    }
    return body;
}

void shared_body_release(void *shared) {
    struct shared_body *body = shared;
    if (!body || --body->holders)
        return;
    free(body->bytes.data);
    free(body);
}

void reply_share(struct reply *reply, int status, const char *type, struct shared_body *body) {
    *reply = (struct reply){.status = status};
    if (!body)
        return;
    reply->body = body->bytes.data;
    reply->size = body->bytes.size;
    reply->response = MHD_create_response_from_buffer_with_free_callback_cls(
        reply->size, body->bytes.data, shared_body_release, body);
    body->holders += reply->response != NULL;
    reply_header(reply, "Content-Type", "%s", type);
}

void reply_take_text(struct reply *reply, int status, const char *type, char *text) {
    struct bytes bytes = {(uint8_t *)text, text ? strlen(text) : 0};
    struct shared_body *body = shared_body_create(&bytes);
    reply_share(reply, status, type, body);
    shared_body_release(body);
    free(bytes.data);
}

/*
 * A 304 may give no length but the picture's (RFC 9110, 8.6). Before 1.0, libmicrohttpd leaves the
 * header out only for a body of unknown size that is not chunked, and then closes the connection.
 */
#if MHD_VERSION >= 0x01000000
void reply_not_modified(struct reply *reply) {
    *reply = (struct reply){.status = MHD_HTTP_NOT_MODIFIED,
                            .response = MHD_create_response_empty(MHD_RF_HEAD_ONLY_RESPONSE)};
}
#else
static ssize_t end_at_once(void *context, uint64_t position, char *buffer, size_t size) {
    (void)context, (void)position, (void)buffer, (void)size;
    return MHD_CONTENT_READER_END_OF_STREAM;
}

void reply_not_modified(struct reply *reply) {
    *reply = (struct reply){.status = MHD_HTTP_NOT_MODIFIED,
                            .response = MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, 1,
                                                                          end_at_once, NULL, NULL)};
    if (reply->response)
        MHD_set_response_options(reply->response, MHD_RF_HTTP_1_0_COMPATIBLE_STRICT, MHD_RO_END);
}
#endif

void reply_empty(struct reply *reply, int status) {
    reply_borrow(reply, status, NULL, "", 0);
}

void reply_problem(struct reply *reply, const struct error *error) {
    int status = error_status(error->code);
    reply_take_text(reply, status, "application/problem+json", problem_text(error));
    if (status == MHD_HTTP_TOO_MANY_REQUESTS || status == MHD_HTTP_SERVICE_UNAVAILABLE)
        reply_header(reply, "Retry-After", "1");
    if (status == MHD_HTTP_UNAUTHORIZED)
        reply_header(reply, "WWW-Authenticate", "Bearer realm=\"inkpot\"");
}

void reply_finish(struct reply *reply) {
    if (reply->response)
        MHD_destroy_response(reply->response);
    *reply = (struct reply){0};
}

void reply_header(struct reply *reply, const char *name, const char *format, ...) {
    char value[MAX_VALUE], safe[3 * MAX_VALUE], *out = safe;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    for (const unsigned char *in = (const unsigned char *)value; *in; in++)
        if (*in >= ' ' && *in <= '~')
            *out++ = (char)*in;
        else
            out += sprintf(out, "%%%02X", *in);
    *out = '\0';
    if (reply->response)
        MHD_add_response_header(reply->response, name, safe);
}

static enum MHD_Result print_header(void *stream, enum MHD_ValueKind kind, const char *name,
                                    const char *value) {
    (void)kind;
    fprintf(stream, "%s: %s\r\n", name, value);
    return MHD_YES;
}

void reply_write_last(const struct reply *reply, int fd) {
    char *text = NULL;
    size_t size;
    FILE *stream = reply->response ? open_memstream(&text, &size) : NULL;
    if (stream) {
        fprintf(stream, "HTTP/1.1 %d %s\r\n", reply->status,
                MHD_get_reason_phrase_for((unsigned)reply->status));
        MHD_get_response_headers(reply->response, print_header, stream);
        fprintf(stream, "Content-Length: %zu\r\n\r\n", reply->size);
        fwrite(reply->body, 1, reply->size, stream);
        if (fclose(stream) == 0)
            send(fd, text, size, MSG_NOSIGNAL | MSG_DONTWAIT);
    }
    free(text);
    shutdown(fd, SHUT_WR);
}
