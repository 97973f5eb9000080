/*
 * A page as a vector format writes it: one image beneath all, and paths and text by layer. Its
 * views are drawn one at a time, and only their paths and text are kept until the page is written.
 */
#ifndef INKPOT_PAGE_VECTOR_PAGE_H
#define INKPOT_PAGE_VECTOR_PAGE_H

#include "renderer/page/page.h"

struct vector_group {
    struct vec2 origin;
    struct drawing drawing; /* with no image */
    clip_list clips;
};

struct vector_page {
    const struct document *document;
    const struct page *page;
    struct image image; /* no pixels if no view has any */
    struct vector_group *groups;
    size_t group_count;
};

struct vector_page vector_page_draw(struct task *task, const struct document *document, int number);
void vector_page_finish(struct vector_page *page);

/* Whether a file has the layer. Layers of lines are there even when they are empty. */
bool vector_page_has_layer(const struct vector_page *page, int layer);
/* What most of a layer is drawn with: the pen of a kind of line, or else its first stroke's. */
struct pen layer_pen(const struct vector_page *page, int layer);

/* A layer of lines is see-through as a whole, so that joins and crossings are no darker. */
static inline float layer_opacity(const struct document *document, int layer) {
    return layer_is_lines(layer) ? document->pens[layer].color.a : 1;
}

/* An item's own opacity, within a layer that has layer_opacity. */
static inline float opacity_within(float layer, struct color color) {
    return color.a < layer ? color.a / layer : 1;
}

#endif
