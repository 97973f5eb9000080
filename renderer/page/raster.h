/* Turns pages into premultiplied images. */
#ifndef INKPOT_PAGE_RASTER_H
#define INKPOT_PAGE_RASTER_H

#include "renderer/page/page.h"

/* These two use up the pages that they draw. */
struct image page_rasterize(struct task *task, struct document *document, int number);
/* Without `marks`, it has only the pages' images, and their other items are left as they are. */
struct image sheet_rasterize(struct task *task, struct document *document, bool marks);

#endif
