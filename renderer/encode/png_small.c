#include <zlib.h>

#include "renderer/base/memory_budget.h"
#include "renderer/encode/png_strip.h"

enum { SMALL_LEVEL = 8, SAMPLE_COUNT = 6 };

/* Feeds `size` filtered bytes to zlib. Without `keep`, what comes out is only counted. */
static bool pump(struct strip *strip, z_stream *stream, size_t size, int flush, bool keep,
                 struct error *error) {
    stream->next_in = strip->filtered;
    stream->avail_in = size;
    do {
        stream->next_out = strip->compressed;
        stream->avail_out = strip->compressed_capacity;
        if (deflate(stream, flush) == Z_STREAM_ERROR)
            return compressor_failed(error);
        size_t made = strip->compressed_capacity - stream->avail_out;
        if (keep && made > 0 && !emit(strip->task, strip->compressed, made, error))
            return false;
    } while (stream->avail_out == 0);
    return limits_check_time(strip->task->limits, error);
}

/* Flat tones do best unfiltered and shaded ones with a prediction, so try each on a few bands. */
static bool choose_filter(struct strip *strip, z_stream *stream, enum filter *best,
                          struct error *error) {
    static const enum filter filters[] = {FILTER_NONE, FILTER_SUB, FILTER_UP, FILTER_PAETH};
    int height = strip->task->image->height, rows = height / (4 * SAMPLE_COUNT) + 1;
    rows = rows < strip->max_rows ? rows : strip->max_rows;
    uLong least = 0;
    for (size_t i = 0; i < sizeof filters / sizeof *filters; i++) {
        for (int sample = 1; sample <= SAMPLE_COUNT; sample++) {
            int first = (int64_t)height * sample / (SAMPLE_COUNT + 1);
            size_t size = strip_filter(strip, filters[i], first, rows);
            if (!pump(strip, stream, size, sample < SAMPLE_COUNT ? Z_NO_FLUSH : Z_FINISH, false,
                      error))
                return false;
        }
        if (i == 0 || stream->total_out < least) {
            least = stream->total_out;
            *best = filters[i];
        }
        deflateReset(stream);
    }
    return true;
}

static bool emit_small_stream(struct strip *strip, z_stream *stream, struct error *error) {
    enum filter filter = FILTER_NONE;
    if (!choose_filter(strip, stream, &filter, error))
        return false;
    for (int y = 0; y < strip->task->image->height; y += strip->max_rows) {
        size_t size = strip_filter(strip, filter, y, strip->max_rows);
        if (!pump(strip, stream, size, Z_NO_FLUSH, true, error))
            return false;
    }
    return pump(strip, stream, 0, Z_FINISH, true, error);
}

bool compress_small(const struct compression_task *task, struct error *error) {
    z_stream stream = {0};
    if (deflateInit(&stream, SMALL_LEVEL) != Z_OK)
        return error_no_memory(error);
    struct strip strip;
    bool done = strip_init(&strip, task) ? emit_small_stream(&strip, &stream, error)
                                         : error_no_memory(error);
    strip_finish(&strip);
    deflateEnd(&stream);
    return done;
}
