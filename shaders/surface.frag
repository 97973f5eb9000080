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
#if SHADING == SHADING_TOON
#include "toon.glsl"
#elif SHADING == SHADING_GOOCH
#include "gooch.glsl"
#elif SHADING == SHADING_HATCH
#include "hatch.glsl"
#endif

in Surface {
#include "varyings.glsl"
} surface;

out vec4 result;

#if SHADOWS
uniform sampler2D u_exposure; // a texel for each sample of the tile
#endif

Exposure exposure_here() {
#if SHADOWS
    vec2 texel = texelFetch(u_exposure, ivec2(gl_FragCoord.xy), 0).rg;
    return Exposure(texel.x, texel.y);
#else
    return UNSHADOWED;
#endif
}

vec4 base_color(TextureCoordinates coordinates) {
    vec4 color = s_color;
#if TEXTURE != VARIANT_ABSENT
    color = mix(s_plain_color, color * texture_color(coordinates), s_texture_strength);
#endif
#if VERTEX_COLORS
    color *= surface.color;
#endif
    return color;
}

// Lighting from the vertices or the triangle, plus whatever relief and shadow change at this pixel.
Light interpolated_light(SurfacePoint point, SurfacePoint unbumped, Exposure exposure) {
    Light light = Light(surface.body, surface.gloss);
#if BUMP != VARIANT_ABSENT
    Light level = phong(unbumped, UNSHADOWED), raised = phong(point, UNSHADOWED);
    light = Light(light.body + raised.body - level.body, max(light.gloss + raised.gloss - level.gloss, 0.0));
#endif
#if SHADOWS
    Light shaded = phong(point, Exposure(0.0, 1.0));
    light = Light(mix(shaded.body, light.body, exposure.direct), mix(shaded.gloss, light.gloss, exposure.direct));
#endif
    return light;
}

vec4 lit(vec3 base, Light light, Exposure exposure) {
    return vec4(clamp((base * light.body + light.gloss) * exposure.open, 0.0, 1.0), 1.0);
}

// With no lighting, a shadow is one flat tint, over whatever the first light does not reach.
vec4 unlit(vec3 base, SurfacePoint point, Exposure exposure) {
#if SHADOWS
    float facing = incidence(point, toward_light(0, point));
    float reaching = mix(s_least_direct, 1.0, passed(facing, 0.1, sharpness_of(facing, 0.0)));
    base *= mix(vec3(0.76, 0.77, 0.82), vec3(1.0), min(reaching, exposure.direct));
#endif
    return vec4(base * exposure.open, 1.0);
}

// Sixteen bits, in red and green.
vec4 packed_depth(vec3 p) {
    float depth = round(clamp((s_nearest_z - p.z) / (s_nearest_z + 1.0), 0.0, 1.0) * 65534.0);
    float high = floor(depth / 256.0);
    return vec4(high, depth - 256.0 * high, 0.0, 255.0) / 255.0;
}

vec4 shade(vec3 base, SurfacePoint point, SurfacePoint unbumped) {
    Exposure exposure = exposure_here();
#if SHADING == SHADING_TOON
    return lit(base, toon(point, exposure), exposure);
#elif SHADING == SHADING_GOOCH
    return vec4(min(gooch(base, point, exposure), 1.0), 1.0);
#elif SHADING == SHADING_HATCH
    return hatch(base, point, exposure, surface.uv, surface.anchor);
#elif SHADING == SHADING_PHONG
    return lit(base, phong(point, exposure), exposure);
#elif SHADING == SHADING_GOURAUD || SHADING == SHADING_FLAT
    return lit(base, interpolated_light(point, unbumped, exposure), exposure);
#elif SHADING == SHADING_UNLIT
    return unlit(base, point, exposure);
#elif SHADING == VARIANT_DEPTH
    return packed_depth(point.p);
#elif SHADING == VARIANT_NORMALS
    return vec4(point.n * 0.5 + 0.5, 1.0);
#else
    return s_blank;
#endif
}

// The `normal` line method.
vec4 with_rim(vec4 color, SurfacePoint point) {
#if RIM_TONES
    float facing = dot(point.n, normalize(point.to_eye)), sharpness = sharpness_of(facing, 0.0);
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
    TextureCoordinates coordinates = TextureCoordinates(surface.uv, surface.own_position, surface.own_normal);
    vec3 n = surface.normal * inversesqrt(dot(surface.normal, surface.normal) + 1e-20);
    SurfacePoint unbumped = SurfacePoint(surface.position, n, surface.to_eye), point = unbumped;
#if BUMP != VARIANT_ABSENT
    point.n = bumped(n, point.p, coordinates);
#endif
    vec4 base = base_color(coordinates);
#if LIFT
    base.rgb += s_lift;
#endif
    result = with_rim(shade(base.rgb, point, unbumped), unbumped);
#if FADE
    result.rgb = mix(result.rgb, s_fade.rgb * result.a, s_fade.w);
#endif
#if ALPHA_MASK
    if (base.a < s_alpha_cutoff)
        discard;
#endif
#if ALPHA_BLEND
    result *= base.a;
#endif
}
