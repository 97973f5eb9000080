#include "api/parse/arena.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/text/text.h"
#include "renderer/geometry/model.h"

struct arena_block {
    struct arena_block *next;
    max_align_t data[];
};

void *arena_take(struct arena *arena, size_t count, size_t size, struct error *error) {
    struct arena_block *block = NULL;
    if (count <= (SIZE_MAX - sizeof *block) / size)
        block = calloc(1, sizeof *block + count * size);
    if (!block) {
        error_no_memory(error);
        return NULL;
    }
    block->next = arena->blocks;
    arena->blocks = block;
    return block->data;
}

const char *arena_copy_name(struct arena *arena, const char *name, struct error *error) {
    char *copy = arena_take(arena, 1, NAME_SIZE, error);
    if (copy)
        text_copy_name(copy, NAME_SIZE, name, strlen(name));
    return copy;
}

const char *arena_copy_text(struct arena *arena, const char *text, struct error *error) {
    size_t size = strlen(text) + 1;
    char *copy = arena_take(arena, size, 1, error);
    return copy ? memcpy(copy, text, size) : NULL;
}

void arena_finish(struct arena *arena) {
    while (arena->blocks) {
        struct arena_block *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
}
