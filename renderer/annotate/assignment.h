/* The assignment problem. */
#ifndef INKPOT_ANNOTATE_ASSIGNMENT_H
#define INKPOT_ANNOTATE_ASSIGNMENT_H

#include "renderer/base/task.h"

/* For each row of `costs`, a column of its own, so that the sum is least. rows <= columns. */
uint32_t *assign_least_cost(struct task *task, const float *costs, uint32_t rows, uint32_t columns);

#endif
