/* How far each part of an exploded view goes: clear of the others, in sight, and no further. */
#ifndef INKPOT_FIGURE_LAYOUT_H
#define INKPOT_FIGURE_LAYOUT_H

#include "renderer/figure/disassembly.h"
#include "renderer/figure/motion.h"
#include "renderer/figure/occlusion.h"

/*
 * A motion for each part, in the units of the shapes. Where the removals' `step` changes, the
 * earlier ones are back in their seats.
 */
struct part_motion *layout_sequence(struct blocking *graph, struct occlusion_map *map,
                                    const struct sequence *sequence);

#endif
