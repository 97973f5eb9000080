/* The input is a query string, a Content-Type and a body, separated by line feeds. */
#include <stdlib.h>
#include <string.h>

#include "server/request/signing.h"
#include "server/request/submission.h"

static char *take_line(struct file *rest) {
    const uint8_t *end = memchr(rest->data, '\n', rest->size);
    size_t length = end ? (size_t)(end - rest->data) : rest->size;
    char *line = strndup((const char *)rest->data, length);
    if (!line)
        abort();
    rest->data += length + (end != NULL);
    rest->size -= length + (end != NULL);
    return line;
}

static void check_within(const struct file *part, const struct file *body) {
    if (part->size &&
        (part->data < body->data || part->data + part->size > body->data + body->size))
        abort();
}

/* Whatever is signed must verify after it has been written out and read again. */
static void check_signing(struct query *keys) {
    struct error error;
    struct query again = {0};
    int64_t seconds_left;
    char *text = query_sign(keys, "key", 2, &error) ? query_text(keys) : NULL;
    if (!text || !query_read(&again, text, &error) ||
        !query_verify(&again, "key", 1, &seconds_left, &error) || seconds_left != 1)
        abort();
    query_finish(&again);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct file body = {"", data, size};
    char *query = take_line(&body), *content_type = take_line(&body);
    struct submission submission;
    struct error error;
    if (submission_init(&submission, &body, content_type, query, &error)) {
        check_within(&submission.body, &body);
        for (size_t i = 0; i < submission.upload_count; i++)
            check_within(&submission.uploads[i], &body);
        check_signing(&submission.keys);
    }
    submission_finish(&submission);
    free(content_type);
    free(query);
    return 0;
}
