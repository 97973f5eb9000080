// Strokes are stripes of a surface coordinate, whose frequency doubles as the surface spreads out
// on screen. The coordinate is a patch's own, or else the distance along an axis: the stripes are
// then the model's cross-sections, which follow any form and need no texture coordinates.

// `gradient` is the coordinate's change over one output pixel; `cover` is the share that is ink.
float stripes(float coordinate, float gradient, float cover) {
    float level = -log2(gradient * s_hatch_spacing * 0.75), t = fract(level);
    float frequency = exp2(level - t);
    float blend = (1.0 + t) * abs(2.0 * fract(coordinate * frequency) - 1.0) - t;
    // The threshold that leaves exactly `cover` above it, so that tone is even across frequencies.
    float threshold = max(1.0 - cover * (1.0 + t), 0.5 * (1.0 + t) * (1.0 - cover));
    float sharpness = s_pixel / (2.0 * (1.0 + t) * frequency * gradient * max(s_blur, 1e-3));
    float half_width = ((blend > 0.0 ? 1.0 : t) - threshold) * sharpness;
    return clamp(min((abs(blend) - threshold) * sharpness + 0.5, 2.0 * half_width), 0.0, 1.0);
}

// The coordinate of one layer, and its gradient.
vec2 hatch_coordinate(int layer, SurfacePoint point, vec2 uv) {
#if HATCH_BY_UV
    float coordinate = dot(s_hatch_axes[layer].xy, uv);
    return vec2(coordinate, max(length(vec2(dFdx(coordinate), dFdy(coordinate))) * s_pixel, 1e-7));
#else
    // A face square to the axis has no cross-sections.
    vec3 axis = s_hatch_axes[layer], p = point.p, n = point.n, v = point.to_eye;
    axis = abs(dot(axis, n)) > 0.99995 ? axis.yzx * vec3(1.0, -1.0, 1.0) : axis;
    // Worked out from the smooth normal: the triangles' own slopes would show in the strokes.
    vec2 slope = axis.xy - n.xy * dot(axis, v) / max(dot(n, v), 0.12 * v.z);
    float gradient = max(length(slope), 0.02) * v.z / s_pixels_per_unit;
    // But on a coarse mesh the strokes lie on facets that the smooth normal is far from.
    float facet = length(vec2(dot(axis, dFdx(p)), dot(axis, dFdy(p)))) * s_pixel;
    return vec2(dot(axis, p), clamp(gradient, 0.7 * facet, 1.6 * facet + 1e-7));
#endif
}

// `anchor` is the place in mesh space, which the noise is fixed to.
vec4 hatch(vec3 base, SurfacePoint point, vec2 uv, vec3 anchor) {
    Light light = phong(point);
    // Only a really dark colour adds much ink, and never so much that the form is lost.
    // choose_for_hatch in gl/shortcuts.c repeats this, and vector/hatch_width.c the whole file.
    float base_darkness = 1.0 - luminance(base), albedo = 1.0 - base_darkness * (0.12 + 0.55 * base_darkness * base_darkness * base_darkness);
#if TEXTURE != VARIANT_ABSENT
    albedo = min(albedo, 1.0 - 0.5 * base_darkness); // a texture is there to be seen
#endif
    float darkness = 1.0 - min(luminance(albedo * light.body + light.gloss), 1.0);
    vec3 drift = vec3(0.0);
#if HATCH_NOISE
    drift = wave_noise(anchor * (s_pixels_per_unit / (s_hatch_spacing * 6.0))) * s_hatch_noise;
    darkness *= 1.0 + 0.1 * drift.z;
#endif
    float paper = 1.0;
    for (int layer = 0; layer < HATCH_LAYERS; layer++) {
        vec2 coordinate = hatch_coordinate(layer, point, uv), tone = s_hatch_tones[layer];
        float shift = (layer % 2 == 0 ? drift.x : drift.y) * 0.3 * s_hatch_spacing * coordinate.y;
        // A nib leaves a line of some width almost as soon as it touches.
        float depth = clamp((darkness - tone.x) / (1.0 - tone.x), 0.0, 1.0);
        float cover = min(depth * 2.2, mix(0.11, tone.y, depth));
        paper *= 1.0 - stripes(coordinate.x + shift, coordinate.y, cover);
    }
    return mix(vec4(s_ink.rgb, 1.0), s_paper, 1.0 - (1.0 - paper) * s_ink.a);
}
