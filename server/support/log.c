#include "server/support/log.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "renderer/base/text/text.h"
#include "server/support/disk.h"

enum { BUFFER_SIZE = 256 << 10, MAX_TEXT = 1024, FLUSH_SECONDS = 2 };

static struct {
    pthread_t writer;
    pthread_mutex_t lock; /* guards all that follows */
    pthread_cond_t changed;
    char buffers[2][BUFFER_SIZE]; /* one fills while the other is written */
    int filling;
    size_t used, dropped;
    bool stopping;
} sink = {.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};

static void *write_lines(void *unused) {
    for (;;) {
        pthread_mutex_lock(&sink.lock);
        while (!sink.used && !sink.stopping)
            pthread_cond_wait(&sink.changed, &sink.lock);
        const char *lines = sink.buffers[sink.filling];
        size_t size = sink.used, dropped = sink.dropped;
        sink.filling = !sink.filling;
        sink.used = sink.dropped = 0;
        pthread_mutex_unlock(&sink.lock);
        if (!size)
            return unused;
        write_all(STDERR_FILENO, lines, size);
        if (dropped)
            log_message("warning", "%zu log lines were dropped: the log is read too slowly",
                        dropped);
    }
}

bool log_start(struct error *error) {
    int failure = pthread_create(&sink.writer, NULL, write_lines, NULL);
    if (failure)
        return error_set(error, ERROR_INTERNAL, "cannot start a thread: %s", strerror(failure));
    pthread_setname_np(sink.writer, "log");
    return true;
}

void log_stop(void) {
    pthread_mutex_lock(&sink.lock);
    sink.stopping = true;
    pthread_cond_signal(&sink.changed);
    pthread_mutex_unlock(&sink.lock);
    struct timespec limit;
    clock_gettime(CLOCK_REALTIME, &limit);
    limit.tv_sec += FLUSH_SECONDS;
    pthread_timedjoin_np(sink.writer, NULL, &limit);
}

void log_plain(const char *line) {
    size_t length = strlen(line);
    pthread_mutex_lock(&sink.lock);
    if (length < BUFFER_SIZE - sink.used) {
        *stpcpy(sink.buffers[sink.filling] + sink.used, line) = '\n';
        sink.used += length + 1;
    } else {
        sink.dropped++;
    }
    pthread_mutex_unlock(&sink.lock);
    pthread_cond_signal(&sink.changed);
}

static json_t *timestamp(void) {
    struct timespec now;
    struct tm utc;
    char text[32];
    clock_gettime(CLOCK_REALTIME, &now);
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S", gmtime_r(&now.tv_sec, &utc));
    return json_sprintf("%s.%03ldZ", text, now.tv_nsec / 1000000);
}

void log_fields(const char *level, json_t *fields) {
    json_t *entry = json_pack("{s:o, s:s}", "time", timestamp(), "level", level);
    json_object_update_new(entry, fields);
    char *line = json_dumps(entry, JSON_COMPACT | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(10));
    if (line)
        log_plain(line);
    free(line);
    json_decref(entry);
}

void log_message(const char *level, const char *format, ...) {
    char message[MAX_TEXT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    log_fields(level, json_pack("{s:o}", "message", log_text(message)));
}

json_t *log_text(const char *text) {
    char valid[MAX_TEXT];
    text_copy_name(valid, sizeof valid, text, strlen(text));
    return json_string(valid);
}
