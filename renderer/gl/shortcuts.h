/*
 * Chooses a shader for each face. Most faces lie well within one toon tone, or are too light for
 * some layers of hatching, so a shorter program draws them just as the full one would.
 */
#ifndef INKPOT_GL_SHORTCUTS_H
#define INKPOT_GL_SHORTCUTS_H

#include "renderer/gl/gl.h"
#include "renderer/gl/tones.h"

/*
 * Shortcut 0 is the full shader. Under toon, shortcut s has passed s − 1 jumps of tone and has no
 * highlight; under hatch, it needs only s − 1 layers.
 */
enum { SHORTCUT_NONE = 0, SHORTCUT_COUNT = MAX_RAMP + 2 };

/* Writes a shortcut for each face, all of one material and side. False if it has none. */
bool shortcuts_choose(const struct gl_request *request, const struct resolved_material *material,
                      bool back, const uint32_t *faces, uint32_t count, uint8_t *shortcuts);

#endif
