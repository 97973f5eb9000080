#include "renderer/base/memory.h"

#include <malloc.h>
#include <stdint.h>
#include <sys/mman.h>

/* glibc gives each thread heaps of this size and alignment. */
enum { HEAP_SPAN = 64 << 20, PAGE = 4096 };
/* Larger blocks are mapped on their own, as they would leave holes that stay resident. */
enum { LARGEST_HEAP_BLOCK = 5 << 20 };
enum { LARGE_BLOCK = 256 << 10 };

/* All of it, since a stretch that has been touched can no longer become one huge page. For a
 * block that is in no such heap, its neighbours are advised too, which does no harm. */
static void advise_heap(char *block) {
    static _Thread_local char *latest;
    char *heap = block - (uintptr_t)block % HEAP_SPAN;
    if (heap != latest)
        madvise(latest = heap, HEAP_SPAN, MADV_HUGEPAGE);
}

void memory_expect_use(void *block, size_t size) {
    if (!block || size < LARGE_BLOCK)
        return;
    /* The whole mapping, so that it is not split in pieces, which realloc could no longer move. */
    size_t into_page = (uintptr_t)block % PAGE;
    if (size >= LARGEST_HEAP_BLOCK)
        madvise((char *)block - into_page, size + into_page, MADV_HUGEPAGE);
    else
        advise_heap(block);
}

void memory_keep_spare(size_t spare) {
    mallopt(M_MMAP_THRESHOLD, LARGEST_HEAP_BLOCK);
    mallopt(M_TRIM_THRESHOLD, (int)spare);
    mallopt(M_TOP_PAD, (int)spare);
}
