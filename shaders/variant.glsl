// A program is specialised by macros, because llvmpipe runs both sides of every branch.
// These are the values they take, and the defaults that let a file be validated alone.

#define TOON 0
#define GOOCH 1
#define HATCH 2
#define PHONG 4
#define GOURAUD 5
#define FLAT 6
#define UNLIT 7
#define NONE 8
#define DEPTH 10
#define NORMALS 11

#define ABSENT -1
#define IMAGE 0
#define CHECKER 1
#define STRIPES 2
#define NOISE 3
#define MARBLE 4
#define WOOD 5

#define UV 1
#define SPHERE 2
#define TRIPLANAR 3
#define SOLID 4

#ifndef SPECIALISED
#ifndef SHADING
#define SHADING TOON
#endif
#define RELAY 0
#define GLOSS_RAMP 1
#define CALM_NORMALS 1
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
#define TEXTURE WOOD
#define TEXTURE_MAPPING SOLID
#define TEXTURE_COLORS 3
#define BUMP IMAGE
#define BUMP_MAPPING UV
#define BUMP_COLORS 2
#define ALPHA_MASK 1
#define ALPHA_BLEND 1
#define RIM_TONES 1
#endif
