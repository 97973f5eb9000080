/* Collects a book's views and pages, and sets text on them. Lengths here are millimetres. */
#ifndef INKPOT_MANUAL_TYPESETTER_H
#define INKPOT_MANUAL_TYPESETTER_H

#include "renderer/manual/book.h"
#include "renderer/page/drawing/wrap.h"

#define POINT 0.352778f

/* No text is smaller than the first. */
static const float SMALL_TEXT = 9.05f * POINT, BODY_TEXT = 10.5f * POINT, HEADING_TEXT = 16 * POINT;
static const float LINE_SPACING = 1.25f, RULE = 0.2f, BALLOON_RADIUS = 3;

struct draft_page {
    LIST(struct page_group) groups;
    struct drawing drawing;
    const char *section; /* for its foot; may be NULL */
    bool is_bare;        /* it has no foot */
};

struct typesetter {
    struct task *task;
    const struct product *product;
    struct book_style style;
    struct warnings *warnings;
    bool uses_pages;  /* as a book_request's */
    struct box2 body; /* of every page: within its margins and above its foot */
    LIST(struct book_view) views;
    LIST(struct contents_view) view_contents;
    LIST(struct draft_page) pages;
    LIST(struct bookmark) bookmarks;
};

struct draft_page *begin_page(struct typesetter *setter);

static inline struct draft_page *last_page(const struct typesetter *setter) {
    return &setter->pages.items[setter->pages.count - 1];
}

/* Takes the view's size and its camera's spec from `camera`. Returns its number. */
uint32_t add_view(struct typesetter *setter, struct book_view view, const struct camera *camera,
                  enum view_role role, uint32_t step);
/* On the last page, with its middle there. */
void place_view(struct typesetter *setter, uint32_t view, struct vec2 middle);
void add_bookmark(struct typesetter *setter, const char *title, float y, bool is_inner);

/* A pen on some drawing, which is in pixels. */
struct marker {
    struct task *task;
    struct drawing *drawing;
    const struct book_style *style;
    struct color color;
};

static inline struct marker page_marker(const struct typesetter *setter) {
    return (struct marker){setter->task, &last_page(setter)->drawing, &setter->style,
                           setter->style.ink};
}

/* The same, part of the way to the paper's colour. */
struct marker marker_faded(struct marker marker, float share);

void mark_text(struct marker marker, const char *text, struct vec2 baseline, float size,
               enum text_align align);
/* `top` is that of the first line. Returns the height. */
float mark_lines(struct marker marker, const struct wrapped_text *text, struct vec2 top,
                 enum text_align align);
void mark_path(struct marker marker, const struct vec2 *points, size_t count, float width,
               bool dashed);
void mark_polygon(struct marker marker, const struct vec2 *points, size_t count);
void mark_frame(struct marker marker, struct box2 box, float radius, float width);
void mark_circle(struct marker marker, struct vec2 centre, float radius, float width);
void mark_arrowhead(struct marker marker, struct vec2 tip, struct vec2 direction, float length);
/* An item's number in a ring. With `is_solid`, a letter that is cut out of a disc. */
void mark_balloon(struct marker marker, struct vec2 centre, const char *text, bool is_solid);
/* A word or two on a plate that hides what is under it. */
void mark_tag(struct marker marker, struct vec2 centre, const char *text);
float balloon_radius(struct task *task, const char *text);

static inline void mark_rule(struct marker marker, struct vec2 from, struct vec2 to) {
    mark_path(marker, (struct vec2[]){from, to}, 2, RULE, false);
}

static inline float text_height(const struct wrapped_text *text) {
    return text->count * text->size * LINE_SPACING;
}

/* The task's memory. */
const char *text_of(struct task *task, const char *format, ...) PRINTF_LIKE(2);

/* Wraps, breaking words if it must. What would pass `most_lines` gives way to an ellipsis. */
struct wrapped_text fit_text(struct task *task, const char *text, float size, float width,
                             size_t most_lines);

#endif
