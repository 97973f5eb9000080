/* One step as a camera sees it: what shows, and what is in the way. */
#ifndef INKPOT_MANUAL_STEP_SCENE_H
#define INKPOT_MANUAL_STEP_SCENE_H

#include "renderer/manual/product.h"

struct step_scene {
    struct task *task;
    const struct product *product;
    const struct plan_step *step;
    const struct plan_move *moves;
    bool *is_ghost, *is_new; /* by part */
};

/* The ids are parts. */
struct id_buffer step_scene_draw(const struct step_scene *scene, const struct camera *camera,
                                 float pitch);

/* Where a move's arrow ends: at its seat, or at the mouth of a hole that hides the rest of its way.
 */
struct vec3 step_scene_seat(const struct step_scene *scene, const struct id_buffer *all,
                            const struct plan_move *move);

/* By move: the share of it that shows. */
float *step_scene_visibility(const struct step_scene *scene, const struct camera *camera);

/* Makes ghosts of the earlier pieces that hide the seats, or too much of a new piece. */
void step_scene_add_ghosts(const struct step_scene *scene, const struct camera *camera);

/* The move that shows best of those of this one's kind. */
uint32_t best_of_kind(const struct step_scene *scene, const float *visibility, uint32_t move);

#endif
