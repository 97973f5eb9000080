#ifndef INKPOT_PIPELINE_FRAME_VECTOR_SHADING_H
#define INKPOT_PIPELINE_FRAME_VECTOR_SHADING_H

#include "renderer/gl/gl.h"
#include "renderer/page/page.h"

/* Adds what GL would draw for the request as fills and strokes. See vector/obstacles.h. */
void shade_with_vectors(struct task *task, struct gl_context *gl, const struct gl_request *request,
                        struct drawing *drawing);

#endif
