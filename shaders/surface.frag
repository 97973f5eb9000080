#version 330 core
#extension GL_GOOGLE_include_directive : require
// Writes premultiplied colour.
#define FRAGMENT
#include "variant.glsl"
#include "settings.glsl"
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

vec4 base_color(Site site) {
    vec4 color = s_color;
#if TEXTURE != ABSENT
    color = mix(s_plain_color, color * texture_color(site), s_texture_strength);
#endif
#if VERTEX_COLORS
    color *= surface.color;
#endif
    return color;
}

// Lighting from the vertices or the triangle, plus whatever relief changes at this pixel.
Light interpolated_light(Spot spot, Spot level_spot) {
    Light light = Light(surface.body, surface.gloss);
#if BUMP != ABSENT
    Light level = phong(level_spot), raised = phong(spot);
    light = Light(light.body + raised.body - level.body, max(light.gloss + raised.gloss - level.gloss, 0.0));
#endif
    return light;
}

vec4 lit(vec3 base, Light light) {
    return vec4(clamp(base * light.body + light.gloss, 0.0, 1.0), 1.0);
}

// Sixteen bits, in red and green.
vec4 packed_depth(vec3 p) {
    float depth = round(clamp((s_nearest_z - p.z) / (s_nearest_z + 1.0), 0.0, 1.0) * 65534.0);
    float high = floor(depth / 256.0);
    return vec4(high, depth - 256.0 * high, 0.0, 255.0) / 255.0;
}

vec4 shade(vec3 base, Spot spot, Spot level_spot) {
#if SHADING == TOON
    return lit(base, toon(spot));
#elif SHADING == GOOCH
    return vec4(min(gooch(base, spot), 1.0), 1.0);
#elif SHADING == HATCH
    return hatch(base, spot, surface.uv, surface.anchor);
#elif SHADING == PHONG
    return lit(base, phong(spot));
#elif SHADING == GOURAUD || SHADING == FLAT
    return lit(base, interpolated_light(spot, level_spot));
#elif SHADING == UNLIT
    return vec4(base, 1.0);
#elif SHADING == DEPTH
    return packed_depth(spot.p);
#elif SHADING == NORMALS
    return vec4(spot.n * 0.5 + 0.5, 1.0);
#else
    return s_blank;
#endif
}

// The `normal` line method.
vec4 with_rim(vec4 color, Spot spot) {
#if RIM_TONES
    float facing = dot(spot.n, normalize(spot.sight)), sharpness = sharpness_of(facing, 0.0);
    vec3 kept = s_first_rim;
    for (int i = 0; i < RIM_TONES; i++)
        kept += s_rim_tones[i].xyz * passed(facing, s_rim_tones[i].w, sharpness);
    vec4 inked = s_rim_ink + color * (1.0 - s_rim_ink.a);
    color = mix(inked, color, vec4(kept, min(kept.r, min(kept.g, kept.b))));
#endif
    return color;
}

void main() {
    load_settings();
    Site site = Site(surface.uv, surface.own_position, surface.own_normal);
    vec3 n = surface.normal * inversesqrt(dot(surface.normal, surface.normal) + 1e-20);
    Spot level_spot = Spot(surface.position, n, surface.sight), spot = level_spot;
#if BUMP != ABSENT
    spot.n = bumped(n, spot.p, site);
#endif
    vec4 base = base_color(site);
    result = with_rim(shade(base.rgb, spot, level_spot), level_spot);
#if ALPHA_MASK
    if (base.a < s_alpha_cutoff)
        discard;
#endif
#if ALPHA_BLEND
    result *= base.a;
#endif
}
