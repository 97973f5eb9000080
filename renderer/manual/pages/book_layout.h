/* Lays out a whole manual: its cover, its inventory, its steps and the result. */
#ifndef INKPOT_MANUAL_PAGES_BOOK_LAYOUT_H
#define INKPOT_MANUAL_PAGES_BOOK_LAYOUT_H

#include "renderer/manual/book.h"

struct book_request {
    const struct product *product;
    struct book_style style;
    const char *title;
    const struct camera_spec *camera; /* of the cover and the result */
    struct warnings *warnings;
    bool uses_pages; /* else only the contents are read, and what a page cannot hold is no loss */
};

struct book book_lay_out(struct task *task, const struct book_request *request);

#endif
