/*
 * How a child that reads STEP has one body meshed by OpenCASCADE. That runs in a second child, so a
 * file that needs none of it never loads it, and a crash there costs only that body.
 */
#ifndef INKPOT_IMPORT_CAD_QUESTION_H
#define INKPOT_IMPORT_CAD_QUESTION_H

#include "renderer/base/task.h"
#include "renderer/import/cad/cad.h"
#include "renderer/import/input/cad_service.h"

/* Followed by a STEP file of the body alone. */
struct cad_question {
    double deflection, angle; /* millimetres and radians */
};

/* False if there is no valid answer. The body is in the task's memory. */
bool cad_ask(struct task *task, struct cad_service *service, struct cad_text question,
             struct cad_body *body);

/* The other child's side. */
struct cad_text cad_answer(struct task *task, struct cad_text question);

#endif
