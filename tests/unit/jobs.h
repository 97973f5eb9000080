/* Reads jobs for tests. A query is pairs joined by '&', with no percent-encoding. */
#ifndef INKPOT_TESTS_UNIT_JOBS_H
#define INKPOT_TESTS_UNIT_JOBS_H

#include <stdlib.h>
#include <string.h>

#include "api/request.h"
#include "tests/unit/unit.h"

static const struct limits job_limits = {10000000, 64000000, 1 << 28, INFINITY, NULL};

static inline struct file text_file(const char *name, const char *text) {
    return (struct file){name, (const uint8_t *)text, strlen(text)};
}

static inline struct job *try_request(struct request request, const char *query,
                                      const struct finder *finder, struct error *error) {
    struct pair pairs[16];
    char *copy = strdup(query), *rest = *query ? copy : NULL;
    request.pairs = pairs;
    while (rest) {
        char *value = strsep(&rest, "&"), *key = strsep(&value, "=");
        pairs[request.pair_count++] = (struct pair){key, value};
    }
    struct job *job = job_read(&request, finder, &job_limits, error);
    free(copy);
    return job;
}

/* Single quotes in `body` stand for double ones. It is copied, so a model's bytes do not last. */
static inline struct job *try_job(const char *body, const char *query, struct error *error) {
    char *copy = strdup(body);
    for (char *quote = copy; (quote = strchr(quote, '\''));)
        *quote = '"';
    struct job *job =
        try_request((struct request){.body = text_file("", copy)}, query, NULL, error);
    free(copy);
    return job;
}

static inline struct job *read_job(const char *body, const char *query) {
    struct error error;
    struct job *job = try_job(body, query, &error);
    if (!job) {
        fail_msg("%.200s ? %s: %s", body, query, error.detail);
        abort(); /* not reached, which the analyser cannot tell */
    }
    return job;
}

static inline bool same_job(struct job *a, struct job *b) {
    struct digest first, second;
    struct error error;
    assert_true(job_digest(a, &first, &error) && job_digest(b, &second, &error));
    job_destroy(a);
    job_destroy(b);
    return memcmp(&first, &second, sizeof first) == 0;
}

static inline void assert_refused(const char *body, const char *query, int status,
                                  const char *pointer, const char *words) {
    struct error error = {0};
    struct job *job = try_job(body, query, &error);
    if (job || error_status(error.code) != status || strcmp(error.pointer, pointer) != 0 ||
        !strstr(error.detail, words))
        fail_msg("%.200s ? %s: %d at \"%s\": %s", body, query, error_status(error.code),
                 error.pointer, error.detail);
}

#endif
