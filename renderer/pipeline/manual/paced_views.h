/* A manual's views as an encoder asks for them: counted for its progress, and timed for its
 * deadline. */
#ifndef INKPOT_PIPELINE_MANUAL_PACED_VIEWS_H
#define INKPOT_PIPELINE_MANUAL_PACED_VIEWS_H

#include <stdatomic.h>

#include "renderer/pipeline/manual/book_views.h"

struct book_drawer {
    /* As a view source's. */
    struct drawing (*draw)(struct task *task, void *context, const struct loaded_manual *manual,
                           int view);
    void *context;
    const atomic_int *running_jobs; /* this one too */
};

/* The task fails as soon as the views that are left cannot be drawn before its deadline. */
struct view_source paced_views(struct task *task, const struct loaded_manual *manual,
                               struct book_drawer drawer);

#endif
