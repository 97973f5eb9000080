/* GIF, through giflib. All frames share one palette and none is dithered, so nothing shimmers. */
#include <gif_lib.h>
#include <string.h>

#include "renderer/encode/encode.h"
#include "renderer/encode/palette.h"
#include "renderer/encode/stream.h"
#include "renderer/page/canvas.h"

enum { CLEAR_INDEX = PALETTE_SIZE - 1, CLEAR_CELL = CELL_COUNT, LONGEST_RUN = (1 << 13) - 1 };

/* Equal pixels of one row, and their cell of the colour cube. */
struct run {
    uint32_t cell : 19, length : 13;
};
_Static_assert(sizeof(struct run) == sizeof(struct pixel), "runs are coded in place");

/* The palette needs every frame before the first is written, so frames wait run-length coded. */
struct frame {
    int width, height;
    const struct run *runs;
};

struct writer {
    struct task *task;
    struct stream *out; /* NULL once the file is abandoned */
    GifFileType *gif;
    struct palette palette;
    bool transparent;
    GifPixelType *screen; /* the indices of the frame that was written last */
};

static int write_bytes(GifFileType *gif, const GifByteType *bytes, int size) {
    struct writer *writer = gif->UserData;
    return writer->out && stream_write(writer->out, bytes, size) ? size : 0;
}

static void destroy_writer(void *memory) {
    struct writer *writer = memory;
    writer->out = NULL;
    if (writer->gif)
        EGifCloseFile(writer->gif, NULL);
}

/* Given valid arguments, giflib fails only for lack of memory. */
static void require(const struct writer *writer, bool succeeded) {
    if (succeeded)
        return;
    error_no_memory(writer->task->error);
    task_fail(writer->task);
}

/* Returns how many runs it wrote. A pixel that is less than half opaque is clear. */
static size_t code_row(const uint8_t *row, int width, struct histogram *histogram,
                       struct run *runs) {
    size_t count = 0;
    for (int x = 0, end = 0; x < width; x = end) {
        const uint8_t *pixel = row + 4 * x;
        for (end++; end < width && end - x < LONGEST_RUN && !memcmp(row + 4 * end, pixel, 4);)
            end++;
        uint32_t cell = pixel[3] < 128 ? CLEAR_CELL : histogram_add(histogram, pixel, end - x);
        runs[count++] = (struct run){cell, end - x};
    }
    return count;
}

/* A run is as large as a pixel, so the runs overwrite the pixels that have been read. */
static struct frame draw_frame(struct task *task, const struct document *document, int number,
                               struct histogram *histogram) {
    struct image image = page_rasterize(task, document, number);
    image_unpremultiply(task, &image);
    struct run *runs = (void *)image.pixels;
    size_t count = 0;
    for (int y = 0; y < image.height; y++) {
        count += code_row(image_pixel(&image, 0, y), image.width, histogram, runs + count);
        task_spend(task, image.width);
    }
    struct frame frame = {image.width, image.height, task_copy(task, runs, count, sizeof *runs)};
    pool_free(image.pixels);
    return frame;
}

static void write_header(struct writer *writer, const struct frame *frame, bool loops) {
    GifColorType colors[PALETTE_SIZE] = {0};
    for (int i = 0; i < writer->palette.count; i++) {
        const uint8_t *color = writer->palette.colors[i].bytes;
        colors[i] = (GifColorType){color[0], color[1], color[2]};
    }
    ColorMapObject map = {.ColorCount = PALETTE_SIZE, .BitsPerPixel = 8, .Colors = colors};
    GifFileType *gif = writer->gif = EGifOpen(writer, write_bytes, NULL);
    require(writer, gif);
    EGifSetGifVersion(gif, true);
    require(writer, EGifPutScreenDesc(gif, frame->width, frame->height, 8,
                                      writer->transparent ? CLEAR_INDEX : 0, &map));
    if (loops)
        require(writer, EGifPutExtensionLeader(gif, APPLICATION_EXT_FUNC_CODE) &&
                            EGifPutExtensionBlock(gif, 11, "NETSCAPE2.0") &&
                            EGifPutExtensionBlock(gif, 3, (uint8_t[]){1, 0, 0}) &&
                            EGifPutExtensionTrailer(gif));
}

/* Turns the last frame's indices into this one's, and returns a rectangle round what changed. */
static struct rect update_screen(const struct writer *writer, const struct frame *frame) {
    struct rect changed = {frame->width, frame->height, 0, 0};
    const struct run *run = frame->runs;
    for (int y = 0; y < frame->height; y++, task_spend(writer->task, frame->width)) {
        GifPixelType *row = writer->screen + (size_t)y * frame->width;
        for (int x = 0; x < frame->width; run++) {
            GifPixelType index =
                run->cell == CLEAR_CELL ? CLEAR_INDEX : writer->palette.index_of_cell[run->cell];
            for (int end = x + run->length; x < end; row[x++] = index)
                if (row[x] != index)
                    changed = (struct rect){x < changed.x0 ? x : changed.x0,
                                            y < changed.y0 ? y : changed.y0,
                                            x < changed.x1 ? changed.x1 : x + 1, y + 1};
        }
    }
    return changed.x1 ? changed : (struct rect){0, 0, 1, 1};
}

/* An opaque frame stays on the screen, so the next need hold only what differs. */
static void write_frame(const struct writer *writer, const struct frame *frame, bool is_first,
                        int hundredths) {
    GraphicsControlBlock control = {
        .DisposalMode = writer->transparent ? DISPOSE_BACKGROUND : DISPOSE_DO_NOT,
        .DelayTime = hundredths,
        .TransparentColor = writer->transparent ? CLEAR_INDEX : NO_TRANSPARENT_COLOR};
    GifByteType extension[4];
    int size = (int)EGifGCBToExtension(&control, extension);
    struct rect area = update_screen(writer, frame);
    if (is_first || writer->transparent)
        area = (struct rect){0, 0, frame->width, frame->height};
    const int width = area.x1 - area.x0;
    require(writer, EGifPutExtension(writer->gif, GRAPHICS_EXT_FUNC_CODE, size, extension) &&
                        EGifPutImageDesc(writer->gif, area.x0, area.y0, width, area.y1 - area.y0,
                                         false, NULL));
    for (int y = area.y0; y < area.y1; y++, task_spend(writer->task, 4 * width))
        require(writer, EGifPutLine(writer->gif,
                                    writer->screen + (size_t)y * frame->width + area.x0, width));
}

struct bytes encode_gif(struct task *task, const struct document *document, const struct job *job) {
    int count = document->page_count;
    double fps = playable_fps(document, job);
    struct histogram *histogram = histogram_create(task);
    struct frame *frames = task_alloc(task, count, sizeof *frames);
    for (int i = 0; i < count; i++)
        frames[i] = draw_frame(task, document, i, histogram);
    struct writer *writer = task_guard(task, sizeof *writer, destroy_writer);
    *writer = (struct writer){task, stream_create(task), .transparent = document->background.a < 1};
    if (writer->transparent && document->background.a > 0)
        warnings_add(document->warnings,
                     "A GIF's pixels are clear or opaque, so the background is %s.",
                     document->background.a < 0.5f ? "clear" : "opaque");
    writer->palette = palette_choose(task, histogram, PALETTE_SIZE - writer->transparent);
    writer->screen = task_zeroed(task, frames->width, frames->height);
    write_header(writer, frames, count > 1);
    /* Rounding the times, and not the delays, keeps the whole loop's length. */
    for (int i = 0, start = 0, end; i < count; i++, start = end) {
        end = start + 1 + document->pages[i].held_frames;
        write_frame(writer, &frames[i], i == 0,
                    count > 1 ? (int)(lround(100.0 * end / fps) - lround(100.0 * start / fps)) : 0);
    }
    EGifCloseFile(writer->gif, NULL);
    writer->gif = NULL;
    return stream_finish(writer->out);
}
