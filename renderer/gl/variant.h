/* What a shader program is specialised for. tools/write_enums.c gives GLSL the lists here. */
#ifndef INKPOT_GL_VARIANT_H
#define INKPOT_GL_VARIANT_H

#include "renderer/base/enums.h"

/* Each is a macro of shaders/variant.glsl. */
// clang-format off
#define VARIANT_MACROS(X) \
    X(SHADING, shading) X(RELAY, relay) X(FILTERED_NORMALS, filtered_normals) \
    X(LIGHTS, lights) X(POINT_LIGHTS, point_lights) X(SPECULAR, specular) X(BLINN, blinn) \
    X(TONES, tones) X(GLOSS_TONES, gloss_tones) X(GLOSS_RAMP, gloss_ramp) X(RIM_TONES, rim_tones) \
    X(HATCH_LAYERS, hatch_layers) X(HATCH_BY_UV, hatch_by_uv) X(HATCH_NOISE, hatch_noise) \
    X(VERTEX_COLORS, vertex_colors) X(ALPHA_MASK, alpha_mask) X(ALPHA_BLEND, alpha_blend) \
    X(TEXTURE, texture) X(TEXTURE_MAPPING, texture_mapping) X(TEXTURE_COLORS, texture_colors) \
    X(SHADOWS, shadows) \
    X(LIFT, lift) X(FADE, fade) X(BUMP, bump) X(BUMP_MAPPING, bump_mapping) X(BUMP_COLORS, bump_colors)
// clang-format on

struct variant {
#define X(macro, field) int field;
    VARIANT_MACROS(X)
#undef X
};

// clang-format off
/* Further values of `shading`, numbered after those of enum shading. */
#define PASS_SHADING_LIST(X) X(VARIANT_DEPTH, ) X(VARIANT_NORMALS, ) X(VARIANT_HULL, )
enum { VARIANT_BEFORE_PASSES = SHADING_INHERIT, PASS_SHADING_LIST(ENUMERATOR) };

#define ATTRIBUTE_LIST(X) \
    X(ATTRIBUTE_POSITION, ) X(ATTRIBUTE_NORMAL, ) X(ATTRIBUTE_UV, ) X(ATTRIBUTE_COLOR, ) \
    X(ATTRIBUTE_HULL_OFFSET, ) X(ATTRIBUTE_FILTERED_NORMAL, )
enum attribute { ATTRIBUTE_LIST(ENUMERATOR) };
// clang-format on

/* A value of `texture` and `bump`. With PATTERN_NONE they are images. */
enum { VARIANT_ABSENT = -1 };

#endif
