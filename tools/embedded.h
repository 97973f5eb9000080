/* A file compiled into the program by tools/embed.c. */
#ifndef INKPOT_TOOLS_EMBEDDED_H
#define INKPOT_TOOLS_EMBEDDED_H

#include <stddef.h>

/* Tables of these end with a NULL name. */
struct embedded_file {
    const char *name; /* without its folder */
    const char *data; /* followed by a NUL that `size` does not count */
    size_t size;
};

#endif
