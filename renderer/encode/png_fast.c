/* Each strip is compressed on its own, so two threads may share them out in any way. */
#include <isa-l/igzip_lib.h>
#include <stdatomic.h>
#include <string.h>
#include <zlib.h>

#include "renderer/base/subtask.h"
#include "renderer/encode/png_strip.h"

enum { FEWEST_STRIPS_TO_SHARE = 3, PIECES_IN_A_ROUND = 64 };

/* Whole deflate blocks that refer to nothing before them, so they may stand anywhere, and twice. */
struct piece {
    int first, count;         /* rows */
    const struct piece *same; /* optional: an earlier one with the same bytes */
    uint8_t *data;
    size_t size, filtered_size;
    uint32_t checksum; /* Adler-32 of the filtered bytes */
};

/* Some pieces in a row. It belongs to the task, as another thread may work on it. */
struct round {
    struct compression_task request;
    struct piece pieces[PIECES_IN_A_ROUND];
    int count, whole_strips;
    atomic_int taken;
};

struct deflater {
    struct strip strip;
    struct isal_zstream stream;
    _Alignas(16) uint8_t workspace[ISAL_DEF_LVL1_DEFAULT];
};

/*
 * ISA-L 2.30 files the third byte of a fresh stream under a hash of the stream's own address, so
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

static void free_strip(void *strip) {
    strip_finish(strip);
}

static void deflate_pieces(struct task *task, void *context) {
    struct round *round = context;
    struct deflater *deflater = task_guard(task, sizeof *deflater, free_strip);
    if (!strip_init(&deflater->strip, &round->request)) {
        error_no_memory(task->error);
        task_fail(task);
    }
    for (int i; (i = atomic_fetch_add(&round->taken, 1)) < round->count;) {
        task_check_time(task);
        if (!round->pieces[i].same && !deflate_rows(task, deflater, &round->pieces[i])) {
            compressor_failed(task->error);
            task_fail(task);
        }
    }
    pool_free(deflater);
}

/* Returns the first row that it leaves. A plain background's rows are compressed only once. */
static int plan_round(struct round *round, int y) {
    const struct image *image = round->request.image;
    const struct piece *repeated = NULL;
    int full = strip_rows(&round->request), plain = full / 4 + 1;
    round->count = round->whole_strips = 0;
    atomic_init(&round->taken, 0);
    while (y < image->height && round->count < PIECES_IN_A_ROUND) {
        bool repeats = rows_repeat(image, y, plain);
        /* The top row has none above it; alone, it lets a top margin count as repeats. */
        int count = repeats ? plain : y == 0 && rows_repeat(image, 1, plain) ? 1 : full;
        struct piece *piece = &round->pieces[round->count++];
        *piece = (struct piece){y, count, .same = repeats ? repeated : NULL};
        repeated = repeats && !repeated ? piece : repeated;
        round->whole_strips += count == full;
        y += count;
    }
    return y;
}

static void emit_or_fail(struct task *task, const struct round *round, const uint8_t *data,
                         size_t size) {
    if (!emit(&round->request, data, size, task->error))
        task_fail(task);
}

static void emit_round(struct task *task, const struct round *round, uint32_t *checksum) {
    for (const struct piece *each = round->pieces; each < round->pieces + round->count; each++) {
        const struct piece *piece = each->same ? each->same : each;
        *checksum = adler32_combine(*checksum, piece->checksum, (z_off_t)piece->filtered_size);
        emit_or_fail(task, round, piece->data, piece->size);
    }
    for (int i = 0; i < round->count; i++)
        pool_free(round->pieces[i].data);
}

static void emit_stream(struct task *task, void *request) {
    struct round *round = task_alloc(task, 1, sizeof *round);
    round->request = *(const struct compression_task *)request;
    task->spare_cores = round->request.spare_cores;
    emit_or_fail(task, round, (const uint8_t[]){0x78, 0x01}, 2);
    uint32_t sum = 1;
    for (int y = 0; y < round->request.image->height;) {
        y = plan_round(round, y);
        if (task->spare_cores && round->whole_strips >= FEWEST_STRIPS_TO_SHARE)
            subtask_run_both(task, deflate_pieces, round, round);
        else
            deflate_pieces(task, round);
        emit_round(task, round, &sum);
    }
    const uint8_t empty_last_block_and_sum[] = {0x03, 0x00, sum >> 24, sum >> 16, sum >> 8, sum};
    emit_or_fail(task, round, empty_last_block_and_sum, sizeof empty_last_block_and_sum);
}

bool compress_fast(const struct compression_task *task, struct error *error) {
    return task_run(emit_stream, (void *)task, task->limits, error);
}
