/*
 * What an encoder is given. A document is a list of pages, and a page places any number of groups.
 * Lengths are pixels from the top left.
 */
#ifndef INKPOT_PAGE_PAGE_H
#define INKPOT_PAGE_PAGE_H

#include "renderer/page/contents.h"
#include "renderer/page/drawing/clipping.h"
#include "renderer/page/views.h"

#define MM_PER_INCH 25.4

/*
 * A view, or a ready drawing of texts, rules and tables. A view is opaque: within its clip, or else
 * its rectangle, it hides the groups before it. A ready drawing is drawn over them.
 */
struct page_group {
    int x, y;          /* of its origin on the page: whole pixels, so no image is resampled */
    int width, height; /* raster formats draw nothing of it beyond this rectangle */
    const struct drawing *drawing; /* with no image; NULL for a view */
    int view;                      /* its number in the document's source */
    struct page_clip clip;         /* optional; in its own coordinates, and within its rectangle */
};

struct page {
    struct vec2 size;                /* paper need not be a whole number of pixels */
    const struct page_group *groups; /* from the bottom up */
    size_t group_count;
    int held_frames; /* in an animation, it lasts this many frames more than one */
};

struct document {
    const struct page *pages; /* only PDF, JSON and animations take more than one */
    int page_count;
    struct view_source views;
    struct color background;
    bool antialias;
    struct pen pens[LAYER_COUNT];  /* what most of each layer of lines is drawn with */
    double mm_per_pixel;           /* 0 if the picture has no size on paper */
    const char *const *part_paths; /* valid UTF-8, by part of the scene; any may be NULL */
    uint32_t part_count;           /* of part_paths */
    const struct item_note *items;
    size_t item_count;
    bool details_items;              /* JSON gives more than their numbers, names and quantities */
    const struct contents *contents; /* NULL unless it is a manual */
    struct color ink, paper;   /* of a manual's text, and the opaque colour that it is read on */
    struct warnings *warnings; /* for what a format cannot hold */
};

/* Draws a view, or borrows a ready drawing, and warns of any characters that the font lacks. */
struct drawing page_group_open(struct task *task, const struct document *document,
                               const struct page_group *group);
/* Frees what page_group_open drew. */
void page_group_close(const struct page_group *group, struct drawing *drawing);

/* Whether it has the page's own rectangle, and no clip. */
bool page_group_fills(const struct page *page, const struct page_group *group);
/* All that clips a group, in its coordinates: its own clip, and an inverted one for each view that
 * hides some of it. */
clip_list page_group_clips(struct task *task, const struct page *page,
                           const struct page_group *group);

#endif
