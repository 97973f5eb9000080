#include "renderer/import/input/references.h"

#include <string.h>

void references_add(struct references *references, const char *name, size_t size) {
    size = strnlen(name, size);
    if (!size || size >= sizeof references->names - references->size)
        return;
    char *added = references->names + references->size;
    memcpy(added, name, size);
    added[size] = '\0';
    for (const char *known = references->names; known < added; known += strlen(known) + 1)
        if (strcmp(known, added) == 0)
            return;
    references->size += size + 1;
}
