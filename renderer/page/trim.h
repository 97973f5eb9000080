#ifndef INKPOT_PAGE_TRIM_H
#define INKPOT_PAGE_TRIM_H

#include "renderer/page/page.h"

/*
 * Crops every page alike, to what any of them shows and `margin` pixels round it. No page grows.
 * Returns the part of the old pages that was kept.
 */
struct rect document_trim(struct task *task, struct document *document, int margin);

#endif
