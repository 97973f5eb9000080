#include <limits.h>
#include <zlib.h>

#include "renderer/encode/png_strip.h"

enum { SMALL_LEVEL = 8, SAMPLE_COUNT = 6 };

struct deflater {
    struct task *task;
    struct strip strip;
    z_stream stream;
};

/* Feeds `size` filtered bytes to zlib. Without `writes`, what comes out is only counted. */
static void deflate_strip(struct deflater *deflater, size_t size, int flush, bool writes) {
    const struct strip *strip = &deflater->strip;
    z_stream *stream = &deflater->stream;
    stream->next_in = strip->filtered;
    stream->avail_in = size;
    do {
        stream->next_out = strip->compressed;
        stream->avail_out = strip->compressed_capacity;
        if (deflate(stream, flush) == Z_STREAM_ERROR)
            fail_to_compress(deflater->task);
        size_t made = strip->compressed_capacity - stream->avail_out;
        if (writes && made > 0)
            strip->pixels->write(strip->pixels->context, strip->compressed, made);
    } while (stream->avail_out == 0);
    task_check_time(deflater->task);
}

/* Flat tones do best unfiltered and shaded ones with a prediction, so try each on a few bands. */
static enum filter choose_filter(struct deflater *deflater) {
    static const enum filter filters[] = {FILTER_NONE, FILTER_SUB, FILTER_UP, FILTER_PAETH};
    struct strip *strip = &deflater->strip;
    int height = strip->pixels->image->height, rows = height / (4 * SAMPLE_COUNT) + 1;
    rows = rows < strip->max_rows ? rows : strip->max_rows;
    enum filter best = FILTER_NONE;
    uLong least = ULONG_MAX;
    for (size_t i = 0; i < sizeof filters / sizeof *filters; i++) {
        for (int sample = 1; sample <= SAMPLE_COUNT; sample++) {
            int first = (int64_t)height * sample / (SAMPLE_COUNT + 1);
            deflate_strip(deflater, strip_filter(strip, filters[i], first, rows),
                          sample < SAMPLE_COUNT ? Z_NO_FLUSH : Z_FINISH, false);
        }
        if (deflater->stream.total_out < least) {
            least = deflater->stream.total_out;
            best = filters[i];
        }
        deflateReset(&deflater->stream);
    }
    return best;
}

static void end_stream(void *deflater) {
    deflateEnd(&((struct deflater *)deflater)->stream);
}

void compress_small(struct task *task, const struct png_pixels *pixels) {
    struct deflater *deflater = task_guard(task, sizeof *deflater, end_stream);
    struct strip *strip = &deflater->strip;
    deflater->task = task;
    *strip = strip_create(task, pixels);
    if (deflateInit(&deflater->stream, SMALL_LEVEL) != Z_OK) {
        error_no_memory(task->error);
        task_fail(task);
    }
    enum filter filter = choose_filter(deflater);
    for (int y = 0; y < pixels->image->height; y += strip->max_rows)
        deflate_strip(deflater, strip_filter(strip, filter, y, strip->max_rows), Z_NO_FLUSH, true);
    deflate_strip(deflater, 0, Z_FINISH, true);
    strip_finish(strip);
    pool_free(deflater);
}
