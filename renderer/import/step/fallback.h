/* OpenCASCADE's mesh of one body, for a body whose own mesh is not sound. */
#ifndef INKPOT_IMPORT_STEP_FALLBACK_H
#define INKPOT_IMPORT_STEP_FALLBACK_H

#include "renderer/import/cad/question.h"
#include "renderer/import/step/bodies.h"

/* True if it replaced the body's triangles, which it does unless more faces would be missing. */
bool step_fall_back(struct task *task, struct step_body *body, uint32_t representation,
                    struct brep_fineness fineness, struct cad_service *service);

#endif
