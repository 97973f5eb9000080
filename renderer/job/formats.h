/*
 * The output formats. A row gives the enum, the option's name, the file's extension, the content
 * type in replies and OpenAPI, its traits, and the function that encodes a document.
 */
#ifndef INKPOT_JOB_FORMATS_H
#define INKPOT_JOB_FORMATS_H

#include <stdbool.h>
#include <strings.h>

#include "renderer/base/enums.h"

enum format_trait {
    FORMAT_IS_VECTOR = 1,   /* keeps strokes as paths, and needs no image where nothing is shaded */
    FORMAT_IS_ANIMATED = 2, /* frames follow each other in time, and not across a sheet */
    FORMAT_IS_TEXT = 4,     /* safe to print on a terminal */
    FORMAT_MAY_ANIMATE = 8, /* with output.animate */
    FORMAT_HAS_QUALITY = 16,
    FORMAT_HAS_PAGES = 32, /* one for each step; its shading is paths wherever it can be */
    FORMAT_IS_CAD = 64,    /* in true lengths, and holds no image */
    FORMAT_NAMES_PARTS = 128,
    FORMAT_IS_DATA = 256,   /* describes the picture, and is none */
    FORMAT_IS_MANUAL = 512, /* lays a manual out by itself, and holds nothing else */
};

// clang-format off
#define FORMAT_LIST(X) \
    X(FORMAT_PNG,  "png",  ".png",  "image/png",       0,                                       encode_png) \
    X(FORMAT_SVG,  "svg",  ".svg",  "image/svg+xml",   FORMAT_IS_VECTOR | FORMAT_IS_TEXT | FORMAT_NAMES_PARTS, encode_svg) \
    X(FORMAT_APNG, "apng", ".png",  "image/apng",      FORMAT_IS_ANIMATED,                      encode_png) \
    X(FORMAT_WEBP, "webp", ".webp", "image/webp",      FORMAT_MAY_ANIMATE | FORMAT_HAS_QUALITY, encode_webp) \
    X(FORMAT_JPEG, "jpeg", ".jpg",  "image/jpeg",      FORMAT_HAS_QUALITY,                      encode_jpeg) \
    X(FORMAT_GIF,  "gif",  ".gif",  "image/gif",       FORMAT_IS_ANIMATED,                      encode_gif) \
    X(FORMAT_PDF,  "pdf",  ".pdf",  "application/pdf", FORMAT_IS_VECTOR | FORMAT_HAS_PAGES,     encode_pdf) \
    X(FORMAT_DXF,  "dxf",  ".dxf",  "image/vnd.dxf",   FORMAT_IS_VECTOR | FORMAT_IS_TEXT | FORMAT_IS_CAD, encode_dxf) \
    X(FORMAT_JSON, "json", ".json", "application/json", FORMAT_IS_DATA | FORMAT_IS_TEXT | FORMAT_NAMES_PARTS, encode_json) \
    X(FORMAT_CSV,  "csv",  ".csv",  "text/csv; charset=utf-8", FORMAT_IS_DATA | FORMAT_IS_TEXT, encode_csv) \
    X(FORMAT_HTML, "html", ".html", "text/html; charset=utf-8", FORMAT_IS_VECTOR | FORMAT_HAS_PAGES | FORMAT_IS_MANUAL | FORMAT_IS_TEXT, encode_html) \
    X(FORMAT_ZIP,  "zip",  ".zip",  "application/zip", FORMAT_IS_VECTOR | FORMAT_HAS_PAGES | FORMAT_IS_MANUAL, encode_markdown)
// clang-format on

enum format { FORMAT_LIST(ENUMERATOR) FORMAT_COUNT };

struct format_info {
    const char *name, *extension, *content_type;
    unsigned traits;
};

static inline const struct format_info *format_info(enum format format) {
#define X(value, name, extension, content_type, traits, encode) \
    {name, extension, content_type, traits},
    static const struct format_info formats[] = {FORMAT_LIST(X)};
#undef X
    return &formats[format];
}

/* The format with this name or extension, in any letter case; FORMAT_COUNT if there is none. */
static inline enum format format_named(const char *name) {
    int format = 0;
    while (format < FORMAT_COUNT && strcasecmp(name, format_info(format)->name) &&
           strcasecmp(name, format_info(format)->extension + 1))
        format++;
    return format;
}

static inline bool format_has(enum format format, enum format_trait trait) {
    return format_info(format)->traits & trait;
}

#endif
