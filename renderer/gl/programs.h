/* Shader programs, compiled for exactly what a draw needs and kept for the next one. */
#ifndef INKPOT_GL_PROGRAMS_H
#define INKPOT_GL_PROGRAMS_H

#include "renderer/base/task.h"
#include "renderer/gl/opengl.h"

/* Each is a macro of shaders/variant.glsl. */
// clang-format off
#define VARIANT_MACROS(X) \
    X(SHADING, shading) X(RELAY, relay) X(CALM_NORMALS, calm_normals) \
    X(LIGHTS, lights) X(POINT_LIGHTS, point_lights) X(SPECULAR, specular) X(BLINN, blinn) \
    X(TONES, tones) X(GLOSS_TONES, gloss_tones) X(GLOSS_RAMP, gloss_ramp) X(RIM_TONES, rim_tones) \
    X(HATCH_LAYERS, hatch_layers) X(HATCH_BY_UV, hatch_by_uv) X(HATCH_NOISE, hatch_noise) \
    X(VERTEX_COLORS, vertex_colors) X(ALPHA_MASK, alpha_mask) X(ALPHA_BLEND, alpha_blend) \
    X(TEXTURE, texture) X(TEXTURE_MAPPING, texture_mapping) X(TEXTURE_COLORS, texture_colors) \
    X(BUMP, bump) X(BUMP_MAPPING, bump_mapping) X(BUMP_COLORS, bump_colors)
// clang-format on

struct variant {
#define X(macro, field) int field;
    VARIANT_MACROS(X)
#undef X
};

/* Values of `shading` beyond those of enum shading, and of `texture` and `bump` beyond enum
 * pattern. */
enum { VARIANT_DEPTH = 10, VARIANT_NORMALS, VARIANT_HULL, VARIANT_ABSENT = -1 };

enum { MOST_PROGRAMS = 48 };

struct programs {
    struct program {
        struct variant variant;
        GLuint name;
        uint64_t last_use;
    } slots[MOST_PROGRAMS];
    uint64_t uses;
};

/* Makes the program current and returns it. */
GLuint programs_use(struct task *task, struct programs *programs, const struct variant *variant);

#endif
