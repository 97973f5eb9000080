#include "server/http/reply.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/replies.h"

enum { MAX_VALUE = 1024 };

void reply_borrow(struct reply *reply, int status, const char *type, const void *body,
                  size_t size) {
    struct MHD_Response *response =
        MHD_create_response_from_buffer(size, (void *)body, MHD_RESPMEM_PERSISTENT);
    *reply = (struct reply){status, response, body, size};
    if (type)
        reply_header(reply, "Content-Type", "%s", type);
}

void reply_take(struct reply *reply, int status, const char *type, void *body, size_t size) {
    *reply = (struct reply){status, NULL, body, size};
    if (body)
        reply->response = MHD_create_response_from_buffer_with_free_callback(size, body, free);
    reply_header(reply, "Content-Type", "%s", type);
    if (!reply->response)
        free(body);
}

void reply_take_text(struct reply *reply, int status, const char *type, char *text) {
    reply_take(reply, status, type, text, text ? strlen(text) : 0);
}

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
