#include "renderer/import/raster/dds.h"

#include <stdio.h>

#include "renderer/import/input/bytes.h"

/* Where the header keeps each field. */
enum { HEIGHT_AT = 12, WIDTH_AT = 16, FLAGS_AT = 80, CODE_AT = 84, BITS_AT = 88, MASKS_AT = 92 };
enum { HEADER_SIZE = 128, DX10_HEADER_SIZE = 148 };
enum { HAS_ALPHA = 1, HAS_CODE = 4, HAS_RGB = 0x40, HAS_LUMINANCE = 0x20000 };

enum encoding { UNKNOWN, BC1, BC2, BC3, PLAIN };

struct layout {
    enum encoding encoding;
    size_t start;
    uint32_t pixel_size, masks[4]; /* for PLAIN */
};

/* By DXGI_FORMAT, which gives most of them three numbers: typeless, linear and sRGB. */
static struct layout dx10_layout(uint32_t format) {
    struct layout layout = {PLAIN, DX10_HEADER_SIZE, 4, {0xff0000, 0xff00, 0xff, 0xff000000}};
    if (format >= 70 && format <= 78)
        layout.encoding = BC1 + (format - 70) / 3;
    else if (format >= 27 && format <= 29)
        memcpy(layout.masks, (uint32_t[]){0xff, 0xff00, 0xff0000}, 3 * sizeof(uint32_t));
    else if (format == 88 || format == 92 || format == 93)
        layout.masks[3] = 0;
    else if (format != 87 && format != 90 && format != 91)
        layout.encoding = UNKNOWN;
    return layout;
}

static struct layout read_layout(const uint8_t *header, size_t size) {
    uint32_t flags = load_u32(header + FLAGS_AT), bits = load_u32(header + BITS_AT);
    const uint8_t *code = header + CODE_AT;
    struct layout layout = {.start = HEADER_SIZE, .pixel_size = bits / 8};
    if (flags & HAS_CODE) {
        if (!memcmp(code, "DX10", 4) && size >= DX10_HEADER_SIZE)
            return dx10_layout(load_u32(header + HEADER_SIZE));
        if (!memcmp(code, "DXT", 3) && code[3] >= '1' && code[3] <= '5')
            layout.encoding = BC1 + (code[3] - '0') / 2;
    } else if (flags & (HAS_RGB | HAS_LUMINANCE) && bits >= 8 && bits <= 32) {
        layout.encoding = PLAIN;
        for (size_t k = 0; k < (flags & HAS_ALPHA ? 4U : 3U); k++)
            layout.masks[k] =
                load_u32(header + MASKS_AT + (k < 3 && !(flags & HAS_RGB) ? 0 : 4 * k));
    }
    return layout;
}

static void unpack(uint32_t bits, const uint32_t masks[4], uint8_t pixel[4]) {
    for (int k = 0; k < 4; k++)
        pixel[k] = masks[k] ? ((uint64_t)(bits & masks[k]) * 255 + masks[k] / 2) / masks[k]
                   : k == 3 ? 255
                            : 0;
}

/* Two colours of 5:6:5 bits, then two bits a texel. In BC1 their order may make code 3 clear. */
static void decode_colors(const uint8_t *block, bool is_bc1, uint8_t texels[16][4]) {
    static const uint32_t masks[4] = {0xf800, 0x07e0, 0x001f, 0};
    uint32_t ends = load_u32(block), codes = load_u32(block + 4);
    bool thirds = !is_bc1 || (ends & 0xffff) > ends >> 16;
    uint8_t palette[4][4];
    unpack(ends, masks, palette[0]);
    unpack(ends >> 16, masks, palette[1]);
    for (int k = 0; k < 4; k++) {
        int a = palette[0][k], b = palette[1][k];
        palette[2][k] = thirds ? (2 * a + b + 1) / 3 : (a + b) / 2;
        palette[3][k] = thirds ? (a + 2 * b + 1) / 3 : 0;
    }
    for (int i = 0; i < 16; i++)
        memcpy(texels[i], palette[codes >> 2 * i & 3], 4);
}

/* BC3 has two alphas, then three bits a texel that choose one of them or a step between. */
static uint8_t bc3_alpha(uint64_t bits, int texel) {
    unsigned a = bits & 255, b = bits >> 8 & 255, code = bits >> (16 + 3 * texel) & 7;
    unsigned steps = a > b ? 7 : 5;
    if (code < 2)
        return code ? b : a;
    if (code > steps)
        return code == 7 ? 255 : 0;
    return ((steps + 1 - code) * a + (code - 1) * b + steps / 2) / steps;
}

static void decode_block(const uint8_t *block, enum encoding encoding, uint8_t texels[16][4]) {
    uint64_t bits;
    memcpy(&bits, block, sizeof bits);
    decode_colors(encoding == BC1 ? block : block + 8, encoding == BC1, texels);
    for (int i = 0; encoding != BC1 && i < 16; i++)
        texels[i][3] = encoding == BC2 ? 17 * (bits >> 4 * i & 15) : bc3_alpha(bits, i);
}

static size_t block_size(enum encoding encoding) {
    return encoding == BC1 ? 8 : 16;
}

static void decode_blocks(const uint8_t *block, enum encoding encoding, size_t width, size_t height,
                          uint8_t *pixels) {
    for (size_t y = 0; y < height; y += 4) {
        for (size_t x = 0; x < width; x += 4, block += block_size(encoding)) {
            uint8_t texels[16][4];
            decode_block(block, encoding, texels);
            for (size_t i = 0; i < 16; i++)
                if (x + i % 4 < width && y + i / 4 < height)
                    memcpy(pixels + 4 * ((y + i / 4) * width + x + i % 4), texels[i], 4);
        }
    }
}

static void decode_plain(const uint8_t *data, const struct layout *layout, size_t count,
                         uint8_t *pixels) {
    for (size_t i = 0; i < count; i++) {
        uint32_t bits = 0;
        memcpy(&bits, data + i * layout->pixel_size, layout->pixel_size);
        unpack(bits, layout->masks, pixels + 4 * i);
    }
}

static enum codec_result fail(char cause[CODEC_CAUSE_SIZE], const char *text) {
    snprintf(cause, CODEC_CAUSE_SIZE, "%s", text);
    return CODEC_DAMAGED;
}

enum codec_result dds_decode(const uint8_t *data, size_t size, const struct pixel_sink *sink,
                             char cause[CODEC_CAUSE_SIZE]) {
    if (size < HEADER_SIZE)
        return fail(cause, "it is truncated");
    struct layout layout = read_layout(data, size);
    size_t width = load_u32(data + WIDTH_AT), height = load_u32(data + HEIGHT_AT);
    if (layout.encoding == UNKNOWN)
        return fail(cause, "its DDS encoding is not BC1, BC2, BC3 or plain colour");
    if (!width || !height)
        return fail(cause, "it has no pixels");
    uint8_t *pixels = sink->pixels(sink->context, width, height);
    if (!pixels)
        return CODEC_STOPPED;
    size_t needed = layout.encoding == PLAIN
                        ? width * height * layout.pixel_size
                        : (width + 3) / 4 * ((height + 3) / 4) * block_size(layout.encoding);
    if (needed > size - layout.start)
        return fail(cause, "it is truncated");
    if (layout.encoding == PLAIN)
        decode_plain(data + layout.start, &layout, width * height, pixels);
    else
        decode_blocks(data + layout.start, layout.encoding, width, height, pixels);
    return CODEC_DONE;
}
