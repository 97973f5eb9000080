/* Takes away everything a decoder does not need. */
#ifndef INKPOT_IMPORT_PROCESS_CONFINE_H
#define INKPOT_IMPORT_PROCESS_CONFINE_H

#include "renderer/base/limits.h"

/* The address space a child may use, in bytes. */
uint64_t confine_memory_allowed(const struct limits *limits);

/*
 * Afterwards, for good, the process can only compute, manage its own memory, use `socket` and
 * exit. Every other system call fails with EPERM. It can start no thread either, so `threads` are
 * started first, under the same filter, for its subtasks; that becomes how many could be.
 */
bool confine_process(int socket, const struct limits *limits, uint32_t *threads,
                     struct error *error);

#endif
