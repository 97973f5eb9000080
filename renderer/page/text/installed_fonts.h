/* The fonts to fall back on, by fontconfig. They are listed once. Thread-safe. */
#ifndef INKPOT_PAGE_TEXT_INSTALLED_FONTS_H
#define INKPOT_PAGE_TEXT_INSTALLED_FONTS_H

#include <stddef.h>

enum { MOST_INSTALLED_FONTS = 255 };

struct font_file {
    const char *path;
    int index; /* in a collection */
};

/* From the best sans-serif down, each with characters that none before it has. NULL past the last.
 */
const struct font_file *installed_font(size_t number);

#endif
