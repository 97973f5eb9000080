#include "renderer/import/input/array.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/memory.h"

bool grow_items(void *pointer, size_t *capacity, size_t wanted, size_t item_size,
                struct error *error) {
    size_t larger = *capacity + *capacity / 2 + 16;
    if (larger < wanted)
        larger = wanted;
    void *items;
    memcpy(&items, pointer, sizeof items);
    items = reallocarray(items, larger, item_size);
    if (!items)
        return error_no_memory(error);
    memory_expect_use(items, larger * item_size);
    memcpy(pointer, &items, sizeof items);
    *capacity = larger;
    return true;
}
