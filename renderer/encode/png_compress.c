/* Both ways work on strips of rows, which stay in the processor's cache and bound the memory. */
#include "renderer/encode/png_compress.h"

#include <isa-l/igzip_lib.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "renderer/base/memory_budget.h"
#include "renderer/encode/png_scanline.h"

enum { STRIP_BYTES = 256 << 10 };

struct strip {
    const struct compression_task *task;
    size_t row_size; /* packed, without the filter's number */
    int max_rows;
    uint8_t *rows[2]; /* scratch for a packed row and the one above it */
    uint8_t *filtered, *compressed;
    size_t compressed_capacity;
};

static bool strip_init(struct strip *strip, const struct compression_task *task) {
    size_t row_size = scanline_pixel_size(task->layout) * task->image->width;
    size_t max_rows = STRIP_BYTES / (row_size + 1) + 1;
    size_t filtered_size = max_rows * (row_size + 1);
    *strip = (struct strip){.task = task, .row_size = row_size, .max_rows = max_rows};
    strip->compressed_capacity = filtered_size + filtered_size / 8 + 1024;
    strip->rows[0] = malloc(row_size + SCANLINE_SLACK);
    strip->rows[1] = malloc(row_size + SCANLINE_SLACK);
    strip->filtered = malloc(filtered_size);
    strip->compressed = malloc(strip->compressed_capacity);
    return strip->rows[0] && strip->rows[1] && strip->filtered && strip->compressed;
}

static void strip_finish(struct strip *strip) {
    free(strip->rows[0]);
    free(strip->rows[1]);
    free(strip->filtered);
    free(strip->compressed);
}

static const uint8_t *pixels_of_row(const struct image *image, int y) {
    return image->pixels + (size_t)4 * image->width * y;
}

/* Whether each of `count` rows from `y` on equals the row above it. */
static bool rows_repeat(const struct image *image, int y, int count) {
    return y > 0 && y + count <= image->height &&
           memcmp(pixels_of_row(image, y), pixels_of_row(image, y - 1),
                  (size_t)4 * image->width * count) == 0;
}

/* Filters `count` rows from `first` on, or as many as are left, and returns their size. */
static size_t strip_filter(struct strip *strip, enum filter filter, int first, int count) {
    const struct image *image = strip->task->image;
    enum png_layout layout = strip->task->layout;
    uint8_t *above = strip->rows[0], *row = strip->rows[1], *out = strip->filtered;
    if (first == 0)
        memset(above, 0, strip->row_size);
    else
        scanline_pack(layout, pixels_of_row(image, first - 1), image->width, above);

    for (int y = first; y < first + count && y < image->height; y++, out += strip->row_size + 1) {
        if (rows_repeat(image, y, 1)) {
            out[0] = FILTER_UP;
            memset(out + 1, 0, strip->row_size);
            continue;
        }
        scanline_pack(layout, pixels_of_row(image, y), image->width, row);
        scanline_filter(filter, scanline_pixel_size(layout), row, above, strip->row_size, out);
        uint8_t *spare = above;
        above = row;
        row = spare;
    }
    return out - strip->filtered;
}

static bool emit(const struct compression_task *task, const uint8_t *data, size_t size,
                 struct error *error) {
    return task->write(task->context, data, size) || error_no_memory(error);
}

static bool compressor_failed(struct error *error) {
    return error_set(error, ERROR_INTERNAL, "The picture could not be compressed.");
}

/* ---- fast ---- */

/* Whole deflate blocks that refer to nothing before them, so they may stand anywhere, and twice. */
struct piece {
    uint8_t *data;
    size_t size, filtered_size;
    uint32_t checksum; /* Adler-32 of the filtered bytes */
};

struct fast {
    struct strip strip;
    struct piece repeats; /* rows equal to the one above, as a plain background has them */
    uint32_t checksum;
    struct isal_zstream stream;
    _Alignas(16) uint8_t workspace[ISAL_DEF_LVL1_DEFAULT];
};

/*
 * ISA-L 2.30 files the third byte of a fresh stream under a hash of the stream's own address, so
 * its output can vary from run to run. A stream with a dictionary skips that code: the first byte
 * goes into a stored block and serves as one.
 */
static bool deflate_rows(struct fast *fast, int first, int count, struct piece *piece) {
    struct strip *strip = &fast->strip;
    size_t size = strip_filter(strip, FILTER_UP, first, count);
    const uint8_t stored[] = {0x00, 0x01, 0x00, 0xfe, 0xff, strip->filtered[0]};
    memcpy(strip->compressed, stored, sizeof stored);

    struct isal_zstream *stream = &fast->stream;
    isal_deflate_init(stream);
    stream->level = 1;
    stream->level_buf = fast->workspace;
    stream->level_buf_size = sizeof fast->workspace;
    stream->flush = FULL_FLUSH;
    stream->next_in = strip->filtered + 1;
    stream->avail_in = size - 1;
    stream->next_out = strip->compressed + sizeof stored;
    stream->avail_out = strip->compressed_capacity - sizeof stored;
    if (isal_deflate_set_dict(stream, strip->filtered, 1) != COMP_OK ||
        isal_deflate(stream) != COMP_OK || stream->avail_in > 0 || stream->avail_out == 0)
        return false;
    *piece = (struct piece){strip->compressed, stream->next_out - strip->compressed, size,
                            isal_adler32(1, strip->filtered, size)};
    return true;
}

static bool emit_piece(struct fast *fast, const struct piece *piece, struct error *error) {
    fast->checksum = adler32_combine(fast->checksum, piece->checksum, piece->filtered_size);
    return emit(fast->strip.task, piece->data, piece->size, error);
}

static bool emit_rows(struct fast *fast, int first, int count, struct error *error) {
    struct piece piece;
    if (!deflate_rows(fast, first, count, &piece))
        return compressor_failed(error);
    return emit_piece(fast, &piece, error);
}

static bool emit_repeats(struct fast *fast, int first, int count, struct error *error) {
    if (!fast->repeats.data) {
        struct piece piece;
        if (!deflate_rows(fast, first, count, &piece))
            return compressor_failed(error);
        fast->repeats = piece;
        fast->repeats.data = malloc(piece.size);
        if (!fast->repeats.data)
            return error_no_memory(error);
        memcpy(fast->repeats.data, piece.data, piece.size);
    }
    return emit_piece(fast, &fast->repeats, error);
}

static bool emit_fast_stream(struct fast *fast, struct error *error) {
    const struct compression_task *task = fast->strip.task;
    const uint8_t header[] = {0x78, 0x01};
    if (!emit(task, header, sizeof header, error))
        return false;

    int strip_rows = fast->strip.max_rows, repeat_rows = strip_rows / 4 + 1;
    for (int y = 0; y < task->image->height;) {
        bool repeats = rows_repeat(task->image, y, repeat_rows);
        /* The top row has none above it; alone, it lets a top margin count as repeats. */
        int count = repeats                                              ? repeat_rows
                    : y == 0 && rows_repeat(task->image, 1, repeat_rows) ? 1
                                                                         : strip_rows;
        if (!limits_check_time(task->limits, error) ||
            !(repeats ? emit_repeats : emit_rows)(fast, y, count, error))
            return false;
        y += count;
    }
    uint32_t sum = fast->checksum;
    const uint8_t empty_last_block_and_sum[] = {0x03, 0x00, sum >> 24, sum >> 16, sum >> 8, sum};
    return emit(task, empty_last_block_and_sum, sizeof empty_last_block_and_sum, error);
}

bool compress_fast(const struct compression_task *task, struct error *error) {
    struct fast *fast = malloc(sizeof *fast);
    if (!fast)
        return error_no_memory(error);
    fast->repeats.data = NULL;
    fast->checksum = 1;
    bool done =
        strip_init(&fast->strip, task) ? emit_fast_stream(fast, error) : error_no_memory(error);
    strip_finish(&fast->strip);
    free(fast->repeats.data);
    free(fast);
    return done;
}

/* ---- small ---- */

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
