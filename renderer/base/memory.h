#ifndef INKPOT_BASE_MEMORY_H
#define INKPOT_BASE_MEMORY_H

#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>

/*
 * Asks for huge pages under a large block that is about to be filled. Faulting in a million
 * triangles' arrays 4 kB at a time takes a third of the time it takes to prepare them.
 */
static inline void memory_expect_use(void *block, size_t size) {
    const size_t page = 4096, least = (size_t)5 << 20;
    if (!block || size < least)
        return;
    /* The whole mapping, so that it is not split in pieces, which realloc could no longer move. */
    size_t into_page = (uintptr_t)block % page;
    madvise((char *)block - into_page, size + into_page, MADV_HUGEPAGE);
}

#endif
