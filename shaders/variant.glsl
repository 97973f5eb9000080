// A program is specialised by macros, because llvmpipe runs both sides of every branch.
// The defaults below let a file be validated alone.
#include "enums.glsl"

#ifndef SPECIALISED
#ifndef SHADING
#define SHADING SHADING_TOON
#endif
#define RELAY 0
#define GLOSS_RAMP 1
#define FILTERED_NORMALS 1
#define LIGHTS 2
#define POINT_LIGHTS 1
#define SPECULAR 1
#define BLINN 1
#define TONES 2
#define GLOSS_TONES 1
#define HATCH_LAYERS 4
#define HATCH_BY_UV 1
#define HATCH_NOISE 1
#define VERTEX_COLORS 1
#define TEXTURE PATTERN_WOOD
#define TEXTURE_MAPPING MAPPING_SOLID
#define TEXTURE_COLORS 3
#define BUMP PATTERN_NONE
#define BUMP_MAPPING MAPPING_UV
#define BUMP_COLORS 2
#define ALPHA_MASK 1
#define ALPHA_BLEND 1
#define RIM_TONES 1
#define LIFT 1
#define FADE 1
#define SHADOWS 1
#endif
