/* libpng writes the header and frames the chunks; png_compress.h makes the data inside them. */
#include "renderer/encode/png_writer.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/encode/png_compress.h"

struct writer {
    png_structp png;
    png_infop info;
    struct bytes file;
    size_t capacity;
    bool out_of_memory;
    int frame;
    uint32_t sequence; /* APNG numbers its fcTL and fdAT chunks together */
};

/* Notes a failure rather than jumping, which would leak the compressor that called libpng. */
static void append(png_structp png, png_bytep data, size_t size) {
    struct writer *writer = png_get_io_ptr(png);
    if (writer->out_of_memory)
        return;
    size_t needed = writer->file.size + size;
    if (needed > writer->capacity) {
        size_t capacity = needed + needed / 2 + (64 << 10);
        uint8_t *grown = realloc(writer->file.data, capacity);
        if (!grown) {
            writer->out_of_memory = true;
            return;
        }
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
    error_set(png_get_error_ptr(png), ERROR_INTERNAL, "The PNG could not be written: %s.", message);
    png_longjmp(png, 1);
}

static void write_chunk(struct writer *writer, const char *name, const uint8_t *data, size_t size) {
    png_write_chunk(writer->png, (png_const_bytep)name, data, size);
}

static void write_header(struct writer *writer, const struct png_request *request) {
    bool grey = request->layout == PNG_LAYOUT_GREY16;
    int color_type = request->layout == PNG_LAYOUT_ALPHA ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB;
    png_set_IHDR(writer->png, writer->info, request->frames->width, request->frames->height,
                 grey ? 16 : 8, grey ? PNG_COLOR_TYPE_GRAY : color_type, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (!grey) /* depth is a measurement, which no viewer should convert */
        png_set_sRGB(writer->png, writer->info, PNG_sRGB_INTENT_PERCEPTUAL);
    if (request->mm_per_pixel > 0) {
        uint32_t per_metre = lround(1000 / request->mm_per_pixel);
        png_set_pHYs(writer->png, writer->info, per_metre, per_metre, PNG_RESOLUTION_METER);
    }
    png_write_info(writer->png, writer->info);

    if (request->fps > 0) {
        uint8_t control[8] = {0}; /* the frame count, then 0 to loop for ever */
        png_save_uint_32(control, request->frame_count);
        write_chunk(writer, "acTL", control, sizeof control);
    }
}

/* Every frame covers the whole picture and replaces it, which is what the zeros say. */
static void write_frame_control(struct writer *writer, const struct png_request *request) {
    /* The delay is a ratio of 16-bit numbers: use the smallest that is exact, or else the finest.
     */
    double fps = fmin(fmax(request->fps, 1.0 / UINT16_MAX), UINT16_MAX);
    unsigned seconds = 1;
    while (fps * seconds != round(fps * seconds) && fmax(fps, 1) * (seconds + 1) <= UINT16_MAX)
        seconds++;

    uint8_t control[26] = {0};
    png_save_uint_32(control, writer->sequence++);
    png_save_uint_32(control + 4, request->frames->width);
    png_save_uint_32(control + 8, request->frames->height);
    png_save_uint_16(control + 20, seconds);
    png_save_uint_16(control + 22, lround(fps * seconds));
    write_chunk(writer, "fcTL", control, sizeof control);
}

static bool write_data(void *context, const uint8_t *data, size_t size) {
    struct writer *writer = context;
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
    return !writer->out_of_memory;
}

static bool write_file(struct writer *writer, const struct png_request *request,
                       const struct limits *limits, struct error *error) {
    if (setjmp(png_jmpbuf(writer->png)))
        return false;
    png_set_write_fn(writer->png, writer, append, flush_nothing);
    write_header(writer, request);
    for (; writer->frame < (request->fps > 0 ? request->frame_count : 1); writer->frame++) {
        if (request->fps > 0)
            write_frame_control(writer, request);
        struct compression_task task = {&request->frames[writer->frame],
                                        request->layout,
                                        limits,
                                        write_data,
                                        writer,
                                        request->spare_cores};
        if (!(request->small ? compress_small : compress_fast)(&task, error))
            return false;
    }
    /* png_write_end refuses a file whose rows did not pass through libpng. */
    write_chunk(writer, "IEND", NULL, 0);
    return !writer->out_of_memory || error_no_memory(error);
}

bool png_encode(const struct png_request *request, const struct limits *limits, struct bytes *file,
                struct error *error) {
    struct writer writer = {0};
    writer.png = png_create_write_struct(PNG_LIBPNG_VER_STRING, error, fail, ignore_warning);
    writer.info = writer.png ? png_create_info_struct(writer.png) : NULL;
    bool written =
        writer.info ? write_file(&writer, request, limits, error) : error_no_memory(error);
    png_destroy_write_struct(&writer.png, &writer.info);
    if (!written)
        free(writer.file.data);
    *file = written ? writer.file : (struct bytes){0};
    return written;
}
