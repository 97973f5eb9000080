#include "renderer/import/raster/raster_codecs.h"

#include <inttypes.h>
#include <limits.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include <jerror.h>
#include <jpeglib.h>
#include <png.h>
#include <stb_image.h>
#include <webp/decode.h>

#include "renderer/import/codecs/library.h"
#include "renderer/import/input/bytes.h"
#include "renderer/import/raster/alpha_range.h"
#include "renderer/import/raster/dds.h"

enum { PNG_SIZE_AT = 16, PROBED_BYTES = 1 << 16 };

static const char *name_of(const struct decoding *decoding) {
    return *decoding->file->name ? decoding->file->name : "image";
}

static bool damaged(const struct decoding *decoding, const char *cause) {
    return error_set(decoding->error, ERROR_INVALID_VALUE,
                     "The texture \"%.100s\" is truncated or damaged (%.80s); save it again.",
                     name_of(decoding), cause);
}

static bool check_size(const struct decoding *decoding, uint64_t width, uint64_t height) {
    uint64_t limit = decoding->limits->max_pixels;
    if (width * height <= limit)
        return true;
    return error_set(decoding->error, ERROR_TOO_LARGE,
                     "The texture \"%.100s\" has %" PRIu64 " x %" PRIu64
                     " pixels and the limit is %" PRIu64 "; scale it down or raise --max-pixels.",
                     name_of(decoding), width, height, limit);
}

static bool allocate(const struct decoding *decoding, uint32_t width, uint32_t height) {
    *decoding->image = (struct image){(int)width, (int)height, calloc((size_t)width * height, 4)};
    return decoding->image->pixels || error_no_memory(decoding->error);
}

static bool decode_png(const struct decoding *decoding) {
    png_image png = {.version = PNG_IMAGE_VERSION};
    if (!png_image_begin_read_from_memory(&png, decoding->file->data, decoding->file->size))
        return damaged(decoding, png.message);
    png.format = PNG_FORMAT_RGBA;
    png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
    bool decoded = check_size(decoding, png.width, png.height) &&
                   allocate(decoding, png.width, png.height) &&
                   (png_image_finish_read(&png, NULL, decoding->image->pixels, 0, NULL) ||
                    damaged(decoding, png.message));
    png_image_free(&png);
    return decoded;
}

struct jpeg_reader {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    jmp_buf escape;
};

static void escape_from_jpeg(j_common_ptr jpeg) {
    struct jpeg_reader *reader = jpeg->client_data;
    longjmp(reader->escape, 1);
}

/* libjpeg would only warn of a missing end, and paint the rest grey. */
static void note_jpeg_warning(j_common_ptr jpeg, int level) {
    if (level < 0 && jpeg->err->msg_code == JWRN_JPEG_EOF)
        escape_from_jpeg(jpeg);
}

/* JPEG files store CMYK inverted, as Photoshop does. */
static void cmyk_to_rgba(uint8_t *pixel, size_t count) {
    for (; count--; pixel += 4) {
        for (int k = 0; k < 3; k++)
            pixel[k] = (uint8_t)(pixel[k] * pixel[3] / 255);
        pixel[3] = 255;
    }
}

static bool read_jpeg(const struct decoding *decoding, struct jpeg_decompress_struct *jpeg) {
    jpeg_create_decompress(jpeg);
    jpeg_mem_src(jpeg, decoding->file->data, decoding->file->size);
    jpeg_read_header(jpeg, TRUE);
    if (!check_size(decoding, jpeg->image_width, jpeg->image_height))
        return false;
    bool is_cmyk = jpeg->out_color_space == JCS_CMYK;
    jpeg->out_color_space = is_cmyk ? JCS_CMYK : JCS_EXT_RGBA;
    unsigned shorter =
        jpeg->image_width < jpeg->image_height ? jpeg->image_width : jpeg->image_height;
    while (jpeg->scale_denom < 8 && shorter / jpeg->scale_denom > (unsigned)decoding->max_side)
        jpeg->scale_denom *= 2;
    jpeg_start_decompress(jpeg);
    if (!allocate(decoding, jpeg->output_width, jpeg->output_height))
        return false;
    while (jpeg->output_scanline < jpeg->output_height) {
        JSAMPROW row =
            decoding->image->pixels + (size_t)4 * jpeg->output_width * jpeg->output_scanline;
        jpeg_read_scanlines(jpeg, &row, 1);
        if (is_cmyk)
            cmyk_to_rgba(row, jpeg->output_width);
    }
    return true;
}

static bool read_jpeg_or_escape(const struct decoding *decoding, struct jpeg_reader *reader) {
    if (setjmp(reader->escape) == 0)
        return read_jpeg(decoding, &reader->jpeg);
    char message[JMSG_LENGTH_MAX];
    reader->errors.format_message((j_common_ptr)&reader->jpeg, message);
    return damaged(decoding, message);
}

static bool decode_jpeg(const struct decoding *decoding) {
    struct jpeg_reader reader = {.jpeg.client_data = &reader};
    reader.jpeg.err = jpeg_std_error(&reader.errors);
    reader.errors.error_exit = escape_from_jpeg;
    reader.errors.emit_message = note_jpeg_warning;
    bool decoded = read_jpeg_or_escape(decoding, &reader);
    jpeg_destroy_decompress(&reader.jpeg);
    return decoded;
}

static bool decode_webp(const struct decoding *decoding) {
    const struct file *file = decoding->file;
    int width, height;
    if (!WebPGetInfo(file->data, file->size, &width, &height))
        return damaged(decoding, "bad WebP header");
    return check_size(decoding, width, height) && allocate(decoding, width, height) &&
           (WebPDecodeRGBAInto(file->data, file->size, decoding->image->pixels,
                               (size_t)4 * width * height, 4 * width) ||
            damaged(decoding, "bad or animated WebP data"));
}

/* Many programs write a fourth channel and leave it empty. */
static void fill_empty_alpha(struct image *image) {
    if (alpha_range_of(image).most == 0)
        for (size_t i = 0; i < (size_t)image->width * image->height; i++)
            image->pixels[4 * i + 3] = 255;
}

static uint8_t *room_for_pixels(void *context, uint32_t width, uint32_t height) {
    const struct decoding *decoding = context;
    bool allocated = check_size(decoding, width, height) && allocate(decoding, width, height);
    return allocated ? decoding->image->pixels : NULL;
}

static bool decode_with(const struct decoding *decoding, image_decoder *decode) {
    struct decoding context = *decoding;
    char cause[CODEC_CAUSE_SIZE];
    enum codec_result result = decode(decoding->file->data, decoding->file->size,
                                      &(struct pixel_sink){&context, room_for_pixels}, cause);
    if (result == CODEC_DAMAGED)
        return error_set(decoding->error, ERROR_INVALID_VALUE,
                         "The texture \"%.100s\" cannot be read (%s); save it again, or as PNG.",
                         name_of(decoding), cause);
    if (result == CODEC_DONE)
        fill_empty_alpha(decoding->image);
    return result == CODEC_DONE;
}

/* In either byte order, as classic TIFF (42) or BigTIFF (43). */
static bool is_tiff(const struct file *file) {
    uint32_t magic = file->size >= 4 ? load_u32(file->data) : 0;
    return (magic & ~0x010000U) == 0x002a4949 || (magic & ~0x01000000U) == 0x2a004d4d;
}

/* stb_image takes the bytes past the end of a file for zeros; reading through this shows it. */
struct stb_source {
    const struct file *file;
    size_t at;
    bool overrun;
};

static int stb_read(void *context, char *out, int wanted) {
    struct stb_source *source = context;
    size_t left = source->file->size - source->at;
    size_t size = (size_t)wanted < left ? (size_t)wanted : left;
    memcpy(out, source->file->data + source->at, size);
    memset(out + size, 0, wanted - size);
    source->at += size;
    source->overrun |= wanted && !size;
    return (int)size;
}

static void stb_skip(void *context, int count) {
    struct stb_source *source = context;
    size_t left = source->file->size - source->at;
    source->at += (size_t)count < left ? (size_t)count : left;
}

static int stb_at_end(void *context) {
    const struct stb_source *source = context;
    return source->at == source->file->size;
}

static bool decode_with_stb(const struct decoding *decoding) {
    const struct file *file = decoding->file;
    struct image *image = decoding->image;
    int width, height, channels,
        probed = file->size < PROBED_BYTES ? (int)file->size : PROBED_BYTES;
    if (!stbi_info_from_memory(file->data, probed, &width, &height, &channels) || !width || !height)
        return error_set(decoding->error, ERROR_UNKNOWN_FORMAT,
                         "The texture \"%.100s\" is not a PNG, JPEG, WebP, TGA, BMP, TIFF or DDS "
                         "image; convert it to one of those.",
                         name_of(decoding));
    /* A BMP stored from the top down has a negative height. */
    if (!check_size(decoding, llabs(width), llabs(height)))
        return false;
    struct stb_source source = {.file = file};
    image->pixels = stbi_load_from_callbacks(&(stbi_io_callbacks){stb_read, stb_skip, stb_at_end},
                                             &source, &image->width, &image->height, &channels, 4);
    if (!image->pixels || source.overrun)
        return damaged(decoding, source.overrun ? "it ends early" : "bad TGA or BMP data");
    fill_empty_alpha(image);
    return true;
}

bool raster_run_codec(const struct decoding *decoding) {
    const struct file *file = decoding->file;
    if (file_starts_with(file, "\x89PNG")) {
        /* libpng reads on to the pixels before it tells the size, and has limits of its own. */
        bool sized = file->size >= PNG_SIZE_AT + 8 && file_find(file, "IHDR", PNG_SIZE_AT);
        return (!sized || check_size(decoding, png_get_uint_32(file->data + PNG_SIZE_AT),
                                     png_get_uint_32(file->data + PNG_SIZE_AT + 4))) &&
               decode_png(decoding);
    }
    if (file_starts_with(file, "\xff\xd8"))
        return decode_jpeg(decoding);
    if (file_starts_with(file, "RIFF") && file_find(file, "WEBP", 12))
        return decode_webp(decoding);
    if (file_starts_with(file, "DDS "))
        return decode_with(decoding, dds_decode);
    if (is_tiff(file)) {
        const struct codecs_module *codecs = codecs_library("a TIFF texture", decoding->error);
        return codecs && decode_with(decoding, codecs->decode_tiff);
    }
    return decode_with_stb(decoding);
}
