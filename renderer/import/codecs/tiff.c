/* The first image of a TIFF file, through libtiff. */
#include "renderer/import/codecs/codecs.h"

#include <stdio.h>
#include <string.h>
#include <tiffio.h>

struct source {
    const uint8_t *data;
    uint64_t size, at;
    char *cause;
};

static tmsize_t read_bytes(thandle_t handle, void *out, tmsize_t wanted) {
    struct source *source = handle;
    if (source->at >= source->size)
        return 0;
    uint64_t left = source->size - source->at;
    uint64_t size = (uint64_t)wanted < left ? (uint64_t)wanted : left;
    memcpy(out, source->data + source->at, size);
    source->at += size;
    return (tmsize_t)size;
}

static toff_t seek(thandle_t handle, toff_t offset, int whence) {
    struct source *source = handle;
    source->at = offset + (whence == SEEK_CUR ? source->at : whence == SEEK_END ? source->size : 0);
    return source->at;
}

static int close_nothing(thandle_t handle) {
    (void)handle;
    return 0;
}

static toff_t size_of(thandle_t handle) {
    return ((const struct source *)handle)->size;
}

static void note_error(thandle_t handle, const char *module, const char *format, va_list values) {
    struct source *source = handle;
    (void)module;
    if (source && !source->cause[0])
        vsnprintf(source->cause, CODEC_CAUSE_SIZE, format, values);
}

/* libtiff gives colours multiplied by their alpha. */
static void straighten_alpha(uint8_t *pixel, size_t count) {
    for (; count--; pixel += 4)
        for (int k = 0; k < 3 && pixel[3] && pixel[3] < 255; k++)
            pixel[k] = pixel[k] < pixel[3] ? (pixel[k] * 255 + pixel[3] / 2) / pixel[3] : 255;
}

static enum codec_result read_image(TIFF *tiff, const struct pixel_sink *sink) {
    uint32_t width = 0, height = 0;
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &height);
    if (!width || !height)
        return CODEC_DAMAGED;
    void *pixels = sink->pixels(sink->context, width, height);
    if (!pixels)
        return CODEC_STOPPED;
    if (!TIFFReadRGBAImageOriented(tiff, width, height, pixels, ORIENTATION_TOPLEFT, 1))
        return CODEC_DAMAGED;
    straighten_alpha(pixels, (size_t)width * height);
    return CODEC_DONE;
}

enum codec_result codecs_decode_tiff(const uint8_t *data, size_t size,
                                     const struct pixel_sink *sink, char cause[CODEC_CAUSE_SIZE]) {
    struct source source = {data, size, 0, cause};
    cause[0] = '\0';
    TIFFSetWarningHandler(NULL);
    TIFFSetErrorHandler(NULL);
    TIFFSetErrorHandlerExt(note_error);
    /* It wants a function to write with, which it never calls in this mode. */
    TIFF *tiff = TIFFClientOpen("TIFF", "rm", &source, read_bytes, read_bytes, seek, close_nothing,
                                size_of, NULL, NULL);
    if (!tiff)
        return CODEC_DAMAGED;
    enum codec_result result = read_image(tiff, sink);
    TIFFClose(tiff);
    return result;
}
