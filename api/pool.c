#include "api/pool.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/text.h"
#include "renderer/geometry/model.h"

struct pool_block {
    struct pool_block *next;
    max_align_t data[];
};

void *pool_take(struct pool *pool, size_t count, size_t size, struct error *error) {
    struct pool_block *block = NULL;
    if (count <= (SIZE_MAX - sizeof *block) / size)
        block = calloc(1, sizeof *block + count * size);
    if (!block) {
        error_no_memory(error);
        return NULL;
    }
    block->next = pool->blocks;
    pool->blocks = block;
    return block->data;
}

const char *pool_copy_name(struct pool *pool, const char *name, struct error *error) {
    char *copy = pool_take(pool, 1, NAME_SIZE, error);
    if (copy)
        text_copy_name(copy, NAME_SIZE, name, strlen(name));
    return copy;
}

void pool_finish(struct pool *pool) {
    while (pool->blocks) {
        struct pool_block *next = pool->blocks->next;
        free(pool->blocks);
        pool->blocks = next;
    }
}
