/* The arrows and balloons on a step's picture. */
#ifndef INKPOT_MANUAL_STEP_MARKS_H
#define INKPOT_MANUAL_STEP_MARKS_H

#include "renderer/manual/step_scene.h"
#include "renderer/manual/typesetter.h"

/* `visibility` is by move. With it, and several kinds of piece, each kind gets its number. */
void mark_step(const struct step_scene *scene, const struct camera *camera, const float *visibility,
               struct marker marker);

/* On a circle of the picture, where it covers least. Lengths are mm. */
void mark_letter(const struct step_scene *scene, const struct camera *camera, const char *letter,
                 struct vec2 centre, float radius, struct marker marker);

#endif
