/* Each strip is compressed on its own, so threads may share them out in any way. */
#include <isa-l/igzip_lib.h>
#include <stdatomic.h>
#include <string.h>
#include <zlib.h>

#include "renderer/base/math/vec.h"
#include "renderer/base/parallel.h"
#include "renderer/encode/png_strip.h"

enum { BATCH_SIZE = 64 };

/* Whole deflate blocks that refer to nothing before them, so they may stand anywhere, and twice. */
struct piece {
    int first, count;         /* rows */
    const struct piece *same; /* optional: an earlier one with the same bytes */
    uint8_t *data;
    size_t size, filtered_size;
    uint32_t checksum; /* Adler-32 of the filtered bytes */
};

/* Consecutive pieces, which are compressed together and then written in order. */
struct batch {
    const struct png_pixels *pixels;
    struct piece pieces[BATCH_SIZE];
    int count, whole_strips;
    atomic_int taken;
};

struct deflater {
    struct strip strip;
    struct isal_zstream stream;
    _Alignas(16) uint8_t workspace[ISAL_DEF_LVL1_DEFAULT];
};

/*
 * ISA-L 2.30 hashes a fresh stream's own address in place of the data at its third byte, so
 * its output can vary from run to run. A stream with a dictionary skips that code: the first byte
 * goes into a stored block and serves as one.
 */
static bool deflate_rows(struct task *task, struct deflater *deflater, struct piece *piece) {
    struct strip *strip = &deflater->strip;
    size_t size = strip_filter(strip, FILTER_UP, piece->first, piece->count);
    const uint8_t stored[] = {0x00, 0x01, 0x00, 0xfe, 0xff, strip->filtered[0]};
    memcpy(strip->compressed, stored, sizeof stored);

    struct isal_zstream *stream = &deflater->stream;
    isal_deflate_init(stream);
    stream->level = 1;
    stream->level_buf = deflater->workspace;
    stream->level_buf_size = sizeof deflater->workspace;
    stream->flush = FULL_FLUSH;
    stream->next_in = strip->filtered + 1;
    stream->avail_in = size - 1;
    stream->next_out = strip->compressed + sizeof stored;
    stream->avail_out = strip->compressed_capacity - sizeof stored;
    if (isal_deflate_set_dict(stream, strip->filtered, 1) != COMP_OK ||
        isal_deflate(stream) != COMP_OK || stream->avail_in > 0 || stream->avail_out == 0)
        return false;
    piece->size = stream->next_out - strip->compressed;
    piece->data = task_copy(task, strip->compressed, piece->size, 1);
    piece->filtered_size = size;
    piece->checksum = isal_adler32(1, strip->filtered, size);
    return true;
}

/* One thread's share: it takes pieces until none is left, with one set of buffers. */
static void deflate_pieces(struct task *task, void *context, uint32_t thread) {
    (void)thread;
    struct batch *batch = context;
    struct deflater *deflater = task_zeroed(task, 1, sizeof *deflater);
    deflater->strip = strip_create(task, batch->pixels);
    for (int i; (i = atomic_fetch_add(&batch->taken, 1)) < batch->count;) {
        task_check_time(task);
        if (!batch->pieces[i].same && !deflate_rows(task, deflater, &batch->pieces[i]))
            fail_to_compress(task);
    }
    strip_finish(&deflater->strip);
    pool_free(deflater);
}

/* Returns the first row that it leaves. A plain background's rows are compressed only once. */
static int plan_batch(struct batch *batch, int y) {
    const struct image *image = batch->pixels->image;
    const struct piece *repeated = NULL;
    int full = strip_rows(batch->pixels), plain = full / 4 + 1;
    batch->count = batch->whole_strips = 0;
    atomic_init(&batch->taken, 0);
    while (y < image->height && batch->count < BATCH_SIZE) {
        bool repeats = rows_repeat(image, y, plain);
        /* The top row has none above it; alone, it lets a top margin count as repeats. */
        int count = repeats ? plain : y == 0 && rows_repeat(image, 1, plain) ? 1 : full;
        struct piece *piece = &batch->pieces[batch->count++];
        *piece = (struct piece){y, count, .same = repeats ? repeated : NULL};
        repeated = repeats && !repeated ? piece : repeated;
        batch->whole_strips += count == full;
        y += count;
    }
    return y;
}

static void write_batch(const struct batch *batch, uint32_t *checksum) {
    for (const struct piece *each = batch->pieces; each < batch->pieces + batch->count; each++) {
        const struct piece *piece = each->same ? each->same : each;
        *checksum = adler32_combine(*checksum, piece->checksum, (z_off_t)piece->filtered_size);
        batch->pixels->write(batch->pixels->context, piece->data, piece->size);
    }
    for (int i = 0; i < batch->count; i++)
        pool_free(batch->pieces[i].data);
}

void compress_fast(struct task *task, const struct png_pixels *pixels) {
    struct batch batch = {.pixels = pixels};
    pixels->write(pixels->context, (const uint8_t[]){0x78, 0x01}, 2);
    uint32_t sum = 1;
    for (int y = 0; y < pixels->image->height;) {
        y = plan_batch(&batch, y);
        /* A thread is worth starting for about two strips. */
        int threads = clamp_int((batch.whole_strips + 1) / 2, 1, (int)parallel_width(task));
        parallel_for(task, threads, deflate_pieces, &batch);
        write_batch(&batch, &sum);
    }
    const uint8_t empty_last_block_and_sum[] = {0x03, 0x00, sum >> 24, sum >> 16, sum >> 8, sum};
    pixels->write(pixels->context, empty_last_block_and_sum, sizeof empty_last_block_and_sum);
}
