/* A PDF page is at most 14,400 units a side, so a larger one needs units that are several points.
 */
#ifndef INKPOT_ENCODE_PDF_USER_UNIT_H
#define INKPOT_ENCODE_PDF_USER_UNIT_H

#include "renderer/page/page.h"

/* The fewest points to a unit that will do. */
int pdf_user_unit(const struct document *document, double points_per_pixel);

/* Edits a file that cairo has finished. It must be of version 1.4, whose objects are plain text.
 * False if its pages are not as expected. */
bool pdf_declare_user_unit(char *file, size_t size, int unit, int page_count);

#endif
