#version 330 core
#extension GL_GOOGLE_include_directive : require
// Writes premultiplied colour.
#include "variant.glsl"
#include "lighting.glsl"
#include "pixel.glsl"
#include "noise.glsl"
#include "layer.glsl"
#if SHADING == TOON
#include "toon.glsl"
#elif SHADING == GOOCH
#include "gooch.glsl"
#elif SHADING == HATCH
#include "hatch.glsl"
#endif

in Surface {
#include "varyings.glsl"
} surface;

out vec4 result;

uniform vec4 u_color, u_plain_color;
uniform vec4 u_blank; // premultiplied: what a surface with no shading shows
uniform float u_texture_strength, u_alpha_cutoff;
uniform float u_nearest_z;
#if RIM_TONES
uniform vec4 u_rim_ink; // premultiplied
uniform vec3 u_first_rim;
uniform vec4 u_rim_tones[RIM_TONES]; // jumps over n.v, as for toon
#endif

vec4 base_color(Site site) {
    vec4 color = u_color;
#if TEXTURE != ABSENT
    color = mix(u_plain_color, color * texture_color(site), u_texture_strength);
#endif
#if VERTEX_COLORS
    color *= surface.color;
#endif
    return color;
}

// Lighting from the vertices or the triangle, plus whatever relief changes at this pixel.
Light interpolated_light(vec3 n, vec3 p) {
    Light light = Light(surface.body, surface.gloss);
#if BUMP != ABSENT
    Light level = phong(normalize(surface.normal), p), raised = phong(n, p);
    light = Light(light.body + raised.body - level.body, max(light.gloss + raised.gloss - level.gloss, 0.0));
#endif
    return light;
}

vec4 lit(vec3 base, Light light) {
    return vec4(clamp(base * light.body + light.gloss, 0.0, 1.0), 1.0);
}

// Sixteen bits, in red and green.
vec4 packed_depth(vec3 p) {
    float depth = round(clamp((u_nearest_z - p.z) / (u_nearest_z + 1.0), 0.0, 1.0) * 65534.0);
    float high = floor(depth / 256.0);
    return vec4(high, depth - 256.0 * high, 0.0, 255.0) / 255.0;
}

vec4 shade(vec3 base, vec3 n, vec3 p) {
#if SHADING == TOON
    return lit(base, toon(n, p));
#elif SHADING == GOOCH
    return vec4(min(gooch(base, n, p), 1.0), 1.0);
#elif SHADING == HATCH
    return hatch(base, n, p, surface.uv);
#elif SHADING == PHONG
    return lit(base, phong(n, p));
#elif SHADING == GOURAUD || SHADING == FLAT
    return lit(base, interpolated_light(n, p));
#elif SHADING == UNLIT
    return vec4(base, 1.0);
#elif SHADING == DEPTH
    return packed_depth(p);
#elif SHADING == NORMALS
    return vec4(n * 0.5 + 0.5, 1.0);
#else
    return u_blank;
#endif
}

// The `normal` line method.
vec4 with_rim(vec4 color, vec3 n, vec3 p) {
#if RIM_TONES
    float facing = dot(n, toward_eye(p)), sharpness = sharpness_of(facing, 0.0);
    vec3 kept = u_first_rim;
    for (int i = 0; i < RIM_TONES; i++)
        kept += u_rim_tones[i].xyz * passed(facing, u_rim_tones[i].w, sharpness);
    vec4 inked = u_rim_ink + color * (1.0 - u_rim_ink.a);
    color = mix(inked, color, vec4(kept, min(kept.r, min(kept.g, kept.b))));
#endif
    return color;
}

void main() {
    Site site = Site(surface.uv, surface.own_position, surface.own_normal);
    vec3 p = surface.position, n = surface.normal * inversesqrt(dot(surface.normal, surface.normal) + 1e-20);
    vec3 level_normal = n;
#if BUMP != ABSENT
    n = bumped(n, p, site);
#endif
    vec4 base = base_color(site);
    result = with_rim(shade(base.rgb, n, p), level_normal, p);
#if ALPHA_MASK
    if (base.a < u_alpha_cutoff)
        discard;
#endif
#if ALPHA_BLEND
    result *= base.a;
#endif
}
