/* What went wrong with one job, and what was left out of its picture. */
#ifndef INKPOT_BASE_ERROR_H
#define INKPOT_BASE_ERROR_H

#include <stdbool.h>
#include <stddef.h>

/* Name, HTTP status, the stable code that clients see, title. */
#define ERROR_LIST(X)                                                                 \
    X(MALFORMED, 400, "malformed", "The request is not well-formed")                  \
    X(UNAUTHORIZED, 401, "unauthorized", "A valid token is required")                 \
    X(BAD_SIGNATURE, 403, "bad_signature", "The signature is wrong or has expired")   \
    X(UNKNOWN_ROUTE, 404, "unknown_route", "No such route")                           \
    X(UNKNOWN_MODEL, 404, "unknown_model", "No such model")                           \
    X(WRONG_METHOD, 405, "method_not_allowed", "The route does not take this method") \
    X(TOO_LARGE, 413, "too_large", "Past a limit")                                    \
    X(UNKNOWN_FORMAT, 415, "unknown_format", "The file format is not supported")      \
    X(INVALID_VALUE, 422, "invalid_value", "A value is wrong")                        \
    X(UNKNOWN_KEY, 422, "unknown_key", "A key is not known")                          \
    X(BAD_MODEL, 422, "unreadable_model", "The model cannot be read")                 \
    X(NOTHING_VISIBLE, 422, "nothing_visible", "The picture would be blank")          \
    X(QUEUE_FULL, 429, "queue_full", "The queue is full")                             \
    X(INTERNAL, 500, "internal", "The server failed")                                 \
    X(OUT_OF_MEMORY, 500, "out_of_memory", "The server ran out of memory")            \
    X(GL_FAILED, 500, "gl_failed", "The graphics driver failed")                      \
    X(UNAVAILABLE, 503, "unavailable", "The server is starting or stopping")          \
    X(DEADLINE, 504, "deadline_passed", "The job ran out of time")                    \
    X(STORAGE, 507, "storage_failed", "The model cannot be stored")

enum error_code {
    ERROR_NONE,
#define X(name, status, code, title) ERROR_##name,
    ERROR_LIST(X)
#undef X
};

struct error {
    enum error_code code;
    char detail[640];  /* what was found and what would work; may quote a user's raw bytes */
    char pointer[160]; /* JSON pointer to the value at fault, or empty */
};

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* Both return false, so that a failing function can end with `return error_set(...)`. */
bool error_set(struct error *error, enum error_code code, const char *format, ...) PRINTF_LIKE(3);
bool error_no_memory(struct error *error);
void error_point_at(struct error *error, const char *format, ...) PRINTF_LIKE(2);

int error_status(enum error_code code);
const char *error_name(enum error_code code);
const char *error_title(enum error_code code);

enum { MAX_WARNINGS = 16, WARNING_SIZE = 240 };

struct warnings {
    size_t count;
    char text[MAX_WARNINGS][WARNING_SIZE]; /* may quote a user's raw bytes */
};

/* Drops a repeat, and any warning past MAX_WARNINGS. */
void warnings_add(struct warnings *warnings, const char *format, ...) PRINTF_LIKE(2);
void warnings_merge(struct warnings *into, const struct warnings *from);

#endif
