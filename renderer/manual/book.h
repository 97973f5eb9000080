/* A manual laid out: its views, its pages and what they say. Nothing is drawn yet. */
#ifndef INKPOT_MANUAL_BOOK_H
#define INKPOT_MANUAL_BOOK_H

#include "renderer/manual/product.h"
#include "renderer/page/page.h"

/* All that it takes to draw one picture. */
struct book_view {
    struct camera_spec camera;
    struct part_run seated;
    const struct plan_move *moves; /* each is drawn where it waits */
    uint32_t move_count;
    bool is_accented; /* its seated parts too; otherwise they are plain, or pale beside moves */
    bool is_small;    /* it takes finer lines */
    struct part_run ghosts;
    const struct step_spec *spec; /* optional: for its section, ghosts and labels */
    struct drawing marks;         /* arrows and balloons, to go on top */
};

/* Lengths are pixels, and `mm` is how many make a millimetre. */
struct book_style {
    struct vec2 page;
    float mm;
    struct color ink, paper, accent;
};

/* It belongs to the task. */
struct book {
    struct contents contents;
    const struct book_view *views; /* as the contents' */
    const struct page *pages;
    int page_count;
};

#endif
