/* The names of the files that one file refers to. */
#ifndef INKPOT_IMPORT_INPUT_REFERENCES_H
#define INKPOT_IMPORT_INPUT_REFERENCES_H

#include <stddef.h>

struct references {
    size_t size;
    char names[1 << 17]; /* end to end, each terminated */
};

/* Drops a repeat, an empty name, and a name for which there is no room. */
void references_add(struct references *references, const char *name, size_t size);

#endif
