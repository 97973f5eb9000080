#ifndef INKPOT_SERVER_SUPPORT_HEX_H
#define INKPOT_SERVER_SUPPORT_HEX_H

#include <stdbool.h>

#include "renderer/base/files.h"

enum { HEX_DIGITS = 2 * sizeof(struct digest) };

struct hex {
    char text[HEX_DIGITS + 1];
};

/* In lower case. */
struct hex hex_of(const struct digest *digest);
/* False unless `text` is exactly HEX_DIGITS digits, of either case. */
bool hex_read(const char *text, struct digest *digest);

#endif
