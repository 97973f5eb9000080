#ifndef INKPOT_PREPARE_EXPLODE_H
#define INKPOT_PREPARE_EXPLODE_H

#include "renderer/base/task.h"
#include "renderer/geometry/model.h"

/*
 * A view of `model` with each part `1 + amount` times as far from the centre. A model of one part
 * comes apart into its connected shells. The view's arrays belong to `model` or to the task.
 */
const struct model *model_explode(struct task *task, const struct model *model, double amount);

#endif
