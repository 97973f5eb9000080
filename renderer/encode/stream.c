#include "renderer/encode/stream.h"

#include <math.h>
#include <nettle/base64.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* A small --max-body does not forbid a file of this size. */
enum { ALWAYS_ALLOWED = 256 << 20 };

static void close_stream(void *memory) {
    struct stream *stream = memory;
    if (stream->file)
        fclose(stream->file);
    free(stream->data);
}

static _Noreturn void fail_for_memory(struct task *task) {
    error_no_memory(task->error);
    task_fail(task);
}

struct stream *stream_create(struct task *task) {
    struct stream *stream = task_guard(task, sizeof *stream, close_stream);
    stream->task = task;
    stream->file = open_memstream(&stream->data, &stream->size);
    if (!stream->file)
        fail_for_memory(task);
    return stream;
}

struct bytes stream_finish(struct stream *stream) {
    stream_check(stream);
    fclose(stream->file);
    stream->file = NULL;
    if (!stream->data)
        fail_for_memory(stream->task);
    struct bytes file = {(uint8_t *)stream->data, stream->size};
    stream->data = NULL;
    pool_free(stream);
    return file;
}

bool stream_write(struct stream *stream, const void *bytes, size_t size) {
    stream->task->work += size;
    stream->failed |= fwrite_unlocked(bytes, 1, size, stream->file) != size;
    return !stream->failed;
}

void stream_print(struct stream *stream, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    stream->failed |= vfprintf(stream->file, format, arguments) < 0;
    va_end(arguments);
    stream->task->work += 20;
}

void stream_number(struct stream *stream, char before, double value, int decimals) {
    char digits[32], *end = digits + sizeof digits, *start = end;
    double scaled = fabs(value);
    for (int i = 0; i < decimals; i++)
        scaled *= 10;
    long long whole = llrint(fmin(scaled, 1e18));
    for (long long rest = whole, place = 0; rest || place <= decimals; rest /= 10, place++) {
        if (place == decimals && start != end)
            *--start = '.';
        if (place >= decimals || start != end || rest % 10)
            *--start = (char)('0' + rest % 10);
    }
    if (value < 0 && whole)
        *--start = '-';
    *--start = before;
    stream_write(stream, start, end - start);
}

/* XML has no way to write control characters, U+FFFE or U+FFFF. */
void stream_escaped(struct stream *stream, const char *string) {
    for (const char *at = string; *at; at++) {
        if (strchr("&<>\"", *at)) {
            stream_print(stream, "&#%d;", *at);
        } else if (!strncmp(at, "\xef\xbf\xbe", 3) || !strncmp(at, "\xef\xbf\xbf", 3)) {
            stream_print(stream, "\xef\xbf\xbd");
            at += 2;
        } else {
            stream_write(stream, (unsigned char)*at < ' ' ? " " : at, 1);
        }
    }
}

void stream_base64(struct stream *stream, struct bytes bytes) {
    enum { CHUNK = 3 * 1024 };
    char text[BASE64_ENCODE_RAW_LENGTH(CHUNK)];
    for (size_t done = 0; done < bytes.size; done += CHUNK) {
        size_t count = bytes.size - done < CHUNK ? bytes.size - done : CHUNK;
        base64_encode_raw(text, count, bytes.data + done);
        stream_write(stream, text, BASE64_ENCODE_RAW_LENGTH(count));
    }
}

void stream_check(struct stream *stream) {
    struct task *task = stream->task;
    task_spend(task, 20);
    if (stream->failed)
        fail_for_memory(task);
    uint64_t size = ftell(stream->file);
    if (size <= task->limits->max_bytes || size <= ALWAYS_ALLOWED)
        return;
    error_set(task->error, ERROR_TOO_LARGE,
              "The file would be larger than --max-body; ask for fewer frames or lines.");
    task_fail(task);
}
