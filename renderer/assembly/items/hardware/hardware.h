/* Tells screws, nuts and the rest by their forms, with their names as hints, and gives their sizes.
 */
#ifndef INKPOT_ASSEMBLY_ITEMS_HARDWARE_HARDWARE_H
#define INKPOT_ASSEMBLY_ITEMS_HARDWARE_HARDWARE_H

#include "renderer/assembly/items/hardware/forms.h"

/* Whatever its size, it has a screw's head and shank. */
bool profile_is_of_screw(const struct profile *profile);
/* The M size of a shank that is this many millimetres across, or 0. */
double metric_thread(double diameter);

/* In all of these, `name` is cleaned, or NULL if it says nothing, and `mm` is the scene's unit. */
enum item_kind hardware_kind(const struct form *form, const char *name, double mm);

/* For any kind: `M3x8`, `8 x 22 x 7 mm`. */
const char *size_text(struct task *task, const struct form *form, enum item_kind kind,
                      const char *name, double mm);

/* For hardware that has no name: `M3x8 countersunk screw`. */
const char *hardware_name(struct task *task, const struct form *form, enum item_kind kind,
                          double mm);

#endif
