/*
 * The daemon's log, on standard error. A thread of its own writes it, so a reader that stalls
 * costs lines (counted in the log) and never holds up a request. Thread-safe.
 */
#ifndef INKPOT_SERVER_SUPPORT_LOG_H
#define INKPOT_SERVER_SUPPORT_LOG_H

#include <jansson.h>

#include "renderer/base/error.h"

bool log_start(struct error *error);
void log_stop(void);

/* One line of JSON: the time, `level` ("info", "warning" or "error"), then `fields`, taken. */
void log_fields(const char *level, json_t *fields);
void log_message(const char *level, const char *format, ...) PRINTF_LIKE(2);
void log_plain(const char *line);

/* A JSON string of anyone's bytes, made valid and cut to a sensible length. */
json_t *log_text(const char *text);

#endif
