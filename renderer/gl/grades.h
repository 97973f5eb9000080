/*
 * Most faces lie well within one toon tone, or are too light for some of the hatching. They are
 * graded here, so that each can be drawn by a shader that leaves out what it cannot need.
 */
#ifndef INKPOT_GL_GRADES_H
#define INKPOT_GL_GRADES_H

#include "renderer/gl/gl.h"
#include "renderer/gl/tones.h"

/*
 * Grade 0 needs the whole shader. Under toon, grade g has passed g − 1 jumps of tone and has no
 * highlight; under hatch, it needs only g − 1 layers.
 */
enum { GRADE_FULL = 0, GRADE_COUNT = MAX_RAMP + 2 };

/* Writes a grade for each face, all of one look and side. False if this look cannot be graded. */
bool grade_faces(const struct gl_request *request, const struct look *look, bool back,
                 const uint32_t *faces, uint32_t count, uint8_t *grades);

#endif
