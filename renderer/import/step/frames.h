/* The units of STEP's representations, and the placements of one in another, in millimetres. */
#ifndef INKPOT_IMPORT_STEP_FRAMES_H
#define INKPOT_IMPORT_STEP_FRAMES_H

#include "renderer/import/step/bodies.h"

/* The attributes of a representation of any kind: its name, its items and its context. */
struct step_value step_representation(const struct step_file *file, uint32_t entity);

/* Millimetres and radians where the context does not say. */
struct step_units step_units_of(const struct step_file *file, uint32_t representation);

/* The gap within which its points count as one, in its own unit. NAN if it does not say. */
double step_uncertainty_of(const struct step_file *file, uint32_t representation);

/*
 * From an axis placement's or a transformation operator's own coordinates to those around it, whose
 * unit is `length`. False, with the identity, if the entity is missing or faulty.
 */
bool step_frame(const struct step_file *file, uint32_t entity, double length, struct affine *frame);

#endif
