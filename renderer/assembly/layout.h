/* How far each part of an exploded view goes: clear of the others, in sight, and no further. */
#ifndef INKPOT_ASSEMBLY_LAYOUT_H
#define INKPOT_ASSEMBLY_LAYOUT_H

#include "renderer/assembly/disassembly.h"
#include "renderer/assembly/motion.h"
#include "renderer/assembly/occlusion.h"

/*
 * A motion for each part, in the coordinates of struct part_geometry. Where the removals' `step`
 * changes, the earlier ones are back in their assembled positions.
 */
struct part_motion *layout_sequence(struct blocking *graph, struct occlusion_map *map,
                                    const struct sequence *sequence);

#endif
