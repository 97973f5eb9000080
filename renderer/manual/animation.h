/* A book's steps as an animation, in which each piece slides to its seat. */
#ifndef INKPOT_MANUAL_ANIMATION_H
#define INKPOT_MANUAL_ANIMATION_H

#include "renderer/manual/book.h"

struct animation_request {
    const struct product *product;
    const struct book *book; /* it gives each step's camera, ghosts and text */
    struct book_style style; /* its page is a frame */
    double fps;
    struct warnings *warnings;
};

/* A page and a view for each frame, and no more of them than the task's limits allow. */
struct book animation_lay_out(struct task *task, const struct animation_request *request);

#endif
