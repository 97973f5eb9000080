// Strokes are stripes of a surface coordinate, whose frequency doubles as the surface spreads out
// on screen. The coordinate is a patch's own, or else the distance along an axis: the stripes are
// then the model's cross-sections, which follow any form and need no texture coordinates.

uniform vec3 u_hatch_axes[4];  // in view space; with HATCH_BY_UV, xy weighs u and v
uniform vec2 u_hatch_tones[4]; // the darkness at which a layer starts, and its widest stroke
uniform float u_hatch_spacing; // output pixels
uniform float u_hatch_noise;
uniform float u_pixels_per_unit;
uniform mat3 u_hatch_anchor; // mesh space to view space
uniform vec4 u_ink, u_paper;

// `gradient` is the coordinate's change over one output pixel; `cover` is the share that is ink.
float stripes(float coordinate, float gradient, float cover) {
    float level = -log2(gradient * u_hatch_spacing * 0.75), t = fract(level);
    float frequency = exp2(level - t);
    float blend = (1.0 + t) * abs(2.0 * fract(coordinate * frequency) - 1.0) - t;
    // The threshold that leaves exactly `cover` above it, so that tone is even across frequencies.
    float threshold = max(1.0 - cover * (1.0 + t), 0.5 * (1.0 + t) * (1.0 - cover));
    float sharpness = u_pixel / (2.0 * (1.0 + t) * frequency * gradient * max(u_blur, 1e-3));
    float half_width = ((blend > 0.0 ? 1.0 : t) - threshold) * sharpness;
    return clamp(min((abs(blend) - threshold) * sharpness + 0.5, 2.0 * half_width), 0.0, 1.0);
}

// The coordinate of one layer, and its gradient.
vec2 hatch_coordinate(int layer, vec3 n, vec3 p, vec2 uv) {
#if HATCH_BY_UV
    float coordinate = dot(u_hatch_axes[layer].xy, uv);
    return vec2(coordinate, max(slope_of(coordinate) * u_pixel, 1e-7));
#else
    // A face square to the axis has no cross-sections.
    vec3 axis = u_hatch_axes[layer];
    axis = abs(dot(axis, n)) > 0.99995 ? axis.yzx * vec3(1.0, -1.0, 1.0) : axis;
    // Worked out from the smooth normal: the triangles' own slopes would show in the strokes.
    vec3 v = u_eye.xyz - p * u_eye.w;
    vec2 slope = axis.xy - n.xy * dot(axis, v) / max(dot(n, v), 0.12 * v.z);
    float gradient = max(length(slope), 0.02) * v.z / u_pixels_per_unit;
    // But on a coarse mesh the strokes lie on facets that the smooth normal is far from.
    float facet = length(vec2(dot(axis, dFdx(p)), dot(axis, dFdy(p)))) * u_pixel;
    return vec2(dot(axis, p), clamp(gradient, 0.7 * facet, 1.6 * facet + 1e-7));
#endif
}

vec4 hatch(vec3 base, vec3 n, vec3 p, vec2 uv) {
    Light light = phong(n, p);
    // Only a really dark colour adds much ink, and never so much that the form is lost.
    float dusk = 1.0 - luminance(base), albedo = 1.0 - dusk * (0.12 + 0.55 * dusk * dusk * dusk);
    float darkness = 1.0 - min(luminance(albedo * light.body + light.gloss), 1.0);
    vec3 drift = vec3(0.0);
#if HATCH_NOISE
    drift = wave_noise(p * u_hatch_anchor * (u_pixels_per_unit / (u_hatch_spacing * 6.0))) * u_hatch_noise;
    darkness *= 1.0 + 0.1 * drift.z;
#endif
    float paper = 1.0;
    for (int layer = 0; layer < HATCH_LAYERS; layer++) {
        vec2 coordinate = hatch_coordinate(layer, n, p, uv), tone = u_hatch_tones[layer];
        float shift = (layer % 2 == 0 ? drift.x : drift.y) * 0.3 * u_hatch_spacing * coordinate.y;
        // A nib leaves a line of some width almost as soon as it touches.
        float depth = clamp((darkness - tone.x) / (1.0 - tone.x), 0.0, 1.0);
        float cover = min(depth * 2.2, mix(0.11, tone.y, depth));
        paper *= 1.0 - stripes(coordinate.x + shift, coordinate.y, cover);
    }
    vec4 sheet = vec4(u_paper.rgb * u_paper.a, u_paper.a);
    return mix(vec4(u_ink.rgb, 1.0), sheet, 1.0 - (1.0 - paper) * u_ink.a);
}
