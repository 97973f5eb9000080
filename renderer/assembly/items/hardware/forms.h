/* All that is measured of a part or a group of parts. An instance is not measured again. */
#ifndef INKPOT_ASSEMBLY_ITEMS_HARDWARE_FORMS_H
#define INKPOT_ASSEMBLY_ITEMS_HARDWARE_FORMS_H

#include "renderer/assembly/items/hardware/profile.h"
#include "renderer/base/pair_map.h"

struct form {
    struct surface_measures surface;
    struct profile profile; /* all zero unless the surface is symmetric */
};

/* All zero but for the task is an empty one. */
struct form_cache {
    struct task *task;
    struct pair_map numbers; /* by the first part's original, and the count */
    LIST(struct known_form {
        struct part_set set;
        struct form form;
    })
    known;
};

struct form form_of(struct form_cache *cache, struct part_set set);

/*
 * For hardware that is not turned, such as a T-nut or a wing screw: the profile about whichever
 * axis of its frame has a hole right through, or else has the roundest slices. May be all zero.
 */
struct profile form_best_profile(struct task *task, struct part_set set, const struct form *form);

#endif
