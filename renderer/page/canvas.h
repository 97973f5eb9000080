/* Puts a page's groups together as one premultiplied image. */
#ifndef INKPOT_PAGE_CANVAS_H
#define INKPOT_PAGE_CANVAS_H

#include "renderer/page/page.h"

struct canvas {
    const struct document *document;
    const struct page *page;
    struct image image; /* no pixels until something is placed */
};

/* Places a view's image, or its background if it has none. The drawing loses its image. */
void canvas_place_image(struct task *task, struct canvas *canvas, const struct page_group *group,
                        struct drawing *drawing);

/* Draws and frees the page's views one at a time. One that fills the page is not copied. */
struct image page_rasterize(struct task *task, const struct document *document, int number);

#endif
