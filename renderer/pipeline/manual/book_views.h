/* Each view of a manual as a job of one figure, which is then drawn as any other. */
#ifndef INKPOT_PIPELINE_MANUAL_BOOK_VIEWS_H
#define INKPOT_PIPELINE_MANUAL_BOOK_VIEWS_H

#include "renderer/manual/book.h"
#include "renderer/pipeline/layout/layout.h"
#include "renderer/pipeline/layout/manual_plan.h"

/* Nothing writes into it once it is made. It is held until the task ends. */
struct loaded_manual {
    struct job job; /* the one that was asked for, with its line widths in pixels */
    struct manual_plan planned;
    struct keyed_mesh seated; /* no instance of it holds parts of two pieces */
    struct product product;
    struct book_style style;
    struct book book;
    double reference_pixel; /* in scene units, of a usual step */
};

/* The size of picture whose automatic line widths and hatching a view takes, whatever its own. */
struct output_spec book_pen_size(const struct loaded_manual *manual, bool is_small);

/* It is held until the task ends. Its mesh is posed, and it has one view. */
const struct resolved_job *book_view_resolve(struct assets assets,
                                             const struct loaded_manual *manual,
                                             const struct book_view *view,
                                             const struct contents_view *size);

#endif
