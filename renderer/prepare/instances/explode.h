/* A job's `model.explode`: each piece goes `1 + amount` times as far from the model's centre. */
#ifndef INKPOT_PREPARE_INSTANCES_EXPLODE_H
#define INKPOT_PREPARE_INSTANCES_EXPLODE_H

#include "renderer/base/task.h"
#include "renderer/mesh/scene.h"

/* By part, from their bounds. NULL if no model of several parts explodes. */
struct point *explode_parts(struct task *task, const struct scene *scene,
                            const struct bounds *bounds);

/* A model of one part comes apart into its connected shells. The result borrows from it. */
const struct model *model_explode_shells(struct task *task, const struct model *model,
                                         double amount);

#endif
