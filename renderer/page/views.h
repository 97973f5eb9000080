/* Views are drawn on demand, so that only one is in memory at a time. */
#ifndef INKPOT_PAGE_VIEWS_H
#define INKPOT_PAGE_VIEWS_H

#include "renderer/page/drawing/drawing.h"

struct view_source {
    /*
     * `task` is the view's own: on return, all that it allocated or held is released, except the
     * drawing. A view may be asked for again, and must then come out the same.
     */
    struct drawing (*draw)(struct task *task, void *context, int view);
    void *context;
};

/* The drawing belongs to `task`, and so does any failure. Free it with drawing_finish. */
struct drawing view_draw(struct task *task, struct view_source source, int view);

#endif
