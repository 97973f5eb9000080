/* The parts that an exploded view keeps together by default. */
#ifndef INKPOT_ASSEMBLY_MODULES_H
#define INKPOT_ASSEMBLY_MODULES_H

#include "renderer/figure/parts/parts.h"

/*
 * For each part, the sub-assembly that it stays with, or NO_INDEX. The bodies of one small product,
 * such as a screw drawn as a head and a shank, stay together. In a crowded scene so does a large
 * sub-assembly that is used more than once, such as a bought-in motor, with a warning.
 */
uint32_t *modules_find(struct task *task, const struct part_table *table,
                       struct warnings *warnings);

#endif
