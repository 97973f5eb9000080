/* Text in the one font, shaped by HarfBuzz. A string is one line in one direction. Thread-safe. */
#ifndef INKPOT_PAGE_DRAWING_FONT_H
#define INKPOT_PAGE_DRAWING_FONT_H

#include "renderer/page/drawing/drawing.h"

#define FONT_FAMILY "DejaVu Sans"
#define FONT_FILE "DejaVuSans.ttf"
#define FONT_PATH "/usr/share/fonts/truetype/dejavu/" FONT_FILE

/* In ems from the baseline. To centre digits on a point, lower it by half the capitals' height. */
#define FONT_CAP_HEIGHT 0.729f
#define FONT_ASCENT 0.928f
#define FONT_DESCENT 0.236f

struct glyph {
    uint32_t index;   /* in the font; 0 if it has none for the character */
    uint32_t cluster; /* the byte of the string at which its character starts */
    struct vec2 at;   /* from the left end of the baseline, with y down */
};

/* From left to right. */
struct shaped_text {
    struct glyph *glyphs;
    size_t count;
    float width;
};

struct shaped_text text_shape(struct task *task, const char *string, float size);
/* In the unit of `size`, which is the em's. */
float text_width(struct task *task, const char *string, float size);

/* Where a point of the shaped text, which is `width` wide, lies on the page. */
struct vec2 text_place(const struct drawing_text *text, float width, struct vec2 point);
/* Only rings and points, on the page, for the non-zero winding rule. */
struct fills text_outlines(struct task *task, const struct drawing_text *text);

void text_warn_of_missing_glyphs(struct task *task, const char *string, struct warnings *warnings);

#endif
