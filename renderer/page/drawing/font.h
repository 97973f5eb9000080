/* A line of text, shaped by HarfBuzz. What the font lacks comes from installed fonts. Thread-safe.
 */
#ifndef INKPOT_PAGE_DRAWING_FONT_H
#define INKPOT_PAGE_DRAWING_FONT_H

#include "renderer/page/drawing/drawing.h"
#include "renderer/page/text/installed_fonts.h"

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

/* A stretch in one font, script and direction. */
struct text_run {
    uint32_t font;         /* for font_file */
    uint32_t start, end;   /* bytes of the string */
    uint32_t first, count; /* glyphs */
    uint32_t place;        /* runs further right have greater ones */
    bool is_right_to_left;
};

/* Both lists go from left to right. */
struct shaped_text {
    LIST(struct glyph) glyphs;
    LIST(struct text_run) runs;
    float width;
};

/* Font 0 is FONT_PATH. */
const struct font_file *font_file(uint32_t font);

struct shaped_text text_shape(struct task *task, const char *string, float size);
void shaped_text_finish(struct shaped_text *shaped);
/* In the unit of `size`, which is the em's. */
float text_width(struct task *task, const char *string, float size);

/* Where a point of the shaped text, which is `width` wide, lies on the page. */
struct vec2 text_place(const struct drawing_text *text, float width, struct vec2 point);
/* Only rings and points, on the page, for the non-zero winding rule. */
struct fills text_outlines(struct task *task, const struct drawing_text *text);

void text_warn_of_missing_glyphs(struct task *task, const char *string, struct warnings *warnings);

#endif
