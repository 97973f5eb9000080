/* Tunes glibc's heaps and their pages to what jobs allocate. */
#ifndef INKPOT_BASE_MEMORY_H
#define INKPOT_BASE_MEMORY_H

#include <stddef.h>

/*
 * Asks for huge pages under a large block that is about to be filled. Faulting in a mesh's arrays
 * 4 kB at a time takes a third of the time it takes to prepare them.
 */
void memory_expect_use(void *block, size_t size);

/*
 * Left alone, glibc maps and unmaps each job's picture buffers, and the page faults cost as much as
 * the encoding. After this they come from the heap, which keeps up to `spare` bytes for them.
 */
void memory_keep_spare(size_t spare);

#endif
