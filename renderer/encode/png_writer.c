/* libpng writes the header and frames the chunks; png_compress.h makes the data inside them. */
#include "renderer/encode/png_writer.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/encode/png_compress.h"

struct png_writer {
    struct task *task;
    struct png_options options;
    png_structp png;
    png_infop info;
    struct bytes file;
    size_t capacity;
    int frame;
    uint32_t sequence; /* APNG numbers its fcTL and fdAT chunks together */
};

static void require_memory(const struct png_writer *writer, const void *memory) {
    if (memory)
        return;
    error_no_memory(writer->task->error);
    task_fail(writer->task);
}

static void append(png_structp png, png_bytep data, size_t size) {
    struct png_writer *writer = png_get_io_ptr(png);
    size_t needed = writer->file.size + size;
    if (needed > writer->capacity) {
        size_t capacity = needed + needed / 2 + (64 << 10);
        uint8_t *grown = realloc(writer->file.data, capacity);
        require_memory(writer, grown);
        writer->file.data = grown;
        writer->capacity = capacity;
    }
    memcpy(writer->file.data + writer->file.size, data, size);
    writer->file.size = needed;
}

/* Without these, libpng would treat the writer as a FILE and print to standard error. */
static void flush_nothing(png_structp png) {
    (void)png;
}

static void ignore_warning(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

static void fail(png_structp png, png_const_charp message) {
    struct task *task = png_get_error_ptr(png);
    error_set(task->error, ERROR_INTERNAL, "The PNG could not be written: %s.", message);
    task_fail(task);
}

static void write_chunk(struct png_writer *writer, const char *name, const uint8_t *data,
                        size_t size) {
    png_write_chunk(writer->png, (png_const_bytep)name, data, size);
}

static void write_header(struct png_writer *writer, const struct image *frame) {
    const struct png_options *options = &writer->options;
    bool grey = options->layout == PNG_LAYOUT_GREY16;
    int color_type = options->layout == PNG_LAYOUT_ALPHA ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB;
    png_set_IHDR(writer->png, writer->info, frame->width, frame->height, grey ? 16 : 8,
                 grey ? PNG_COLOR_TYPE_GRAY : color_type, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (!grey) /* depth is a measurement, which no viewer should convert */
        png_set_sRGB(writer->png, writer->info, PNG_sRGB_INTENT_PERCEPTUAL);
    if (options->mm_per_pixel > 0) {
        uint32_t per_metre = lround(1000 / options->mm_per_pixel);
        png_set_pHYs(writer->png, writer->info, per_metre, per_metre, PNG_RESOLUTION_METER);
    }
    png_write_info(writer->png, writer->info);

    if (options->fps > 0) {
        uint8_t control[8] = {0}; /* the frame count, then 0 to loop for ever */
        png_save_uint_32(control, options->frame_count);
        write_chunk(writer, "acTL", control, sizeof control);
    }
}

/* The fields left at zero make the frame cover the whole picture and replace it. */
static void write_frame_control(struct png_writer *writer, const struct image *frame) {
    const struct png_options *options = &writer->options;
    /* The delay is a ratio of 16-bit numbers: the smallest that is exact, or else the finest. */
    double fps = fmin(fmax(options->fps, 1.0 / UINT16_MAX), UINT16_MAX);
    unsigned seconds = 1;
    while (fps * seconds != round(fps * seconds) && fmax(fps, 1) * (seconds + 1) <= UINT16_MAX)
        seconds++;

    uint8_t control[26] = {0};
    png_save_uint_32(control, writer->sequence++);
    png_save_uint_32(control + 4, frame->width);
    png_save_uint_32(control + 8, frame->height);
    png_save_uint_16(control + 20, seconds);
    png_save_uint_16(control + 22, lround(fps * seconds));
    write_chunk(writer, "fcTL", control, sizeof control);
}

static void write_data(void *context, const uint8_t *data, size_t size) {
    struct png_writer *writer = context;
    if (writer->frame == 0) {
        write_chunk(writer, "IDAT", data, size);
    } else {
        uint8_t sequence[4];
        png_save_uint_32(sequence, writer->sequence++);
        png_write_chunk_start(writer->png, (png_const_bytep) "fdAT", sizeof sequence + size);
        png_write_chunk_data(writer->png, sequence, sizeof sequence);
        png_write_chunk_data(writer->png, data, size);
        png_write_chunk_end(writer->png);
    }
}

static void destroy_writer(void *memory) {
    struct png_writer *writer = memory;
    png_destroy_write_struct(&writer->png, &writer->info);
    free(writer->file.data);
}

struct png_writer *png_writer_create(struct task *task, struct png_options options) {
    struct png_writer *writer = task_guard(task, sizeof *writer, destroy_writer);
    writer->task = task;
    writer->options = options;
    writer->png = png_create_write_struct(PNG_LIBPNG_VER_STRING, task, fail, ignore_warning);
    writer->info = writer->png ? png_create_info_struct(writer->png) : NULL;
    require_memory(writer, writer->info);
    png_set_write_fn(writer->png, writer, append, flush_nothing);
    return writer;
}

void png_writer_add(struct png_writer *writer, const struct image *frame) {
    if (writer->frame == 0)
        write_header(writer, frame);
    if (writer->options.fps > 0)
        write_frame_control(writer, frame);
    struct png_pixels pixels = {frame, writer->options.layout, write_data, writer};
    (writer->options.small ? compress_small : compress_fast)(writer->task, &pixels);
    writer->frame++;
}

struct bytes png_writer_finish(struct png_writer *writer) {
    /* png_write_end refuses a file whose rows did not pass through libpng. */
    write_chunk(writer, "IEND", NULL, 0);
    struct bytes file = writer->file;
    writer->file.data = NULL;
    pool_free(writer);
    return file;
}
